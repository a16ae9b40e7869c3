package manual

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slotgate/configs"
)

// commandPages returns the pages of a command and of all below it.
func commandPages(cmd *cobra.Command, describe Describer) []*page {
	pages := []*page{commandPage(cmd, describe)}
	for _, child := range children(cmd) {
		pages = append(pages, commandPages(child, describe)...)
	}
	return pages
}

func commandPage(cmd *cobra.Command, describe Describer) *page {
	cmd.InitDefaultHelpFlag()
	p := newPage(pageName(cmd), 1, cmd.Short)
	p.heading("Synopsis")
	if cmd.Runnable() {
		p.paragraph("**" + cmd.CommandPath() + "**" + escape(strings.TrimPrefix(cmd.UseLine(), cmd.CommandPath())))
	}
	if cmd.HasAvailableSubCommands() {
		p.paragraph("**" + cmd.CommandPath() + "** *command* " + escape("[flags]"))
	}
	p.heading("Description")
	p.help(cmp.Or(cmd.Long, cmd.Short))
	if cmd.HasAvailableSubCommands() {
		p.heading("Commands")
		for _, child := range children(cmd) {
			p.entry("**"+child.Name()+"**", escape(child.Short))
		}
	}
	p.heading("Options")
	option := func(flag *pflag.Flag) { p.option(flag, describe) }
	cmd.LocalFlags().VisitAll(option)
	cmd.InheritedFlags().VisitAll(option)
	if cmd.HasExample() {
		p.heading("Examples")
		p.verbatim(cmd.Example)
	}
	if !cmd.HasParent() {
		p.files()
	}
	p.seeAlso(relatives(cmd)...)
	return p
}

func pageName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

func children(cmd *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(cmd.Commands()), func(child *cobra.Command) bool { return !child.IsAvailableCommand() })
}

func relatives(cmd *cobra.Command) (pages []string) {
	if cmd.HasParent() {
		pages = append(pages, pageName(cmd.Parent())+"(1)")
	}
	for _, child := range children(cmd) {
		pages = append(pages, pageName(child)+"(1)")
	}
	return append(pages, "slotgate.toml(5)")
}

// help adds text that was written for a terminal. A paragraph with an indented line keeps its layout.
func (p *page) help(text string) {
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		if lines := "\n" + paragraph; strings.Contains(lines, "\n ") || strings.Contains(lines, "\n\t") {
			p.verbatim(paragraph)
		} else {
			p.paragraph(escape(paragraph))
		}
	}
}

func (p *page) option(flag *pflag.Flag, describe Describer) {
	if flag.Hidden {
		return
	}
	term := "**--" + flag.Name + "**"
	if flag.Shorthand != "" {
		term = "**-" + flag.Shorthand + "**, " + term
	}
	value, usage := describe(flag)
	if value != "" {
		term += " *" + escape(value) + "*"
	}
	p.entry(term, escape(usage))
}

func (p *page) files() {
	p.heading("Files")
	p.entry("*"+configs.DefaultFile+"*", "The configuration.")
	p.entry("*"+configs.DefaultRuntimeDir+"*", "The daemon's netlink port and status socket.")
	p.entry("*"+configs.DefaultStateDir+"*", "What each radio has learned of its channel.")
}

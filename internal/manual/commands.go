package manual

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slotgate/configs"
)

var escapeMarkdown = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`).Replace

// prepare turns help that was written for a terminal into the Markdown that cobra expects.
func prepare(cmd *cobra.Command) {
	cmd.DisableAutoGenTag = true
	cmd.Long = asMarkdown(cmd.Long)
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		_, usage := pflag.UnquoteUsage(flag)
		flag.Usage = escapeMarkdown(usage)
	})
	for _, child := range cmd.Commands() {
		prepare(child)
	}
}

// asMarkdown keeps the layout of any paragraph that has an indented line.
func asMarkdown(help string) string {
	paragraphs := strings.Split(help, "\n\n")
	for i, text := range paragraphs {
		if strings.Contains("\n"+text, "\n ") {
			paragraphs[i] = "```\n" + text + "\n```"
		} else {
			paragraphs[i] = escapeMarkdown(text)
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

func overview(root *cobra.Command) string {
	var page strings.Builder
	entry := func(term, meaning string) { fmt.Fprintf(&page, "**%s**\n: %s\n\n", term, meaning) }
	page.WriteString("\n\n# COMMANDS\n")
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			entry(cmd.Name(), escapeMarkdown(cmd.Short))
		}
	}
	page.WriteString("# FILES\n")
	entry(configs.DefaultFile, "The configuration; see **slotgate.toml(5)**.")
	entry(configs.DefaultRuntimeDir, "The daemon's netlink port and status socket.")
	entry(configs.DefaultStateDir, "What each radio has learned of its channel.")
	return page.String()
}

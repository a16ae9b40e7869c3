package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const helpWidth = 80

// alignHelp replaces pflag's table in the help of root and of every command below it.
// pflag pads by bytes, which puts a line with η out of column, and does not wrap.
// A cobra template would link text/template, which stops the linker from dropping unused methods.
func alignHelp(root *cobra.Command) {
	plain := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		var text strings.Builder
		out := cmd.OutOrStderr()
		cmd.SetOut(&text)
		err := plain(cmd)
		cmd.SetOut(out)
		usage := text.String()
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			usage = strings.Replace(usage, flags.FlagUsages(), flagTable(flags), 1)
		}
		fmt.Fprint(out, usage)
		return err
	})
}

func flagTable(flags *pflag.FlagSet) string {
	var terms, meanings []string
	column := 0
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			value, meaning := describeFlag(flag)
			term := flagTerm(flag, value)
			terms, meanings = append(terms, term), append(meanings, meaning)
			column = max(column, utf8.RuneCountInString(term)+2)
		}
	})
	var table strings.Builder
	for i, term := range terms {
		for _, line := range wrapWords(meanings[i], helpWidth-column) {
			fmt.Fprintf(&table, "%-*s%s\n", column, term, line)
			term = ""
		}
	}
	return table.String()
}

// describeFlag returns the name of a flag's value, and its meaning with any default.
func describeFlag(flag *pflag.Flag) (value, meaning string) {
	value, meaning = pflag.UnquoteUsage(flag)
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		meaning += " (default " + flag.DefValue + ")"
	}
	return value, meaning
}

func flagTerm(flag *pflag.Flag, value string) string {
	short := "    "
	if flag.Shorthand != "" {
		short = "-" + flag.Shorthand + ", "
	}
	return "  " + short + strings.TrimSpace("--"+flag.Name+" "+value)
}

func wrapWords(text string, width int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && utf8.RuneCountInString(line+" "+word) > width {
			lines, line = append(lines, line), ""
		}
		line = strings.TrimPrefix(line+" "+word, " ")
	}
	return append(lines, line)
}

package main

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagLead matches a line of a table of flags up to its second column.
var flagLead = regexp.MustCompile(`^(?:  (?:-\w,|   ) --\S+(?: \S+)?)?  +`)

func TestEveryCommandsFlagsStandInColumns(t *testing.T) {
	for commands := []*cobra.Command{newRootCommand()}; len(commands) > 0; commands = commands[1:] {
		cmd := commands[0]
		commands = append(commands, cmd.Commands()...)
		cmd.InitDefaultHelpFlag()
		_, rest, _ := strings.Cut(cmd.UsageString(), "\nFlags:\n")
		table, _, _ := strings.Cut(strings.TrimRight(rest, "\n"), "\n\n")
		columns := map[int]bool{}
		for line := range strings.SplitSeq(table, "\n") {
			columns[utf8.RuneCountInString(flagLead.FindString(line))] = true
			if utf8.RuneCountInString(line) > helpWidth {
				t.Errorf("%s: too wide: %s", cmd.Name(), line)
			}
		}
		if len(columns) != 1 || columns[0] {
			t.Errorf("%s: ragged:\n%s", cmd.Name(), table)
		}
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !strings.Contains(table, "--"+flag.Name+" ") {
				t.Errorf("%s: --%s is missing", cmd.Name(), flag.Name)
			}
		})
	}
}

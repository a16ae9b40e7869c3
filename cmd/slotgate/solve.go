package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/sweep"
	"slotgate/policy"
)

func init() { subcommands = append(subcommands, newSolveCommand) }

func newSolveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve",
		Short: "Compute the best protocol for a channel, and what it achieves",
		Long: `solve finds the q and r that give the secondary users the most throughput while
the primary's collision probability stays within η, and predicts their figures.
With --q and --r it predicts the figures of that protocol instead.`,
		Example: `  slotgate solve --users 25 --eta 0.01
  slotgate solve --model paper --p1=false --p2 0 --gamma 1 --json
  slotgate solve --q 0.1 --r 0.37 --miss 0.01`,
		Args: cobra.NoArgs,
	}
	flags := addProblemFlags(cmd)
	flags.addMiss(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		settings, err := flags.settings()
		if err != nil {
			return err
		}
		return solve(cmd, settings, flags.json)
	}
	return cmd
}

// solved is the JSON form of a policy.Solution.
type solved struct {
	Q       float64 `json:"q"`
	R       float64 `json:"r"`
	Ps      float64 `json:"p_s"`
	TCol    float64 `json:"t_col"`
	Pc      float64 `json:"p_c"`
	Cs      float64 `json:"c_s"`
	C       float64 `json:"c"`
	Binding bool    `json:"binding"`
}

func solvedOf(s policy.Solution) solved {
	return solved{s.Q, s.R, s.Ps, s.TCol, s.Pc, s.Cs, s.C, s.Binding}
}

func solve(cmd *cobra.Command, settings configs.Settings, asJSON bool) error {
	_, s, err := settings.Predict()
	if err != nil {
		return err
	}
	if asJSON {
		err = printJSON(cmd, solvedOf(s))
	} else {
		err = printSolution(cmd.OutOrStdout(), settings, s)
	}
	for _, warning := range (configs.Config{Settings: settings}).Warnings() {
		cmd.PrintErrln("warning:", warning)
	}
	return err
}

func printSolution(out io.Writer, settings configs.Settings, s policy.Solution) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s\n\n", sweep.Describe(problemOf(settings)))
	for _, row := range []struct {
		name    string
		value   float64
		meaning string
	}{
		{"q", s.Q, "chance of transmitting after an idle slot"},
		{"r", s.R, "chance of transmitting after a failure"},
		{"P_s", s.Ps, "share of the primary's off slots won by secondaries"},
		{"T_col", s.TCol, "the primary's collisions in a burst"},
		{"P_c", s.Pc, "share of the primary's attempts that collide"},
		{"C_s", s.Cs, "share of all slots won by secondaries"},
		{"C", s.C, "share of all slots won by anybody"},
	} {
		fmt.Fprintf(w, "  %s\t%.4g\t%s\n", row.name, row.value, row.meaning)
	}
	fmt.Fprintf(w, "\nThe limit %s %s.\n", sweep.DescribeLimit(problemOf(settings)), limitVerdict(settings, s))
	return w.Flush()
}

func limitVerdict(settings configs.Settings, s policy.Solution) string {
	switch {
	case s.Pc > settings.Eta:
		return "is broken by this protocol"
	case settings.Fixed:
		return "is kept by this protocol"
	case s.Binding:
		return "binds: a higher one would give more throughput"
	}
	return "does not bind: a higher one would give no more throughput"
}

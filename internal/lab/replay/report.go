// Package replay reports what secondary users got on a recorded channel, and what that cost its owner.
package replay

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
)

// Run is one playing of the recording.
type Run struct {
	Name string
	channel.Result
	Series *Series // needed only for the figure
}

// Report is one run, or several with the same primary and seed.
type Report struct {
	Recording *recording.Recording
	Users     int
	Eta       float64
	Runs      []Run
}

// Table sets the runs side by side.
func (r Report) Table() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	row := func(name, meaning string, cell func(Run) string) {
		fmt.Fprintf(table, "%s\t%s", name, meaning)
		for _, run := range r.Runs {
			fmt.Fprint(table, "\t", cell(run))
		}
		fmt.Fprintln(table)
	}
	interval := func(value, margin float64) string { return fmt.Sprintf("%.4f ± %.4f", value, margin) }
	row("", "", func(run Run) string { return run.Name })
	row("P_c", "primary's attempts that collide", func(run Run) string { return interval(run.Pc, run.CI95.Pc) })
	row("", "  counted", func(run Run) string { return fmt.Sprintf("%d of %d", run.Collisions, run.Attempts) })
	row("", fmt.Sprintf("  within η = %.4g", r.Eta), r.verdict)
	row("P_s", "free slots that secondaries use", func(run Run) string { return interval(run.Ps, run.CI95.Ps) })
	row("C_s", "all slots that secondaries use", func(run Run) string { return interval(run.Cs, run.CI95.Cs) })
	row("Jain", "fairness, where 1 is even", func(run Run) string { return fmt.Sprintf("%.3f", run.Jain) })
	_ = table.Flush()
	return text.String()
}

func (r Report) verdict(run Run) string {
	switch {
	case !run.Within(r.Eta):
		return "NO"
	case run.Pc > r.Eta:
		return "yes, up to chance"
	}
	return "yes"
}

// Played says how much of the recording a run of so many slots covers.
func Played(r *recording.Recording, slots uint64) string {
	switch whole := r.Counts().Slots; {
	case slots < whole:
		return fmt.Sprintf("%.3g%% of the recording", 100*float64(slots)/float64(whole))
	case slots > whole:
		return fmt.Sprintf("the recording %.3g times in a loop", float64(slots)/float64(whole))
	}
	return "the recording once"
}

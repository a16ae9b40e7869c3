package channel

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"slotgate/internal/base/printable"
	"slotgate/policy"
)

// Table gives the measured figures, beside the predicted ones if there are any.
func (r Result) Table(predicted *policy.Metrics) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	row := func(name, meaning, measured, prediction string) {
		if predicted == nil {
			fmt.Fprintf(table, "%s\t%s\t%s\n", name, meaning, measured)
		} else {
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", name, meaning, measured, prediction)
		}
	}
	metric := func(name, meaning string, value, margin, prediction float64) {
		row(name, meaning, fmt.Sprintf("%.4f ± %.4f", value, margin), fmt.Sprintf("%.4f", prediction))
	}
	var model policy.Metrics
	if predicted != nil {
		model = *predicted
	}
	row("", "", "measured (95%)", "predicted")
	metric("P_s", "free slots that secondaries use", r.Ps, r.CI95.Ps, model.Ps)
	metric("C_s", "all slots that secondaries use", r.Cs, r.CI95.Cs, model.Cs)
	metric("P_c", "primary's attempts that collide", r.Pc, r.CI95.Pc, model.Pc)
	metric("T_col", "collisions in a burst", r.TCol, r.CI95.TCol, model.TCol)
	_ = table.Flush()

	fmt.Fprintf(&text, "\n%s, %s, at most %s in one; Jain's fairness index %.3f.\n",
		printable.Count(r.Slots, "slot"), printable.Count(r.Bursts, "burst"), printable.Count(r.MaxCollisions, "collision"), r.Jain)
	return text.String()
}

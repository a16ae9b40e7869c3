package emulator

import (
	"fmt"

	"slotgate/internal/base/printable"
	"slotgate/policy"
)

// Line gives the running figures on one line.
func (p Progress) Line() string {
	line := fmt.Sprintf("%6.1fs  slots %d  P_s %.3f  C_s %.3f  P_c %.4f  T_col %.2f  late %d",
		p.Elapsed.Seconds(), p.Slots, p.Ps, p.Cs, p.Pc, p.TCol, p.Late)
	if p.Trouble != nil {
		line += "  silent: " + p.Trouble.Error()
	}
	return line
}

// Table adds the emulator's own counts to the channel's figures.
func (r Result) Table(predicted *policy.Metrics) string {
	return r.Result.Table(predicted) + r.Lateness()
}

// Lateness says what the daemon and the emulator failed to do in time.
func (r Result) Lateness() string {
	return fmt.Sprintf("%d of %s had no grant; the emulator overslept %s.\n", r.Late, printable.Count(r.RadioSlots, "radio-slot"), printable.Count(r.Overruns, "slot"))
}

package emulator

import (
	"fmt"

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
	return r.Result.Table(predicted) +
		fmt.Sprintf("%d of %d radio-slots had no grant; the emulator overslept %d slots.\n", r.Late, r.RadioSlots, r.Overruns)
}

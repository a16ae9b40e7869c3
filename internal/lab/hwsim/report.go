package hwsim

import (
	"fmt"
	"strings"
)

// Line is the result so far, short enough to rewrite in place.
func (r Result) Line() string {
	return fmt.Sprintf("%d slots, %d senders, %d frames, P_s %.3f, P_c %.4f", r.Slots, r.Senders, r.Frames, r.Ps, r.Pc)
}

// Text is the result for people.
func (r Result) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d slots, %d bursts of the primary, %d frames from %d radios\n", r.Slots, r.Bursts, r.Frames, r.Senders)
	fmt.Fprintf(&b, "P_c    %.4f ± %.4f  of the primary's attempts collided\n", r.Pc, r.CI95.Pc)
	fmt.Fprintf(&b, "T_col  %.4f ± %.4f  collisions in a burst, and %d in the worst\n", r.TCol, r.CI95.TCol, r.MaxCollisions)
	fmt.Fprintf(&b, "P_s    %.4f ± %.4f  of the free slots carried one radio's frame\n", r.Ps, r.CI95.Ps)
	fmt.Fprintf(&b, "Jain   %.4f           fairness among the radios that sent\n", r.Jain)
	b.WriteString("± is the 95% confidence interval.\n")
	if r.LateFrames+r.Overruns > 0 {
		fmt.Fprintf(&b, "%d frames came too late for their slot, and the medium was late for %d slots; a longer --slot makes both rarer.\n",
			r.LateFrames, r.Overruns)
	}
	if r.Retriable > 0 {
		fmt.Fprintf(&b, "%d frames asked for retries, so they did not come through slotgate wifi.\n", r.Retriable)
	}
	return b.String()
}

package hwsim

import (
	"fmt"
	"strings"

	"slotgate/internal/base/printable"
)

// Line is the result so far, short enough to rewrite in place.
func (r Result) Line() string {
	return fmt.Sprintf("%s, %s, %s, P_s %.3f, P_c %.4f",
		printable.Count(r.Slots, "slot"), printable.Count(r.Senders, "sender"), printable.Count(r.Frames, "frame"), r.Ps, r.Pc)
}

// Text is the result for people.
func (r Result) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s, %s of the primary, %s from %s\n", printable.Count(r.Slots, "slot"), printable.Count(r.Bursts, "burst"),
		printable.Count(r.Frames, "frame"), printable.Count(r.Senders, "radio"))
	fmt.Fprintf(&b, "P_c    %.4f ± %.4f  of the primary's attempts collided\n", r.Pc, r.CI95.Pc)
	fmt.Fprintf(&b, "T_col  %.4f ± %.4f  collisions in a burst, and %d in the worst\n", r.TCol, r.CI95.TCol, r.MaxCollisions)
	fmt.Fprintf(&b, "P_s    %.4f ± %.4f  of the free slots carried one radio's frames\n", r.Ps, r.CI95.Ps)
	fmt.Fprintf(&b, "Jain   %.4f           fairness among the radios that sent\n", r.Jain)
	b.WriteString("± is the 95% confidence interval.\n")
	if r.LateFrames+r.Overruns > 0 {
		fmt.Fprintf(&b, "%s overran a slot, and the medium was late for %s; a longer --slot makes both rarer.\n",
			printable.Count(r.LateFrames, "frame"), printable.Count(r.Overruns, "slot"))
	}
	if r.Retriable > 0 {
		fmt.Fprintf(&b, "%s asked for retries, which slotgate wifi never does.\n", printable.Count(r.Retriable, "frame"))
	}
	return b.String()
}

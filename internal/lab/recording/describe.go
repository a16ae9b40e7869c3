package recording

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"slotgate/internal/base/printable"
)

// Describe gives the channel's duty cycle and burst lengths, and the notes on its file.
func (r *Recording) Describe() string {
	c := r.Counts()
	lengths := make([]uint64, len(r.Bursts))
	for i, burst := range r.Bursts {
		lengths[i] = burst.Length
	}
	slices.Sort(lengths)
	mean, _ := c.Means()
	return strings.Join(append([]string{
		fmt.Sprintf("The recording (%s) has %s of %v, which is %v.", r.Kind, printable.Count(c.Slots, "slot"), r.Slot, r.Length().Round(min(r.Slot, time.Millisecond))),
		fmt.Sprintf("Duty cycle %.3g%%, in %s. Burst length in slots: mean %.1f, median %d, longest %d.",
			100*float64(c.BusySlots)/float64(c.Slots), printable.Count(len(lengths), "burst"), mean, lengths[len(lengths)/2], lengths[len(lengths)-1]),
	}, r.Notes...), "\n") + "\n"
}

// Length is the time of one playing.
func (r *Recording) Length() time.Duration { return time.Duration(r.Counts().Slots) * r.Slot }

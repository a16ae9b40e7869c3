package recording

import (
	"fmt"
	"math"
	"time"
)

// The limits on a recording. Those on size hold after gzip too.
const (
	MaxSlots = 1_000_000_000

	maxIntervals   = 10_000_000
	maxTextBytes   = 256 << 20
	maxBinaryBytes = 4 << 30
	maxLineBytes   = 64 << 10

	minSlot, maxSlot = time.Microsecond, 10 * time.Second
)

// DefaultSlot is the slot when neither the options nor the file name one.
const DefaultSlot = time.Millisecond

// Options settle what a file leaves open. Errors call them by their flags.
type Options struct {
	Slot      time.Duration // 0 for the file's "# slot_s:" comment, or else DefaultSlot
	Threshold *float64      // power above it is the primary's
	Columns   []string      // a header, in place of the file's own
	TimeUnit  string        // of the times that name none
	Decimal   string        // "point" or "comma"
	Dates     string        // "dmy" or "mdy"
}

func (o Options) check() error {
	switch _, knownUnit := units[fold(o.TimeUnit)]; {
	case o.Slot != 0 && (o.Slot < minSlot || o.Slot > maxSlot):
		return fmt.Errorf("--slot is %v; give %v to %v", o.Slot, minSlot, maxSlot)
	case o.Threshold != nil && (math.IsNaN(*o.Threshold) || math.IsInf(*o.Threshold, 0)):
		return fmt.Errorf("--threshold is %v; give a level in dBm, such as -82", *o.Threshold)
	case o.TimeUnit != "" && !knownUnit:
		return fmt.Errorf("--time-unit is %q; give ns, us, ms, s, min or h", o.TimeUnit)
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return fmt.Errorf("--decimal is %q; give point or comma", o.Decimal)
	case o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy":
		return fmt.Errorf("--dates is %q; give dmy or mdy", o.Dates)
	}
	return nil
}

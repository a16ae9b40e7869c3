package wifi

import (
	"time"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/frame"
)

const (
	// busyThreshold is the least busy time that rounding to whole milliseconds cannot explain.
	busyThreshold = 2 * time.Millisecond
	// surveyPatience is how many more bad readings than good ones make a survey unusable.
	surveyPatience = 25
	// frozenAfter is so much airtime that a counter of whole milliseconds must have moved.
	frozenAfter = 1500 * time.Microsecond
)

// energySensor finds in the card's survey the transmissions that it could not decode.
type energySensor struct {
	survey interface {
		Read(now time.Duration) (card.Usage, error)
	}
	threshold time.Duration
	rounding  time.Duration // the busy time that the driver may drop at each reading
	required  bool          // the operator relies on it, so it is never given up
	warnings  *warnings

	badReadings int
	uncounted   time.Duration // airtime that we know of, since the busy counter last moved
}

func (e *energySensor) inUse() bool {
	return e != nil && (e.required || e.badReadings < surveyPatience)
}

// weigh adds a reading to a slot that has just ended.
func (e *energySensor) weigh(slot *evidence, now time.Duration) {
	usage, err := e.survey.Read(now)
	if err != nil {
		if e.badReadings = min(e.badReadings+1, surveyPatience); e.badReadings == surveyPatience {
			e.warnings.surveyUnusable(err, e.required)
		}
		slot.incomplete = true
		return
	}
	e.badReadings = max(e.badReadings-1, 0)
	if e.frozen(usage.Busy, slot.airtime+slot.others.airtime) {
		// It is not given up, as the radio would then run blind on a card that has just shown a fault.
		e.warnings.surveyFrozen()
		slot.incomplete = true
	} else if usage.Busy-explained(slot, usage.Transmit) >= e.threshold {
		slot.others.heard, slot.others.foreign = true, true
	}
}

func (e *energySensor) frozen(busy, known time.Duration) bool {
	if busy > 0 {
		e.uncounted = 0
	} else if known > e.rounding {
		e.uncounted += known
	}
	return e.uncounted >= frozenAfter
}

// explained is the busy time of the link's own frames and their handshakes.
func explained(slot *evidence, transmit time.Duration) time.Duration {
	switch {
	case slot.sent == 0 && slot.others.intact == 0:
		return 0
	case slot.sent == 0:
		return slot.others.airtime + time.Duration(slot.others.intact)*frame.AckTime
	case transmit <= slot.airtime+time.Millisecond:
		// The driver's figure is rounded, and in some comes late or never. It wins only if the card sent more than it was given.
		transmit = slot.airtime
	}
	return transmit + time.Duration(max(slot.acked, slot.handshakes))*frame.AckTime
}

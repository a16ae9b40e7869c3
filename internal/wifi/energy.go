package wifi

import "time"

const (
	// busyThreshold is the least busy time that rounding to whole milliseconds cannot explain.
	busyThreshold = 2 * time.Millisecond
	// surveyPatience is how many more bad readings than good ones make a survey unusable.
	surveyPatience = 25
)

// energySensor finds in the card's survey the transmissions that it could not decode.
type energySensor struct {
	survey interface {
		Busy(now time.Duration) (time.Duration, error)
	}
	threshold time.Duration
	required  bool // the operator relies on it, so it is never given up
	warnings  *warnings

	distrust int
}

func (e *energySensor) inUse() bool { return e != nil && (e.required || e.distrust < surveyPatience) }

// weigh adds a reading to a slot that has just ended. The radio's own frame
// is busy time too, so a reading counts only if the radio waited.
func (e *energySensor) weigh(slot *evidence, now time.Duration) {
	busy, err := e.survey.Busy(now)
	if err == nil {
		e.distrust = max(e.distrust-1, 0)
	} else if e.distrust = min(e.distrust+1, surveyPatience); e.distrust == surveyPatience {
		e.warnings.surveyUnusable(err, e.required)
	}
	if !slot.sent {
		slot.doubt = slot.doubt || err != nil
		slot.heard = slot.heard || busy >= e.threshold
	}
}

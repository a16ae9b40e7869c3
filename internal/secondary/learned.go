package secondary

import (
	"errors"
	"math"

	"slotgate/histories/learning"
)

// Learned is what a warm start needs. Its JSON form is that of the state file.
type Learned struct {
	learning.Saved
	Periods learning.Periods `json:"periods,omitzero"` // their phases would not be true after a restart
}

// Check reports values that no user could have learned.
func (l Learned) Check() error {
	for _, period := range l.Periods {
		if !(period >= 0) || math.IsInf(period, 0) {
			return errors.New("a period is negative or not finite")
		}
	}
	return l.Saved.Check()
}

// LearnedV1 is the same in version 1 of the state file.
type LearnedV1 = learning.SavedV1

// Migrate turns what the first release learned into what is safe to start from.
func Migrate(old LearnedV1) (Learned, error) {
	saved, err := old.Migrate()
	return Learned{Saved: saved}, err
}

// Learned returns what the user has learned, for Restore. It does not allocate.
func (u *User) Learned() Learned { return Learned{u.estimator.Save(), u.forecast.periods()} }

// Restore starts a new user from what an earlier one learned. Call it before
// the first Pending. On error it changes nothing.
func (u *User) Restore(l Learned) error {
	if err := l.Check(); err != nil {
		return err
	}
	if err := u.estimator.Restore(l.Saved); err != nil {
		return err
	}
	u.rounded, u.forecast.restored = rounded{}, l.Periods
	u.checkDeclared()
	u.want(CauseStart, u.inputs())
	return nil
}

package estimate

import (
	"errors"
	"math"
)

// Saved is what a warm start needs. Its JSON form is that of the state file.
type Saved struct {
	Users       float64                   `json:"users"`
	Listening   [len(bandEdges) - 1]heard `json:"listening"`
	Turns       turns                     `json:"turns"`
	Silence     silence                   `json:"silence"`
	LoneSilence silence                   `json:"lone_silence"`
}

const largestSum = 1e60

var errSums = errors.New("a sum is missing, negative, too large, or contradicts another")

// Check reports values that no user could have learned.
func (s Saved) Check() error {
	if !(s.Users >= 1 && s.Users <= maxUsers*1.001) {
		return errors.New("the estimate of the number of users is missing or out of range")
	}
	t := s.Turns
	possible := t.Sent.possible() && t.Released.possible() && sums(t.Short, t.Long, t.Longer, s.Silence.Slots, s.Silence.LongestGap, s.LoneSilence.Slots, s.LoneSilence.LongestGap)
	for _, band := range s.Listening {
		possible = possible && band.Plain.possible() && band.Exposed.possible() && sums(band.Long)
	}
	if !possible {
		return errSums
	}
	return nil
}

func sums(values ...float64) bool {
	for _, value := range values {
		if !(value >= 0 && value <= largestSum) {
			return false
		}
	}
	return true
}

func (s sample) possible() bool {
	const rounding = 1 + 1e-9
	return sums(s.Slots, s.Bursts, s.Lone, s.Sum, s.Squares) &&
		s.Lone <= s.Bursts*rounding && s.Bursts <= s.Sum*rounding && s.Sum <= s.Squares*rounding
}

// Save returns what has been learned.
func (e *Estimator) Save() Saved {
	return Saved{e.Users(), e.listening.bands, e.turns, e.silence, e.loneSilence}
}

// Restore takes over what an earlier estimator learned. On error it changes nothing.
func (e *Estimator) Restore(s Saved) error {
	if err := s.Check(); err != nil {
		return err
	}
	e.SetUsers(s.Users)
	e.listening.bands, e.turns, e.silence, e.loneSilence = s.Listening, s.Turns, s.Silence, s.LoneSilence
	e.listening.review(MaxOpen, 0, 1)
	e.conclude()
	return nil
}

// SavedV1 is the part of a record in version 1 of the state file that still means something.
type SavedV1 struct {
	Users *struct {
		Log float64 `json:"log_users"`
	} `json:"crowd"`
	Encounters struct {
		Bursts, Waits struct{ Count, Sum, Squares float64 }
		Wait          float64
		Releases      float64
		BusyReleases  float64 `json:"busy_releases"`
	}
}

// Migrate turns a version 1 record into today's. That version took every lone slot
// for a lost acknowledgement, so as many are added as its releases leave room for.
// The record then counts for a few bursts only, and never for a free channel or a lone radio.
func (old SavedV1) Migrate() (Saved, error) {
	const trustedBursts = 30
	e := old.Encounters
	if old.Users == nil || !sums(old.Users.Log, e.Bursts.Count, e.Bursts.Sum, e.Bursts.Squares, e.Waits.Count, e.Waits.Sum, e.Wait, e.Releases, e.BusyReleases) {
		return Saved{}, errSums
	}
	s := Saved{Users: max(math.Exp(old.Users.Log), 2)}
	if e.Bursts.Count >= 1 && e.Waits.Count >= 1 {
		slots := (e.Waits.Sum + e.Wait) * e.Bursts.Count / e.Waits.Count
		lone := max(rate{e.BusyReleases, e.Releases}.upper(sure-1)*slots-e.Bursts.Count, 0)
		sent := sample{Slots: slots, Bursts: e.Bursts.Count, Sum: e.Bursts.Sum, Squares: e.Bursts.Squares}
		sent.add(1, lone)
		long := e.Bursts.Count
		s.Turns = turns{Sent: sent, Short: lone, Long: long}.times(min(trustedBursts/sent.Bursts, 1))
	}
	return s, s.Check()
}

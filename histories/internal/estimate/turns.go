package estimate

import "math"

// turns learns the primary from the slots after the user's own successes, in
// which no peer transmits. They need no common slot numbers, but they are few.
type turns struct {
	Sent     sample `json:"sent"`     // a failure is an arrival, or a lost acknowledgement
	Released sample `json:"released"` // a busy slot is an arrival, or a false alarm

	// Arrivals of both kinds by length. A collision makes a primary that repeats a slot longer.
	Short  float64 `json:"short"` // two slots at most
	Long   float64 `json:"long"`  // as long as a long run
	Longer float64 `json:"longer"`
}

func (t *turns) add(length float64, released bool, longRun float64) {
	if released {
		t.Released.add(length, 1)
	} else {
		t.Sent.add(length, 1)
	}
	t.Short += one(length <= 2)
	t.Long += one(length >= longRun)
	t.Longer += one(length > longRun)
}

func (t *turns) slots() float64 { return t.Sent.Slots + t.Released.Slots }

func (t turns) times(k float64) turns {
	return turns{t.Sent.times(k), t.Released.times(k), t.Short * k, t.Long * k, t.Longer * k}
}

// A lone slot of the primary both sounds busy and makes a transmission fail. A
// false alarm does only the first, and a lost acknowledgement only the second.

// realLone returns the share of the lone slots seen that are the primary's, by another count of them.
func realLone(seen, other rate) float64 {
	if seen.lower(sure) > 1.5*other.upper(sure-1) {
		return (other.events + 0.5) / other.slots / seen.value()
	}
	return 1
}

// failures counts the arrivals that may have been lone slots.
func (t *turns) failures() rate { return rate{max(t.Short-t.Released.Lone, 0), t.Sent.Slots} }

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// agreement compares the bursts that turns meet with those that the listening slots foretold
// at the time. Peers with other slot numbers sound like long bursts, but no turn meets them.
type agreement struct{ bursts, lengths, squares float64 }

func (a *agreement) add(ratio, weight float64) {
	a.bursts, a.lengths, a.squares = a.bursts+weight, a.lengths+weight*ratio, a.squares+weight*ratio*ratio
}

func (a agreement) times(k float64) agreement {
	return agreement{a.bursts * k, a.lengths * k, a.squares * k}
}

// most bounds the true mean burst, as a share of the one heard. Bursts are taken to vary at least so much.
func (a *agreement) most(variation float64) float64 {
	if a.bursts < minBursts {
		return 1
	}
	variation = max(a.squares*a.bursts/(a.lengths*a.lengths)-1, variation)
	return min(around(a.lengths/a.bursts, math.Sqrt((variation*a.bursts+2)/(a.bursts+2)/a.bursts)).High, 1)
}

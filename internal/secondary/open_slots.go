package secondary

import (
	"math"

	"slotgate/histories/learning"
	"slotgate/policy"
)

// bestRetry is about the r that gives the most successes.
func bestRetry(users float64) float64 { return 0.37 + 0.26/max(users, 2) }

// ownTurnsMargin allows for an N̂ that rests on few turns. It shrinks as the harm levels off.
const ownTurnsMargin = 0.4

// solveOpenSlots spends the budget of collisions first on f, and what is left on r.
// Neither changes the load of an open slot, by which N̂ is steered.
func (in inputs) solveOpenSlots() (a answer) {
	at := func(x float64) (open, retry float64) {
		return min(x, 1) * learning.MaxOpen, max(x-1, 0) * bestRetry(in.sharers)
	}
	worst := in.Channel
	if in.access == AccessOwnTurns {
		// Turns that no arrival cuts short bound the harm, however the arrivals are spaced.
		worst.TInt = min(worst.TPac+absentGap, policy.MaxSlots)
	}
	within := func(x float64) bool {
		open, retry := at(x)
		metrics, _ := in.evaluateOpenSlots(worst, open, retry, in.overload) // bad inputs fail below
		if in.access == AccessOwnTurns {
			metrics.TCol *= 1 + ownTurnsMargin*max(1-metrics.TCol, 0)
		}
		return metrics.TCol <= in.Eta*in.TPac
	}
	x, binding := 2.0, !within(2)
	if binding {
		x = largest(within, 2)
	}
	open, retry := at(x)
	a.open, a.solution.Binding = open, binding
	a.solution.Protocol = policy.Protocol{Q: meanQ(in.sharers, open), R: retry, Theta: in.Theta, P1: in.P1, P2: in.P2}
	a.solution.Metrics, a.err = in.evaluateOpenSlots(in.Channel, open, retry, in.overload)
	a.harm = newHarmCurve(func(overload float64) (policy.Metrics, error) {
		return in.evaluateOpenSlots(in.Channel, open, retry, overload)
	})
	return a
}

// largest bisects, on a logarithmic scale, for the largest x up to most that is within a limit.
func largest(within func(x float64) bool, most float64) float64 {
	low, high := most*1e-18, most
	for range 18 {
		if middle := math.Sqrt(low * high); within(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func (in inputs) evaluateOpenSlots(channel policy.Channel, open, retry, overload float64) (policy.Metrics, error) {
	protocol := policy.Protocol{R: retry, Theta: in.Theta, P1: in.P1, P2: in.P2}
	bands := []policy.Band{{Share: 1, Q: meanQ(in.sharers, open)}}
	if in.access == AccessOpen {
		light := min(open, learning.LightOpen)
		bands = []policy.Band{
			{Share: in.exposure * light, Q: openQ(in.sharers, learning.LightLoad)},
			{Share: in.exposure * (open - light), Q: openQ(in.sharers, learning.FullLoad)},
		}
	}
	for i := range bands {
		channel.Users, bands[i].Q = overloaded(in.sharers, bands[i].Q, overload)
	}
	return policy.EvaluateBands(channel, protocol, bands...)
}

// openQ is the q that gives an open slot its load.
func openQ(users float64, load float64) float64 { return -math.Expm1(-load / users) }

// meanQ is the chance of starting after an idle slot, over all slots.
func meanQ(users float64, open float64) float64 {
	light := min(open, learning.LightOpen)
	return light*openQ(users, learning.LightLoad) + (open-light)*openQ(users, learning.FullLoad)
}

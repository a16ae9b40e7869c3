package policy

import "math"

// A freeUser is one user on a channel where every slot is busy and every attempt fails.
// Its state is the chance that it transmits at each stage; it waits otherwise.
// Stage i is attempt i+1 in a row, and the last stage is never followed by a retry.
type freeUser struct {
	breakIn float64 // chance of transmitting after waiting
	retry   float64
	stages  int
	endless bool // P2 is off or out of reach, so stage 0 repeats; only P1 leads to the last
}

func newFreeUser(breakIn, r float64, bound int) freeUser {
	if bound == 0 || math.Pow(r, float64(bound)) < 1e-14 {
		return freeUser{breakIn, r, 2, true}
	}
	return freeUser{breakIn, r, bound, false}
}

func (u freeUser) afterFailure(stage int) (next int, chance float64) {
	switch {
	case stage == u.stages-1:
		return stage, 0
	case u.endless:
		return stage, u.retry
	}
	return stage + 1, u.retry
}

// advance moves a state, whose entries add up to active, on by one slot.
func (u freeUser) advance(state []float64, active float64) {
	first := u.breakIn * (1 - active)
	if u.endless {
		state[0], state[1] = first+u.retry*state[0], 0
		return
	}
	for stage := len(state) - 1; stage > 0; stage-- {
		state[stage] = u.retry * state[stage-1]
	}
	state[0] = first
}

// figures are sums over the slots that follow some start, each slot t weighted
// by stayᵗ: the chance that anyone transmits, then that one user is alone at
// each stage. The last is again the first, but weighted by 1 + stay + … + stayᵗ.
type figures []float64

const anyone = 0

func (f figures) harm() float64 { return f[len(f)-1] }

func (f figures) minus(g figures) figures { return combine(1, f, -1, g) }

func mix(chance float64, f, otherwise figures) figures {
	return combine(chance, f, 1-chance, otherwise)
}

// freeMotion holds the figures of N free users from each start. The sums stop
// once the start is forgotten, so only their differences mean anything.
type freeMotion struct {
	user freeUser

	afterIdle, afterBusy figures   // all users waited in the slot before
	transmitting         []figures // one user is at this stage; the others waited in a busy slot
	waiting              figures   // one user waits; the others waited in a busy slot

	steady    figures // of one slot, in the long run
	transient figures // afterBusy, less steady for each slot
}

func sumFreeMotion(user freeUser, n, q, stay float64) freeMotion {
	// One user's state from each stage and from waiting; every other start is a mix of these.
	states, sums := matrix(user.stages+3, user.stages), matrix(user.stages+3, user.stages+2)
	starts, rest, eager := states[:user.stages+1], states[user.stages+1], states[user.stages+2]
	for stage := range user.stages {
		starts[stage][stage] = 1
	}
	fresh, waiting := starts[0], starts[user.stages]
	f := freeMotion{user: user, waiting: sums[user.stages], afterIdle: sums[user.stages+1], steady: sums[user.stages+2]}

	weight, arrived := 1.0, 1.0
	for {
		for stage := range rest {
			rest[stage] = user.breakIn*fresh[stage] + (1-user.breakIn)*waiting[stage]
			eager[stage] = q*fresh[stage] + (1-q)*waiting[stage]
		}
		newPeers(n-1, eager).add(f.afterIdle, eager, weight, arrived)
		others := newPeers(n-1, rest)
		done := forgotten(starts)
		for i, state := range starts {
			user.advance(state, others.add(sums[i], state, weight, arrived))
		}
		if done {
			others.add(f.steady, rest, 1, 0)
			break
		}
		weight *= stay
		arrived += weight
	}

	for _, sum := range sums[:user.stages] {
		f.transmitting = append(f.transmitting, sum)
	}
	f.afterBusy = mix(user.breakIn, f.transmitting[0], f.waiting)
	f.transient = combine(1, f.afterBusy, -arrived, f.steady)
	return f
}

// forgotten reports whether every start has led to the same state.
func forgotten(states [][]float64) bool {
	last := states[len(states)-1]
	for _, state := range states {
		for stage, chance := range state {
			if math.Abs(chance-last[stage]) > 1e-13 {
				return false
			}
		}
	}
	return true
}

// peers are all users but one, each independently in the same state.
type peers struct {
	state             []float64
	silent, notSilent float64
	lone              float64 // times state[i]: the chance that one alone transmits, at stage i
}

func newPeers(n float64, state []float64) peers {
	active := min(total(state), 1)
	silent, notSilent := allSilent(n-1, active)
	if n == 0 {
		active = 0
	}
	return peers{state, silent * (1 - active), notSilent + silent*active, n * silent}
}

// add counts one slot of the peers and a further user, and returns that user's chance of transmitting.
func (c peers) add(sum figures, user []float64, weight, arrived float64) float64 {
	active := total(user)
	busy := c.notSilent + c.silent*active
	sum[anyone] += weight * busy
	sum[len(sum)-1] += arrived * busy
	userAlone, otherAlone := weight*c.silent, weight*c.lone*(1-active)
	for stage, chance := range user {
		sum[1+stage] += userAlone*chance + otherAlone*c.state[stage]
	}
	return active
}

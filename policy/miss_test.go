package policy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestNoMissesGiveThePlainSums(t *testing.T) {
	random := seeded(1)
	for range 300 {
		p := randomProblem(random)
		s := p.setting()
		q, r, stay := min(logUniform(random, 1e-9, 5)/float64(p.Users), 1), 0.9*random.Float64(), oneOf(random, 1, random.Float64())
		wantPs, wantTCol := cycleBySums(&s, q, r, stay)
		ps, tCol := cycleWithMisses(&s, q, r, stay)
		near(t, "P_s", ps, wantPs, 1e-9*wantPs)
		near(t, "T_col", tCol, wantTCol, 1e-9*wantTCol)
	}
}

// The chain over every user's state has no sampling error, so even a slight optimism would show.
func TestMissesMatchTheChainOverAllUsers(t *testing.T) {
	random := seeded(2)
	for range 60 {
		p := randomProblem(random)
		p.Users, p.P2, p.Miss, p.TInt = 1+random.IntN(3), random.IntN(4), MaxMiss*random.Float64(), MaxSlots
		s := p.setting()
		q, r, stay := random.Float64(), 0.9*random.Float64(), 1-logUniform(random, 0.001, 1)
		wantPs, wantTCol := jointChain{p.Channel, p.protocol(q, r)}.cycle(t, stay)
		ps, tCol := cycleWithMisses(&s, q, r, stay)
		near(t, "P_s", ps, wantPs, 1e-9)
		near(t, "T_col", tCol, wantTCol, 1e-9*wantTCol)
	}
}

func TestMissesMakeThePolicyGentler(t *testing.T) {
	p := defaultProblem()
	blind := mustSolve(t, p)
	last := blind
	for _, p.Miss = range []float64{0.01, 0.05, 0.2, MaxMiss} {
		aware := mustSolve(t, p)
		if !aware.Binding || aware.Q >= last.Q || aware.Cs >= last.Cs {
			t.Errorf("miss %g gives %+v, no gentler than %+v", p.Miss, aware, last)
		}
		last = aware
	}
	p.Miss = 0.01
	if pc := mustEvaluate(t, p, blind.Q, blind.R).Pc; pc < 1.5*p.Eta {
		t.Errorf("the policy for perfect sensing has P_c %g with 1%% misses, want far above eta", pc)
	}
}

// jointChain has one state for each combination of what the users do in a slot.
type jointChain struct {
	Channel
	Protocol
}

// What a user does in a slot. Values from firstTry up count its attempts in a row.
const (
	waits = iota
	holds // transmits after a success
	firstTry
)

func (c jointChain) actions() int { return firstTry + max(c.P2, 1) }

func (c jointChain) decode(state int) (actions []int, senders int) {
	for range c.Users {
		action := state % c.actions()
		actions, state = append(actions, action), state/c.actions()
		senders += min(action, 1)
	}
	return actions, senders
}

// next gives the action by which a user may transmit in the following slot, and its chance.
func (c jointChain) next(action, senders int, primaryOn bool) (int, float64) {
	failures := max(action-firstTry, 0) + 1
	switch {
	case action == waits && senders == 0 && !primaryOn:
		return firstTry, c.Q
	case action == waits:
		return firstTry, c.Miss * c.Q
	case senders == 1 && !primaryOn:
		return holds, 1 - c.Theta
	case action == holds && c.P1 || failures == c.P2:
		return firstTry, 0
	case c.P2 == 0:
		return firstTry, c.R
	}
	return firstTry + failures, c.R
}

func (c jointChain) transitions(primaryOn bool) *mat.Dense {
	size := int(math.Pow(float64(c.actions()), float64(c.Users)))
	m := mat.NewDense(size, size, nil)
	m.Apply(func(from, to int, _ float64) float64 {
		before, senders := c.decode(from)
		after, _ := c.decode(to)
		product := 1.0
		for i := range before {
			switch action, chance := c.next(before[i], senders, primaryOn); after[i] {
			case waits:
				product *= 1 - chance
			case action:
				product *= chance
			default:
				return 0
			}
		}
		return product
	}, m)
	return m
}

func (c jointChain) cycle(t *testing.T, stay float64) (ps, tCol float64) {
	on, off := c.transitions(true), c.transitions(false)
	size, _ := on.Dims()
	afterPacket := mat.VecDenseCopyOf(on.RowView(0))

	var discounted mat.Dense
	discounted.Scale(stay, off.T())
	share := fundamental(t, &discounted, afterPacket)
	share.ScaleVec(1-stay, share)
	for state := range size {
		if _, senders := c.decode(state); senders == 1 {
			ps += share.AtVec(state)
		}
	}

	on.SetRow(0, make([]float64, size))
	collides := ones(size)
	collides.SetVec(0, 0)
	untilSuccess := fundamental(t, on, collides)
	return ps, mat.Inner(share, off, untilSuccess) + (c.TPac-1)*mat.Dot(afterPacket, untilSuccess)
}

package nlbridge

import (
	"errors"
	"slices"
)

const (
	// MaxStates is the most states that a grant's table may have.
	MaxStates = 64
	// MaxLookahead is the most slots that one grant may cover.
	MaxLookahead = 1024

	tableColumns = 4 // idle, busy, success, failure
)

// Grant answers "may I transmit?" for a run of slots, whatever their outcomes turn out to be.
type Grant struct {
	First uint64 // the first slot covered
	State uint8  // the user's state as slot First begins
	// Table gives the next state, at index 4*state + outcome.
	Table []byte
	// Masks holds ceil(states/8) bytes for each slot. State s transmits if
	// bit s%8 of the slot's byte s/8 is set.
	Masks []byte
}

func (g *Grant) states() int    { return len(g.Table) / tableColumns }
func (g *Grant) maskWidth() int { return (g.states() + 7) / 8 }

var (
	errGrantTable = errors.New("a grant's table must have 1 to 64 rows of 4 states, each a row of the table")
	errGrantMasks = errors.New("a grant's masks must cover 1 to 1024 whole slots")
)

func (g *Grant) check() error {
	states := g.states()
	if states == 0 || states > MaxStates || len(g.Table)%tableColumns != 0 ||
		int(max(g.State, slices.Max(g.Table))) >= states {
		return errGrantTable
	}
	width := g.maskWidth()
	if len(g.Masks) == 0 || len(g.Masks)%width != 0 || len(g.Masks) > MaxLookahead*width {
		return errGrantMasks
	}
	return nil
}

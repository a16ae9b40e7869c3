package policy

import (
	"cmp"
	"fmt"
)

// Limits on the inputs.
const (
	MaxUsers = 100_000
	MaxP2    = 60   // a grant's table has 64 states
	MaxMiss  = 0.5  // past this, sensing is worse than a coin
	MaxSlots = 1e12 // for TPac and TInt
)

// paperMargin keeps the paper's q and r away from 0 and 1.
const paperMargin = 1e-4

// Every comparison below is written so that NaN fails it.

func (m Model) check() error {
	if m != Exact && m != Paper {
		return fmt.Errorf("model is %q; use %q or %q", string(m), Exact, Paper)
	}
	return nil
}

func (c Channel) check() error {
	switch {
	case c.Users < 1 || c.Users > MaxUsers:
		return fmt.Errorf("users is %d; use 1 to %d", c.Users, MaxUsers)
	case !(c.TPac >= 1 && c.TPac <= MaxSlots):
		return fmt.Errorf("t_pac is %g; use 1 to %g packets", c.TPac, MaxSlots)
	case !(c.TInt > 0 && c.TInt <= MaxSlots):
		return fmt.Errorf("t_int is %g; use more than t_pac and at most %g slots", c.TInt, MaxSlots)
	case c.TInt <= c.TPac:
		return fmt.Errorf("t_int (%g) is not above t_pac (%g), so the primary never leaves the channel; raise t_int or lower t_pac", c.TInt, c.TPac)
	case !(c.Miss >= 0 && c.Miss <= MaxMiss):
		return fmt.Errorf("miss is %g; use 0 to %g", c.Miss, MaxMiss)
	}
	return nil
}

func (p Protocol) check() error {
	switch {
	case !(p.Q >= 0 && p.Q <= 1):
		return fmt.Errorf("q is %g; use 0 to 1", p.Q)
	case !(p.R >= 0 && p.R <= 1):
		return fmt.Errorf("r is %g; use 0 to 1", p.R)
	case !(p.Theta > 0 && p.Theta <= 1):
		return fmt.Errorf("theta is %g; use more than 0 and at most 1", p.Theta)
	case p.P2 < 0 || p.P2 > MaxP2:
		return fmt.Errorf("p2 is %d; use 1 to %d, or 0 to turn it off", p.P2, MaxP2)
	case p.P2 == 0 && p.R > 1-paperMargin:
		return fmt.Errorf("r is %g with p2 off, so a collision all but never ends; lower r to %g or less, or turn p2 on", p.R, 1-paperMargin)
	}
	return nil
}

func checkEta(eta float64) error {
	if !(eta > 0 && eta < 1) {
		return fmt.Errorf("eta is %g; use more than 0 and less than 1, such as 0.02 for 2%%", eta)
	}
	return nil
}

func (s setting) check() error {
	if err := cmp.Or(s.model.check(), s.Channel.check(), s.Protocol.check()); err != nil {
		return err
	}
	if s.room() <= 0 {
		return fmt.Errorf("t_int (%g) is within one slot of t_pac (%g), and a gap's first slot is spent sensing; raise t_int or lower t_pac", s.TInt, s.TPac)
	}
	return nil
}

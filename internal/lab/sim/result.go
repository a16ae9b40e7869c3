package sim

import (
	"slotgate/internal/lab/channel"
	"slotgate/internal/secondary"
)

// User is where one user stands.
type User struct {
	Estimates      secondary.Estimates
	Evidence       secondary.Evidence
	Plan           secondary.Plan
	Recomputations int // plans adopted after the first
}

// Users describes the users present.
func (s *Sim) Users() []User {
	users := make([]User, len(s.radios))
	for i := range users {
		r := &s.radios[i]
		users[i] = User{r.user.Estimates(), r.user.Evidence(), r.plan, r.recomputations}
	}
	return users
}

// Result is the ground truth, and where the users present at the end stand.
type Result struct {
	Q float64 `json:"q"` // the mean over the users
	R float64 `json:"r"`
	channel.Result
	NHat      []int     `json:"n_hat"`
	TPacHat   []float64 `json:"t_pac_hat"`
	TIntHat   []float64 `json:"t_int_hat"`
	Tightened int       `json:"tightened"` // users
}

// Result sums up the slots since the start or the channel's last ResetTally.
func (s *Sim) Result() Result {
	r := Result{Result: s.Channel.Result(), NHat: []int{}, TPacHat: []float64{}, TIntHat: []float64{}}
	for i, user := range s.Users() {
		// A running mean, which is exact when all users agree.
		r.Q += (user.Plan.Solution.Q - r.Q) / float64(i+1)
		r.R += (user.Plan.Solution.R - r.R) / float64(i+1)
		r.NHat = append(r.NHat, user.Plan.Problem.Users)
		r.TPacHat = append(r.TPacHat, user.Plan.Problem.TPac)
		r.TIntHat = append(r.TIntHat, user.Plan.Problem.TInt)
		if user.Estimates.Tightened {
			r.Tightened++
		}
	}
	return r
}

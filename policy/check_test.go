package policy

import (
	"math"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, cause, fix string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), fix) {
		t.Errorf("got error %v, want one with %q and %q", err, cause, fix)
	}
}

func TestSolveNamesTheCauseAndTheFix(t *testing.T) {
	for _, c := range []struct {
		change     func(*Problem)
		cause, fix string
	}{
		{func(p *Problem) { p.Model = "" }, `model is ""`, `"exact"`},
		{func(p *Problem) { p.Users = 0 }, "users is 0", "1 to 100000"},
		{func(p *Problem) { p.Users = MaxUsers + 1 }, "users is 100001", "1 to 100000"},
		{func(p *Problem) { p.Eta = 0 }, "eta is 0", "more than 0"},
		{func(p *Problem) { p.Eta = 1 }, "eta is 1", "less than 1"},
		{func(p *Problem) { p.Theta = 0 }, "theta is 0", "more than 0"},
		{func(p *Problem) { p.P2 = MaxP2 + 1 }, "p2 is 61", "1 to 60"},
		{func(p *Problem) { p.P2 = -1 }, "p2 is -1", "0 to turn it off"},
		{func(p *Problem) { p.Miss = 0.6 }, "miss is 0.6", "0 to 0.5"},
		{func(p *Problem) { p.TPac = 0.5 }, "t_pac is 0.5", "use 1 to"},
		{func(p *Problem) { p.TInt = 50 }, "never leaves", "raise t_int"},
		{func(p *Problem) { p.TInt = 51 }, "within one slot", "raise t_int"},
		{func(p *Problem) { p.Model, p.Eta = Paper, 1e-5 }, "no protocol meets eta", "exact model"},
		{func(p *Problem) { p.Model, p.TInt = Paper, 50.001 }, "keep up", "raise t_int"},
		{func(p *Problem) { p.Eta = math.SmallestNonzeroFloat64 }, "too small", "raise eta"},
	} {
		_, err := Solve(defaultProblem().with(c.change))
		wantError(t, err, c.cause, c.fix)
	}
}

func TestEvaluateRefusesAPrimaryThatFallsBehind(t *testing.T) {
	for _, model := range []Model{Exact, Paper} {
		_, err := Evaluate(model, paperChannel, Protocol{Q: 0.5, R: 0.995, Theta: 0.1})
		wantError(t, err, "queue grows", "lower q or r")
		_, err = Evaluate(model, paperChannel, Protocol{Q: 0.5, R: 1, Theta: 0.1})
		wantError(t, err, "never ends", "turn p2 on")
	}
}

func TestNoNumberMayBeNaNOrInfiniteOrNegative(t *testing.T) {
	var p Problem
	var q, r float64
	for name, field := range map[string]*float64{
		"eta": &p.Eta, "theta": &p.Theta, "t_pac": &p.TPac, "t_int": &p.TInt, "miss": &p.Miss, "q": &q, "r": &r,
	} {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), -0.1} {
			p, q, r = defaultProblem(), 0.1, 0.4
			*field = bad
			_, err := Solve(p)
			if err == nil {
				_, err = Evaluate(p.Model, p.Channel, p.protocol(q, r))
			}
			wantError(t, err, name+" is ", "use")
		}
	}
}

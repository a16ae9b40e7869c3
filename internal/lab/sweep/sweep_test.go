package sweep

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"slotgate/policy"
)

// paperRequest sweeps the network of the paper's Section V, with γ = 1, over the variable's usual range.
func paperRequest(t *testing.T, name string, points int) Request {
	t.Helper()
	variable, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	r := Request{Variable: variable, Range: Range{Points: points}, Problem: policy.Problem{
		Channel: policy.Channel{Users: 10, TPac: 50, TInt: 100}, Model: policy.Paper, Eta: policy.Eta(1, 50), Theta: 0.1,
	}}
	r.From, r.To = variable.Usual(r.Problem)
	return r
}

func run(t *testing.T, r Request) *Result {
	t.Helper()
	result, err := Run(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func write(t *testing.T, result *Result, name string) *bytes.Buffer {
	t.Helper()
	format, err := FindFormat(name)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := format.Write(&out, result); err != nil {
		t.Fatal(err)
	}
	return &out
}

func jsonPoints(t *testing.T, result *Result) []map[string]any {
	t.Helper()
	var object struct{ Points []map[string]any }
	if err := json.NewDecoder(write(t, result, "json")).Decode(&object); err != nil {
		t.Fatal(err)
	}
	return object.Points
}

func TestSweepsGiveThePapersFigures(t *testing.T) {
	for _, c := range []struct {
		variable    string
		points, row int
		want        map[string]float64
	}{
		{"gamma", 20, 9, map[string]float64{"gamma": 1, "q": 0.0906, "r": 0.166, "t_col": 1, "c_s": 0.3853}},
		{"eta", 20, 19, map[string]float64{"eta": 0.04, "q": 0.1035, "r": 0.368}},
		{"users", 120, 0, map[string]float64{"users": 3, "q": 0.2974, "c_s": 0.3939, "free_t_col": 1.36}},
		{"users", 120, 47, map[string]float64{"users": 50, "q": 0.0183, "r": 0.168, "free_t_col": 1.38}},
		{"theta", 99, 9, map[string]float64{"theta": 0.1, "t_col": 1, "free_t_col": 1.374}},
		{"n-hat", 20, 5, map[string]float64{"n_hat": 10, "t_col": 1, "free_c_s": 0.3899}},
	} {
		got := jsonPoints(t, run(t, paperRequest(t, c.variable, c.points)))[c.row]
		for column, want := range c.want {
			if value, _ := got[column].(float64); math.Abs(value/want-1) > 0.004 {
				t.Errorf("%s, row %d: %s = %v, want %g", c.variable, c.row, column, got[column], want)
			}
		}
	}
}

func TestAnEstimateIsJudgedOnTheTrueChannel(t *testing.T) {
	for _, p := range run(t, paperRequest(t, "n-hat", 20)).points {
		if broken := p.limited.TCol > 1; broken != (p.x < 10) {
			t.Errorf("N̂ = %g gives T_col = %g", p.x, p.limited.TCol)
		}
	}
}

func TestAFixedProtocolIsKept(t *testing.T) {
	r := paperRequest(t, "users", 5)
	r.Fixed = &policy.Protocol{Q: 0.05, R: 0.25}
	points := jsonPoints(t, run(t, r))
	for _, p := range points {
		if _, compared := p["free_q"]; p["q"] != 0.05 || p["r"] != 0.25 || compared {
			t.Errorf("got %v", p)
		}
	}
	if points[0]["p_s"] == points[4]["p_s"] {
		t.Error("P_s does not depend on N")
	}
}

func TestTheMapHoldsEachProtocolsFigures(t *testing.T) {
	r := paperRequest(t, "contour", 6)
	lines, err := csv.NewReader(write(t, run(t, r), "csv")).ReadAll()
	if err != nil || len(lines) != 1+6*6 || strings.Join(lines[0], " ") != "q r p_s t_col p_c c_s" {
		t.Fatalf("got %v, %v", lines, err)
	}
	for _, line := range lines[1:] {
		got := make([]float64, len(line))
		for i, cell := range line {
			if got[i], err = strconv.ParseFloat(cell, 64); err != nil {
				t.Fatal(err)
			}
		}
		m, err := policy.Evaluate(policy.Paper, r.Problem.Channel, protocol(r.Problem, got[0], got[1]))
		if diff := cmp.Diff([]float64{m.Ps, m.TCol, m.Pc, m.Cs}, got[2:]); diff != "" || err != nil {
			t.Error(diff, err)
		}
	}
}

func TestPointsWithNoSolutionAreLeftBlankAndCounted(t *testing.T) {
	r := paperRequest(t, "eta", 3)
	r.Range = Range{From: 1e-6, To: 1e-2, Points: 3, Log: true}
	result := run(t, r)
	if result.Skipped == nil || !strings.HasPrefix(result.Skipped.Error(), "there is no solution at 2 of 3 points, the first at eta = 1e-06: no protocol") {
		t.Errorf("skipped: %v", result.Skipped)
	}
	if got := write(t, result, "csv").String(); !strings.Contains(got, "\n0.0001,,,,,,,\n0.01,0.01") {
		t.Errorf("CSV:\n%s", got)
	}
	if got := strings.Fields(write(t, result, "table").String())[8:16]; strings.Join(got, " ") != "1e-06 - - - - - - -" {
		t.Errorf("the table's first row is %q", got)
	}
	r.To = 1e-5
	if _, err := Run(t.Context(), r); err == nil {
		t.Error("a sweep with no solution at all succeeded")
	}
}

func TestProgressRisesEvenly(t *testing.T) {
	for name, points := range map[string]int{"theta": 4, "contour": 2} {
		var got []float64
		r := paperRequest(t, name, points)
		r.Progress = func(done float64) { got = append(got, done) }
		run(t, r)
		if diff := cmp.Diff([]float64{0, 0.25, 0.5, 0.75}, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range Names() {
		if _, err := Run(ctx, paperRequest(t, name, MaxPoints)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

package main

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
)

func simulateJSON(t *testing.T, flags string) (result simulated, text string) {
	t.Helper()
	text, stderr, err := runWords(t, "simulate --json "+flags)
	if err != nil || stderr != "" || json.Unmarshal([]byte(text), &result) != nil {
		t.Fatalf("%s: got %s, %q, %v", flags, text, stderr, err)
	}
	return result, text
}

func TestSimulatePrintsOneJSONObjectThatItsSeedReplays(t *testing.T) {
	const flags = "--users 4 --slots 100000 --warmup 777 --gamma 0.5"
	got, text := simulateJSON(t, flags)
	var fields map[string]any
	_ = json.Unmarshal([]byte(text), &fields)
	for _, key := range strings.Fields("q r p_s t_col p_c c_s max_collisions jain slots n_hat ci95 predicted seed") {
		if fields[key] == nil {
			t.Errorf("no %s in %s", key, text)
		}
	}
	if got.Slots != 100_000 || !slices.Equal(got.NHat, []int{4, 4, 4, 4}) || math.Abs(got.TCol-0.5) > 1.5*got.CI95.TCol {
		t.Errorf("got %s", text)
	}
	_, again := simulateJSON(t, flags)
	if other, _ := simulateJSON(t, flags+" --seed 2"); again != text || other.Cs == got.Cs {
		t.Error("the seed does not decide the run")
	}
}

func TestSimulateFlagsReachTheChannelAndTheUsers(t *testing.T) {
	plain, _ := simulateJSON(t, "--users 4 --slots 50000")
	for flags, holds := range map[string]func(simulated) bool{
		"--q 0.5 --r 0.9 --p2 3": func(s simulated) bool { return s.Q == 0.5 && s.R == 0.9 && s.MaxCollisions == 3 },
		"--primary none":         func(s simulated) bool { return s.Bursts == 0 && s.Predicted == nil },
		"--primary periodic":     func(s simulated) bool { return s.Bursts == 500 },
		"--miss 2%":              func(s simulated) bool { return s.Q < plain.Q/2 && s.Predicted.Cs < plain.Predicted.Cs },
		"--false-alarm 0.8":      func(s simulated) bool { return s.Ps < 0.95*plain.Ps },
		"--ack-loss 0.5":         func(s simulated) bool { return s.Ps < 0.8*plain.Ps },
		"--load 0.01":            func(s simulated) bool { return math.Abs(s.Cs-0.04) < 0.004 },
		"--users-at 100:6,200:0": func(s simulated) bool { return len(s.NHat) == 0 && s.Cs < 0.004 },
		"--estimate primary":     func(s simulated) bool { return s.NHat[0] == 4 && s.TPacHat[0] != 50 && s.TPacHat[0] > 35 },
		"--estimate users --initial-estimate 2,3,50 --slots 1": func(s simulated) bool {
			return slices.Equal(s.NHat, []int{2, 3, 50, 2}) && s.TPacHat[0] == 50
		},
		"--estimate all --initial-estimate 50 --warmup 200000": func(s simulated) bool { return slices.Max(s.NHat) <= 6 },
	} {
		if got, text := simulateJSON(t, "--users 4 --slots 50000 "+flags); !holds(got) {
			t.Errorf("%s: got %s", flags, text)
		}
	}
}

func TestSimulateSaysWhatItFound(t *testing.T) {
	for flags, want := range map[string]string{
		"":                   "measured (95%)    predicted",
		"--estimate all":     "They estimated N̂ at",
		"--q 0.9 --r 0.9":    "P_c is above η",
		"--primary periodic": "The prediction is for",
	} {
		if stdout, _, err := runWords(t, "simulate --users 3 --slots 20000 "+flags); err != nil || !strings.Contains(stdout, want) {
			t.Errorf("%s: got %v and no %q in:\n%s", flags, err, want, stdout)
		}
	}
}

func TestSimulateRefusesBadFlags(t *testing.T) {
	wantRefusals(t, map[string]string{
		"simulate --slots 0":                           "--slots is 0",
		"simulate --slots -1":                          "--slots",
		"simulate --warmup 18446744073709551615":       "--warmup is",
		"simulate --users 0":                           "users is 0",
		"simulate --t-pac 100":                         "t_int (100)",
		"simulate --q 0.1":                             "--q and --r go together",
		"simulate --primary radar":                     `not "radar"`,
		"simulate --miss 0.7":                          "miss is 0.7",
		"simulate --ack-loss NaN":                      "--ack-loss is NaN",
		"simulate --load 0":                            "--load is 0",
		"simulate --users-at 40":                       "give SLOT:N",
		"simulate --users-at 9:2,8:3":                  "in order of slot",
		"simulate --estimate everything":               "users, primary or all",
		"simulate --initial-estimate 5":                "add --estimate",
		"simulate --estimate all --initial-estimate 0": "guesses from 1",
		"simulate extra":                               "unknown command",
	})
}

func TestAnInterruptedSimulationPrintsNoFigures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out strings.Builder
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs([]string{"simulate", "--json"})
	if err := root.ExecuteContext(ctx); err == nil || !strings.Contains(err.Error(), "interrupted") || out.Len() > 0 {
		t.Errorf("got %q and %v", out.String(), err)
	}
}

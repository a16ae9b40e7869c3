package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

// runWords runs a command line in this process.
func runWords(t *testing.T, line string, more ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, diagnostics strings.Builder
	root := newRootCommand()
	root.SetOut(&out)
	root.SetErr(&diagnostics)
	root.SetArgs(append(strings.Fields(line), more...))
	err = root.ExecuteContext(t.Context())
	return out.String(), diagnostics.String(), err
}

func wantRefusals(t *testing.T, messages map[string]string) {
	t.Helper()
	for line, want := range messages {
		if stdout, _, err := runWords(t, line); err == nil || !strings.Contains(err.Error(), want) || stdout != "" {
			t.Errorf("%s: got output %q and error %v, want only an error with %q", line, stdout, err, want)
		}
	}
}

func TestSolvePrintsOneJSONObject(t *testing.T) {
	const plain = "--model paper --p1=false --p2 0 "
	for _, c := range []struct {
		flags, warning string
		binding        bool
		want           map[string]float64
	}{
		{"", "", false, map[string]float64{"q": 0.1033, "r": 0.4474, "p_c": 0.0197, "c": 0.8782}},
		{plain + "--gamma 1 --users 3", "", true, map[string]float64{"q": 0.2974, "t_col": 1, "c_s": 0.3939}},
		{plain + "--gamma 1 --eta 0.5", "", true, map[string]float64{"t_col": 1}},
		{"--p2 0 --q 0.1035 --r 0.368 --t-pac 10 --t-int 15", "above eta", false, map[string]float64{"p_s": 0.4773, "t_col": 1.0461}},
		{"--users 1 --theta 1", "", false, map[string]float64{"q": 1, "r": 0}},
		{"--miss 1% --eta 2%", "", true, map[string]float64{"p_c": 0.02}},
		{"--eta 0.002", "up to about eta = 0.0143", true, map[string]float64{"p_c": 0.002}},
	} {
		stdout, stderr, err := runWords(t, "solve --json "+c.flags)
		var got map[string]any
		if err != nil || json.Unmarshal([]byte(stdout), &got) != nil || len(got) != 8 || got["binding"] != c.binding {
			t.Fatalf("%s: got %s, %v", c.flags, stdout, err)
		}
		for key, want := range c.want {
			if value, ok := got[key].(float64); !ok || math.Abs(value-want) > 1e-4 {
				t.Errorf("%s: %s = %v, want %g", c.flags, key, got[key], want)
			}
		}
		if !strings.Contains(stderr, c.warning) || c.warning == "" && stderr != "" {
			t.Errorf("%s: stderr is %q, want %q", c.flags, stderr, c.warning)
		}
	}
}

func TestSolveSaysWhatTheLimitDoes(t *testing.T) {
	for flags, want := range map[string]string{
		"":                 "does not bind",
		"--gamma 0.9":      "(γ = 0.9) binds",
		"--q 0.3 --r 0.6":  "is broken",
		"--q 0.05 --r 0.1": "is kept",
	} {
		if stdout, _, err := runWords(t, "solve "+flags); err != nil || !strings.Contains(stdout, want) {
			t.Errorf("%s: got %v and no %q in:\n%s", flags, err, want, stdout)
		}
	}
}

func TestSolveRefusesBadFlags(t *testing.T) {
	wantRefusals(t, map[string]string{
		"solve --q 0.1":                  "--q and --r go together",
		"solve --r 0":                    "--q and --r go together",
		"solve --eta 0,02":               "such as 0.02 or 2%",
		"solve --eta 2":                  "--eta is 2",
		"solve --eta NaN --q 0.1 --r 0":  "--eta is NaN",
		"solve --gamma 0":                "--gamma is 0",
		"solve --gamma Inf":              "--gamma is +Inf",
		"solve --users 0":                "users is 0",
		"solve --users 2.7":              "--users",
		"solve --t-pac 0":                "t_pac is 0",
		"solve --t-int 50 --json":        "not above t_pac",
		"solve --p2 61":                  "p2 is 61",
		"solve --miss 1":                 "miss is 1",
		"solve --model best":             `model is "best"`,
		"solve --model paper --eta 1e-6": "no protocol meets",
		"solve --p1 false":               `"false"`,
	})
}

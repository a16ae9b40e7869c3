package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSweepTakesItsFormatFromTheFileName(t *testing.T) {
	for name, start := range map[string]string{
		"a.csv": "eta,q,r,", "a.SVG": "<?xml", "a.png": "\x89PNG", "a.json": "{", "a.txt": "eta  ", "a": "eta  ",
	} {
		path := filepath.Join(t.TempDir(), name)
		stdout, _, err := runWords(t, "sweep eta --points 3 -o", path)
		content, _ := os.ReadFile(path)
		if err != nil || stdout != "" || !strings.HasPrefix(string(content), start) {
			t.Errorf("%s: got %v, output %q and a file that starts %.20q", name, err, stdout, content)
		}
	}
}

func TestSweepFollowsItsRangeFlags(t *testing.T) {
	stdout, _, err := runWords(t, "sweep users --from 1 --to 100000 --points 6 --log --format csv")
	var first []string
	for line := range strings.Lines(stdout) {
		first = append(first, strings.Split(line, ",")[0])
	}
	if got := strings.Join(first, " "); err != nil || got != "users 1 10 100 1000 10000 100000" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSweepTakesSymbolsPercentagesAndADash(t *testing.T) {
	for line, start := range map[string]string{
		"η --from 0.7% --to 3%": "0.007,", "Theta": "0.01,", "N": "3,", "n_hat": "5,", "γ -o -": "0.1,",
	} {
		stdout, _, err := runWords(t, "sweep --points 2 --format csv "+line)
		if _, rows, _ := strings.Cut(stdout, "\n"); err != nil || !strings.HasPrefix(rows, start) {
			t.Errorf("%s: got %v and:\n%s", line, err, stdout)
		}
	}
}

func TestAFailedSweepKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old.csv")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, _, err := runWords(t, "sweep theta --from 0.9 --to 0.1 -o", path)
	if content, _ := os.ReadFile(path); err == nil || string(content) != "old" {
		t.Errorf("got %v and a file with %q", err, content)
	}
}

func TestSweepRefusesBadFlags(t *testing.T) {
	wantRefusals(t, map[string]string{
		"sweep":                         "name one thing",
		"sweep speed":                   "use one of eta, gamma",
		"sweep eta --gamma 1":           "--from and --to",
		"sweep eta --to 1":              "--to is 1",
		"sweep eta --from NaN":          "--from is NaN",
		"sweep users --from 2.5":        "whole number",
		"sweep users --from 60":         "not below --to (50)",
		"sweep eta --points 1":          "use 2 to 500",
		"sweep contour --points 501":    "use 2 to 500",
		"sweep contour --log":           "cannot start at 0",
		"sweep eta --q 0.1 --r 0.1":     "leave out --q",
		"sweep eta -o a.pdf":            `"pdf" is not a format`,
		"sweep eta --json --format csv": "disagree",
		"sweep eta --t-int 10":          "not above t_pac",
	})
}

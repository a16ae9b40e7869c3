package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

// finished is what the real binary left when it ended.
type finished struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

func runToEnd(t *testing.T, args ...string) finished {
	t.Helper()
	return awaitEnd(t, testkit.Start(t, testkit.Command(t, args...)))
}

func awaitEnd(t *testing.T, p *testkit.Process) finished {
	code := p.Wait()
	return finished{t, code, p.Stdout.String(), p.Stderr.String()}
}

// printed checks for success, with every one of parts on stdout.
func (f finished) printed(parts ...string) finished {
	f.t.Helper()
	if f.code != 0 {
		f.t.Fatalf("exited with %d: %s", f.code, f.stderr)
	}
	f.holds(f.stdout, parts)
	return f
}

// refused checks for failure, with nothing but one line on stderr that has every one of parts.
func (f finished) refused(parts ...string) {
	f.t.Helper()
	if f.code != 1 || f.stdout != "" || strings.Count(f.stderr, "\n") != 1 {
		f.t.Errorf("exited with %d, stdout %q and stderr %q", f.code, f.stdout, f.stderr)
	}
	f.holds(f.stderr, parts)
}

func (f finished) holds(text string, parts []string) {
	f.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			f.t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// decode checks that the command printed one JSON value and nothing else.
func (f finished) decode(into any) {
	f.t.Helper()
	if err := json.Unmarshal([]byte(f.printed().stdout), into); err != nil || f.stderr != "" {
		f.t.Fatalf("%v, with stdout %q and stderr %q", err, f.stdout, f.stderr)
	}
}

func checkText(t *testing.T, config string, flags ...string) finished {
	t.Helper()
	path := filepath.Join(t.TempDir(), "site.toml")
	if err := os.WriteFile(path, []byte(config), 0o644); err != nil {
		t.Fatal(err)
	}
	return runToEnd(t, append([]string{"check", path}, flags...)...)
}

func TestCheckPrintsSettingsAndTheirPolicyAsJSON(t *testing.T) {
	var got struct {
		Eta     float64
		Users   any
		Primary struct {
			TPac float64 `json:"t_pac"`
		}
		Radios   map[string]struct{ Users any }
		Policy   checkedPolicy
		Warnings []string
	}
	checkText(t, "η = '50%'\nmodel = paper\np1 = no\np2 = 0\nprimary.t_pac = 50\nradios.A.users = 3", "--json").decode(&got)
	if got.Eta != 0.5 || got.Users != "auto" || got.Primary.TPac != 50 || got.Radios["A"].Users != 3.0 || got.Warnings == nil {
		t.Errorf("got %+v", got)
	}
	// The paper's optimum for ten users.
	p := got.Policy
	if math.Abs(p.Q-0.1035) > 0.001 || math.Abs(p.Cs-0.3899) > 0.0001 || p.Binding || strings.Join(p.Assumed, " ") != "users t_int" {
		t.Errorf("got %+v", p)
	}
	if own := p.Radios["A"]; own.Users != 3 || own.Q < 2*p.Q {
		t.Errorf("the radio has %+v", own)
	}
}

func TestCheckPrintsAFileThatMeansTheSame(t *testing.T) {
	const config = "theta = 20%\n[radios.'a \"b\".1']\neta = 0.03\nprimary.t_pac = 20"
	text := checkText(t, config).printed("theta = 0.2 ", "site.toml:1\n", "# default\n", "# Policy, for users = 10", `# Policy of a "b".1`).stdout
	if want, got := checkText(t, config, "--json").printed().stdout, checkText(t, text, "--json").printed().stdout; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestCheckSeesVariables(t *testing.T) {
	cmd := testkit.Command(t, "check", "--config", "../../configs/slotgate.toml")
	cmd.Env = append(cmd.Env, "SLOTGATE_ETA=3%")
	awaitEnd(t, testkit.Start(t, cmd)).printed("eta = 0.03 ", "# $SLOTGATE_ETA\n")
}

func TestCheckRefusesWithTheCause(t *testing.T) {
	checkText(t, "\neta = 2").refused("site.toml:2: eta = 2", "above 0 and below 1")
	checkText(t, "thetta = 0.1", "--json").refused(`did you mean "theta"?`)
	runToEnd(t, "check", "--config", filepath.Join(t.TempDir(), "absent.toml")).refused("absent.toml: no such file")
}

func TestCheckWarnsButSucceeds(t *testing.T) {
	const config, warning = "eta = 0.002", "eta = 0.002 costs most of the throughput"
	if got := checkText(t, config, "--quiet").printed(); got.stdout != "" || !strings.Contains(got.stderr, warning) {
		t.Errorf("got stdout %q and stderr %q", got.stdout, got.stderr)
	}
	var report struct{ Warnings []string }
	checkText(t, config, "--json").decode(&report)
	if len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], warning) {
		t.Errorf("got %q", report.Warnings)
	}
}

func TestCheckTakesOneFile(t *testing.T) {
	checkText(t, "", "--config", "other.toml").refused("name the file once")
	checkText(t, "", "other.toml").refused("at most 1")
}

func TestCheckQueriesAMissingGroupAndALargeEta(t *testing.T) {
	got := checkText(t, "eta = 0.5\ngroup = no-such-group").printed()
	got.holds(got.stderr, []string{`no group "no-such-group"`, `write "0.5%"`})
}

func TestCheckListsSkippedDropIns(t *testing.T) {
	dir := t.TempDir()
	file, skipped := filepath.Join(dir, "site.toml"), filepath.Join(dir, "conf.d", "a.toml.bak")
	if err := errors.Join(os.WriteFile(file, []byte("#"), 0o644), os.MkdirAll(skipped, 0o755)); err != nil {
		t.Fatal(err)
	}
	runToEnd(t, "check", file).printed("# Skipped for its name: " + skipped + "\n")
	var report struct{ Skipped []string }
	if runToEnd(t, "check", file, "--json").decode(&report); len(report.Skipped) != 1 || report.Skipped[0] != skipped {
		t.Errorf("got %q", report.Skipped)
	}
}

func TestTheVersionFlagAgreesWithTheCommand(t *testing.T) {
	version := strings.TrimPrefix(runToEnd(t, "version").printed("(go1.").stdout, "slotgate")
	runToEnd(t, "--version").printed("slotgate version" + version)
}

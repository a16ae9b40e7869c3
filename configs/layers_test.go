package configs

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"slotgate/policy"
)

func TestDefaults(t *testing.T) {
	want := Config{
		Settings: Settings{Eta: 0.02, Theta: 0.1, Users: Auto, TPac: Auto, TInt: Auto, P1: true, P2: 5, Model: policy.Exact},
		Group:    "slotgate", RuntimeDir: "/run/slotgate", StateDir: "/var/lib/slotgate",
		LogLevel: slog.LevelInfo, SummaryEvery: 10 * time.Minute,
	}
	same(t, want, Default())
	c, err := Load("")
	must(t, err)
	same(t, want, c)
}

func TestLaterLayersWin(t *testing.T) {
	t.Setenv("SLOTGATE_P2", "9")
	t.Setenv("SLOTGATE_PRIMARY_T_INT", "300")
	c := load(t,
		"main.toml", "eta = 0.01\ntheta = 0.2\nusers = 3\np2 = 2\nprimary.t_pac = 20\n[radios.A]\ntheta = 0.5\np2 = 4",
		"conf.d/20-b.yaml", "η: 3%\nradios: {A: {users: auto}, b: }",
		"conf.d/10-a.conf", "eta = 0.04\nusers = 7",
		"conf.d/30-c.json", `{"primary": {"t_int": 200}}`,
		"conf.d/20-b.yaml~", "junk", "conf.d/.hidden.toml", "junk", "conf.d/a.toml.dpkg-old", "junk",
	)
	want := Default()
	want.Eta, want.Theta, want.Users, want.P2, want.TPac, want.TInt = 0.03, 0.2, 7, 9, 20, 300
	own := want.Settings
	own.Theta, own.P2, own.Users = 0.5, 4, Auto
	want.Radios = map[string]Settings{"A": own, "b": want.Settings}
	same(t, want, c)
	mentions(t, c.TOML(), "conf.d/20-b.yaml:1\n", "main.toml:2\n", "# $SLOTGATE_P2\n", "# default\n")
	if skipped := c.Skipped(); len(skipped) != 3 || !strings.HasSuffix(skipped[1], "conf.d/20-b.yaml~") || c.Warnings() != nil {
		t.Errorf("skipped %q, with the warnings %q", skipped, c.Warnings())
	}
}

func TestWrongDropIns(t *testing.T) {
	refused(t, write(t, "main.toml", "", "conf.d/a.toml", "\neta = 2", "conf.d/b.toml", "eta = 0.02"), "conf.d/a.toml:2: eta = 2")
	refused(t, write(t, "main.toml", "", "conf.d", "a file"), "conf.d: not a directory")
	many := []string{"main.toml", ""}
	for i := range maxDropIns + 1 {
		many = append(many, fmt.Sprintf("conf.d/%d.toml", i), "")
	}
	refused(t, write(t, many...), "the limit is 256")
}

func TestEveryOptionHasAVariable(t *testing.T) {
	for _, o := range options {
		t.Run(o.key, func(t *testing.T) {
			t.Setenv(o.variable(), "no way")
			refused(t, "", "$"+o.variable()+": "+o.key+` = "no way"`, o.allowed)
		})
	}
}

func TestWrongVariables(t *testing.T) {
	for name, want := range map[string]string{
		"SLOTGATE_ETA":              "the value is empty",
		"SLOTGATE_ETTA":             "did you mean SLOTGATE_ETA?",
		"SLOTGATE_eta":              "did you mean SLOTGATE_ETA?",
		"SLOTGATE_T_PAC":            "did you mean SLOTGATE_PRIMARY_T_PAC?",
		"SLOTGATE_RADIOS_WLAN0_ETA": "use a drop-in",
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(name, "")
			refused(t, "", name, want)
		})
	}
}

func TestASlipInTheVariableForModeIsRefused(t *testing.T) {
	t.Setenv("SLOTGATE_MDOE", "listen")
	refused(t, "", "did you mean SLOTGATE_MODE?")
}

func TestOtherVariablesAreIgnored(t *testing.T) {
	for _, name := range []string{"SLOTGATE_PORT", "SLOTGATE_SERVICE_HOST", "SLOTGATE_", "SLOTGATE_CI", "SLOTGATE_NODE", "ETA"} {
		t.Setenv(name, "1")
	}
	same(t, Default(), load(t, "f.toml", ""))
}

func TestServiceDirectoriesAreDefaults(t *testing.T) {
	t.Setenv("RUNTIME_DIRECTORY", "/run/a:/run/b")
	t.Setenv("STATE_DIRECTORY", "/var/lib/a")
	if c := load(t, "f.toml", `state_dir = "/mine"`); c.RuntimeDir != "/run/a" || c.StateDir != "/mine" {
		t.Errorf("got %q and %q", c.RuntimeDir, c.StateDir)
	}
}

func TestARadioCanPinAndUnpin(t *testing.T) {
	c := load(t, "f.toml", "q = 0.01\nr = 0.2\nradios.a.q = 0.02\nradios.b = {q = auto, r = auto}")
	if a := c.For("a"); !a.Fixed || a.Q != 0.02 || a.R != 0.2 {
		t.Errorf("a has %+v", a)
	}
	if b := c.For("b"); b != Default().Settings {
		t.Errorf("b has %+v", b)
	}
}

package configs

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"# defaults":                     "",
		"eta = 0.012":                    "",
		"q = 0.01\nr = 0.1":              "",
		"metrics.listen = 9493":          "",
		"metrics.listen = localhost:1":   "",
		"":                               "f.toml is empty, so eta has its default of 0.02",
		"eta = 0.002":                    "eta = 0.002 costs most of the throughput",
		"radios.a.eta = 0.002":           "radios.a: eta = 0.002 costs most",
		"eta = 0.002\nradios.a = {}":     "eta = 0.002 costs most",
		"q = 0.5\nr = 0.9":               "which is above eta = 0.02",
		"metrics.listen = 0.0.0.0:9493":  "open to other hosts",
		"eta = 0.5":                      `eta = 0.5 lets 50% of the primary's attempts collide; write "0.5%" if that was meant, or "50%"`,
		"eta = 50%":                      "",
		"radios.a.eta = 0.1":             "radios.a: eta = 0.1 lets 10%",
		"eta = 0.3\nradios.a.p2 = 3":     "eta = 0.3 lets 30%",
		"group = no-such-group":          `there is no group "no-such-group"`,
		"group = root":                   "",
		"group = 54321":                  "",
		"group = ''":                     "",
		"users = 4\ninitial_users = 100": "initial_users has no effect",
	} {
		t.Run(text, func(t *testing.T) {
			warnings := load(t, "f.toml", text).Warnings()
			if len(warnings) != min(len(want), 1) {
				t.Fatalf("got %q, want %q", warnings, want)
			}
			mentions(t, strings.Join(warnings, ""), want)
		})
	}
}

func TestTheAdvisedEtaKeepsTheThroughput(t *testing.T) {
	warning := load(t, "f.toml", "eta = 0.001").Warnings()[0]
	advised := load(t, "f.toml", regexp.MustCompile(`about (eta = [\d.]+)`).FindStringSubmatch(warning)[1])
	_, limited, err := advised.Predict()
	must(t, err)
	_, free, err := load(t, "f.toml", "eta = 0.9").Predict()
	must(t, err)
	if kept := limited.Cs / free.Cs; kept < 0.89 || kept > 0.91 || advised.Warnings() != nil {
		t.Errorf("eta = %v keeps %.3f, with warnings %q", advised.Eta, kept, advised.Warnings())
	}
}

func TestWarningsAreBounded(t *testing.T) {
	var text string
	for i := range 2 * maxWarnings {
		text += fmt.Sprintf("radios.r%d = {q = 0.5, r = 0.9, users = %d}\n", i, 10+i)
	}
	if warnings := load(t, "f.toml", text).Warnings(); len(warnings) != maxWarnings+1 {
		t.Errorf("got %d warnings", len(warnings))
	}
}

func TestADropInWithAWrongEndingIsWarnedOf(t *testing.T) {
	c := load(t, "f.toml", "#", "conf.d/README", "", "conf.d/eta\x1b.tml", "eta = 0.01")
	if warnings := c.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], `conf.d/eta\x1b.tml is not read`) {
		t.Errorf("got %q", warnings)
	}
}

func TestFilesThatOthersMayChangeLoadWithAWarning(t *testing.T) {
	for _, name := range []string{"f.toml", "conf.d", "conf.d/a.toml"} {
		path := write(t, "f.toml", "#", "conf.d/a.toml", "eta = 0.03")
		must(t, os.Chmod(filepath.Join(filepath.Dir(path), name), 0o757))
		c, err := Load(path)
		must(t, err)
		if warnings := c.Warnings(); c.Eta != 0.03 || len(warnings) != 1 || !strings.Contains(warnings[0], name+" may be changed by any user") {
			t.Errorf("%s: eta = %v, with %q", name, c.Eta, warnings)
		}
	}
}

func TestWhoIsTrustedWithAFile(t *testing.T) {
	me, myGroup := uint32(os.Geteuid()), uint32(os.Getegid())
	for _, c := range []struct {
		mode     fs.FileMode
		uid, gid uint32
		want     string
	}{
		{0o664, 0, 0, ""},
		{0o640, 0, myGroup + 1, ""},
		{0o664, me, myGroup, ""},
		{0o664, 0, myGroup + 1, "chmod g-w"},
		{0o444, me + 1, 0, "chown root"},
	} {
		if got := accessHazard(c.mode, c.uid, c.gid); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

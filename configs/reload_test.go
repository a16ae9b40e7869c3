package configs

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// reload loads a main file and a drop-in, then loads them again as they are after an edit.
func reload(t *testing.T, before, after [2]string) (Config, error) {
	t.Helper()
	path := write(t, "f.toml", before[0], "conf.d/a.toml", before[1])
	running, err := Load(path)
	must(t, err)
	must(t, os.WriteFile(path, []byte(after[0]), 0o644))
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "conf.d/a.toml"), []byte(after[1]), 0o644))
	next, err := Load(path)
	if err != nil {
		return next, err
	}
	return next, next.MayReplace(running)
}

func TestASafeguardMayLoosenButNotVanish(t *testing.T) {
	type files = [2]string
	for _, c := range []struct {
		before, after files
		refusal       string
	}{
		{files{"eta = 0.01"}, files{""}, "has become empty"},
		{files{"eta = 0.01"}, files{"# eta"}, "f.toml:1, as when a file is cut short, which would loosen it to 0.02 (the default)"},
		{files{"eta = 0.01", "p2 = 3"}, files{"p1 = true", "p2 = 3"}, "eta = 0.01 has vanished"},
		{files{"eta = 0.02", "eta = 0.01"}, files{"\neta = 0.02"}, "a.toml:1"},
		{files{"radios.a.eta = 0.01"}, files{"[radios.a]"}, "write radios.a.eta = 0.02 there"},
		{files{"radios.a.eta = 0.01"}, files{"eta = 0.03"}, "radios.a.eta = 0.01 has vanished"},
		{files{"sensing.miss = 0.01"}, files{"sensing.miss = 0.0"}, "the file ends within sensing.miss = 0.01"},
		{files{"mode = listen"}, files{"#"}, `write mode = "transmit" there`},
		{files{"#", "radios.a.mode = listen"}, files{"#"}, `radios.a.mode = "listen" has vanished`},
		{files{"sensing.miss = 0.01"}, files{"#"}, "sensing.miss = 0.01 has vanished"},
		{files{"fail_closed.over_limit = true"}, files{"[fail_closed]"}, "write fail_closed.over_limit = false"},
		{files{"fail_closed.no_primary = true"}, files{"[fail_closed]"}, "write fail_closed.no_primary = false"},

		{files{"eta = 0.01"}, files{"eta = 0.03"}, ""},
		{files{"sensing.miss = 0.01"}, files{"sensing.miss = 0\n"}, ""},
		{files{"eta = 0.03"}, files{"#"}, ""},
		{files{"eta = 0.02"}, files{"#"}, ""},
		{files{"#"}, files{"eta = 0.03"}, ""},
		{files{"eta = 0.01"}, files{"#", "eta = 0.03"}, ""},
		{files{"eta = 0.02", "eta = 0.01"}, files{"eta = 0.03"}, ""},
		{files{"eta = 0.01"}, files{"eta = 0.01\nradios.a.eta = 0.03"}, ""},
		{files{"eta = 0.01\nradios.a.p2 = 3"}, files{"eta = 0.03"}, ""},
		{files{"mode = listen"}, files{"mode = transmit"}, ""},
	} {
		t.Run(c.before[0]+" to "+c.after[0], func(t *testing.T) {
			_, err := reload(t, c.before, c.after)
			if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("got %v, want %q", err, c.refusal)
			}
		})
	}
}

func TestAFileCutAtAnyByteLoosensNothing(t *testing.T) {
	const text = "# site\ntheta = 0.2\neta = 0.015\n[fail_closed]\nno_primary = true\n[radios.a]\nmode = 'listen'\neta = 0.5%\n"
	for end := range len(text) {
		c, err := reload(t, [2]string{text}, [2]string{text[:end]})
		if a := c.For("a"); err == nil && (c.Eta > 0.015 || !c.SilentWithoutPrimary || !a.Listen || a.Eta > 0.005) {
			t.Errorf("accepted %q", text[:end])
		}
	}
}

func TestNeedsRestart(t *testing.T) {
	if keys := sample().NeedsRestart(Default()); keys != nil {
		t.Errorf("live settings need a restart: %v", keys)
	}
	moved := load(t, "f.toml", "runtime_dir = '/a'\nstate_dir = '/b'")
	if keys := moved.NeedsRestart(Default()); !slices.Equal(keys, []string{"runtime_dir", "state_dir"}) {
		t.Errorf("got %v", keys)
	}
}

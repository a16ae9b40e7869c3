//go:build sdr

package sdr

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

// The prefix is ~/.local, the one place that Python searches and that a test may write.
func TestInstalledTreeWorksWithoutTheCheckout(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	prefix := filepath.Join(home, ".local")
	examples := prefix + "/share/slotgate/examples/gnuradio"
	asUser := func(name string, args ...string) *testkit.Process {
		cmd := exec.Command(name, args...)
		cmd.Dir = home
		cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "PYTHON") })
		cmd.Env = append(cmd.Env, "HOME="+home, "GRC_BLOCKS_PATH="+prefix+"/share/gnuradio/grc/blocks")
		return testkit.Start(t, cmd)
	}
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	runMake := func(targets ...string) {
		succeed(t, asUser("make", append(targets, "-C", checkout, "DESTDIR=", "PREFIX="+prefix, "PYTHON="+interpreter)...))
	}

	runMake("install-gnuradio", "install-python-path")
	succeed(t, asUser("grcc", "-o", home, examples+"/uhd_node.grc"))
	d := startDaemon(t, "")
	got := finish(t, asUser(interpreter, examples+"/iq_channel", "--json", "--runtime-dir", d.RuntimeDir, "--slots", "200", "--wait-for-grants"))
	if got.Delivered == 0 {
		t.Errorf("the installed example delivered nothing: %+v", got)
	}

	runMake("uninstall-gnuradio")
	err = filepath.WalkDir(prefix, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && strings.Contains(entry.Name(), "slotgate") {
			t.Errorf("uninstall left %s", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"slotgate/internal/ops/status"
)

// Daemon is a real daemon process with directories of its own. Its log is in Stderr.
type Daemon struct {
	*Process
	RuntimeDir, StateDir, ConfigFile string

	t       testing.TB
	options []func(*exec.Cmd) // for every start
}

// SeedVariable names the seed of a daemon that was built with the tag "seeded".
const SeedVariable = "SLOTGATE_TEST_SEED"

// Seeded makes a Command run SeededBinary, with this seed.
func Seeded(t testing.TB, seed uint64) func(*exec.Cmd) {
	return func(cmd *exec.Cmd) {
		t.Helper()
		cmd.Path = SeededBinary(t)
		cmd.Env = append(cmd.Env, fmt.Sprint(SeedVariable, "=", seed))
	}
}

// StartSeededDaemon is StartDaemon with draws that follow from the seed and each radio's name, also after a restart.
func StartSeededDaemon(t testing.TB, config string, seed uint64) *Daemon {
	t.Helper()
	d := NewDaemon(t, config)
	d.options = append(d.options, Seeded(t, seed))
	d.Start()
	return d
}

// StartDaemon runs a daemon on a TOML config, and returns once it is ready.
func StartDaemon(t testing.TB, config string) *Daemon {
	t.Helper()
	d := NewDaemon(t, config)
	d.Start()
	return d
}

// NewDaemon prepares a daemon's files, but does not start it.
func NewDaemon(t testing.TB, config string) *Daemon {
	t.Helper()
	dir := t.TempDir()
	d := &Daemon{
		t: t, RuntimeDir: filepath.Join(dir, "run"), StateDir: filepath.Join(dir, "state"),
		ConfigFile: filepath.Join(dir, "slotgate.toml"),
	}
	d.WriteConfig(config)
	return d
}

// Start runs the daemon, again if it has ended, and returns once it is ready.
// Each option may change the command first.
func (d *Daemon) Start(options ...func(*exec.Cmd)) {
	d.t.Helper()
	cmd := Command(d.t, "run", "--config", d.ConfigFile, "--runtime-dir", d.RuntimeDir, "--state-dir", d.StateDir, "--no-kernel")
	for _, option := range slices.Concat(d.options, options) {
		option(cmd)
	}
	d.Process = Start(d.t, cmd)
	Eventually(d.t, "the daemon is ready", func() bool {
		select {
		case <-d.exited:
			d.t.Fatalf("the daemon ended:\n%s", &d.Stderr)
		default:
		}
		_, err := status.Fetch(d.t.Context(), d.RuntimeDir)
		return err == nil
	})
}

// WriteConfig replaces the config file, as an editor would.
func (d *Daemon) WriteConfig(config string) {
	d.t.Helper()
	if err := os.WriteFile(d.ConfigFile+".new", []byte(config), 0o644); err != nil {
		d.t.Fatal(err)
	}
	if err := os.Rename(d.ConfigFile+".new", d.ConfigFile); err != nil {
		d.t.Fatal(err)
	}
}

// Status returns the daemon's present state.
func (d *Daemon) Status() status.Snapshot {
	d.t.Helper()
	snapshot, err := status.Fetch(d.t.Context(), d.RuntimeDir)
	if err != nil {
		d.t.Fatal(err)
	}
	return snapshot
}

// Emulate starts "slotgate emulate" against this daemon.
func (d *Daemon) Emulate(args ...string) *Process {
	d.t.Helper()
	return Start(d.t, Command(d.t, append([]string{"emulate", "--runtime-dir", d.RuntimeDir}, args...)...))
}

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

func TestReloadAppliesAGoodFileAndFailsOnABadOne(t *testing.T) {
	t.Parallel()
	d := startWithRadios(t, "eta = 0.02", "emu")
	reload := func(config string, wantEta float64) finished {
		t.Helper()
		d.WriteConfig(config)
		result := runToEnd(t, "reload", "--runtime-dir", d.RuntimeDir)
		radios := d.Status().Radios
		if len(radios) == 0 {
			t.Fatal("the radios have gone")
		}
		for _, r := range radios {
			if r.Policy.Eta != wantEta || r.Predicted.Pc > wantEta {
				t.Errorf("after %q, %s has %+v and P_c %v", config, r.Name, r.Policy, r.Predicted.Pc)
			}
		}
		return result
	}
	reload("eta = 0.01", 0.01).printed("reloaded " + d.ConfigFile)
	reload("eta = 2", 0.01).refused("old settings stay", "slotgate.toml:1: eta = 2", "above 0 and below 1")
	runToEnd(t, "status", "--runtime-dir", d.RuntimeDir).printed("2 reloads", "the last reload was refused")
	reload("eta = 0.005", 0.005).printed("reloaded")
}

func TestReloadFindsADaemonWhoseRuntimeDirHasMoved(t *testing.T) {
	t.Parallel()
	d, serviceDir := testkit.NewDaemon(t, ""), t.TempDir()
	moveTo := func(dir string) { d.WriteConfig(fmt.Sprintf("runtime_dir = %q\n", dir)) }
	moveTo(d.RuntimeDir)
	d.Start(func(cmd *exec.Cmd) {
		cmd.Args = []string{cmd.Args[0], "run", "--config", d.ConfigFile, "--state-dir", d.StateDir, "--no-kernel"}
		cmd.Env = append(cmd.Env, "RUNTIME_DIRECTORY="+serviceDir)
	})
	reload := func() finished { // as ExecReload runs it
		cmd := testkit.Command(t, "reload")
		cmd.Env = append(cmd.Env, "RUNTIME_DIRECTORY="+serviceDir, fmt.Sprint("MAINPID=", d.Pid))
		return awaitEnd(t, testkit.Start(t, cmd))
	}
	moveTo(d.RuntimeDir + "-2")
	reload().printed("restart the daemon to apply runtime_dir")
	d.WriteConfig("eta = 2")
	reload().refused("old settings stay")
	runToEnd(t, "status", "--runtime-dir", d.RuntimeDir).printed("restart the daemon to apply runtime_dir")
	moveTo(d.RuntimeDir + "/")
	if text := reload().printed("reloaded").stdout; strings.Contains(text, "restart") {
		t.Errorf("with the directory as it was: %s", text)
	}
}

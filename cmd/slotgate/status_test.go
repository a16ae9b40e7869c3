package main

import (
	"encoding/json"
	"strings"
	"syscall"
	"testing"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

// startWithRadios returns a daemon that has heard from three emulated radios, named prefix and 0 to 2.
func startWithRadios(t *testing.T, config, prefix string) *testkit.Daemon {
	t.Helper()
	d := testkit.StartDaemon(t, config)
	d.Emulate("--users", "3", "--slot", "10ms", "--lookahead", "200", "--name", prefix)
	testkit.Eventually(t, "three radios have policies and slots", func() bool {
		ready := 0
		for _, r := range d.Status().Radios {
			if r.Policy != nil && len(r.Timeline) > 0 {
				ready++
			}
		}
		return ready == 3
	})
	return d
}

func awaitOutput(t *testing.T, output *testkit.Output, text string) {
	t.Helper()
	seen := len(output.String())
	testkit.Eventually(t, "there is "+text, func() bool { return strings.Contains(output.String()[seen:], text) })
}

func TestStatusShowsARealDaemon(t *testing.T) {
	t.Parallel()
	const prefix = `無線 "%s"`
	d := startWithRadios(t, "users = 3\nradios.'"+prefix+"1'.theta = 0.25", prefix)
	run := func(args ...string) finished {
		return runToEnd(t, append([]string{"status", "--runtime-dir", d.RuntimeDir}, args...)...)
	}
	run().printed("3 attached", "RADIO", prefix+"0", prefix+"2")
	if text := run(prefix+"1").printed("θ 0.25", "N 3 (set)", "predicted", "verdict", "limit η 2%", " late", "latest").stdout; strings.Contains(text, prefix+"0") {
		t.Errorf("shows another radio:\n%s", text)
	}
	run("wlan9").refused(`no radio named "wlan9"`)
	run("--watch", "--interval", "1ms").refused("100ms or more")
	runToEnd(t, "__complete", "status", "--runtime-dir", d.RuntimeDir, "").printed(prefix + "2\n")

	var s status.Snapshot
	run("--json").decode(&s)
	if s.PID != d.Pid || len(s.Radios) != 3 || s.Radios[1].Policy.Theta != 0.25 || s.Radios[1].Slots.Total() == 0 {
		t.Errorf("got %+v", s)
	}
}

func TestWithNoDaemonClientsSayHowToStartOne(t *testing.T) {
	dir := t.TempDir()
	for _, args := range [][]string{{"status"}, {"status", "--json"}, {"status", "--watch"}, {"reload"}} {
		cmd := testkit.Command(t, args...)
		cmd.Env = append(cmd.Env, "SLOTGATE_RUNTIME_DIR="+dir)
		awaitEnd(t, testkit.Start(t, cmd)).refused("no daemon is running in "+dir, "systemctl start slotgate")
	}
}

func TestStatusGivesUpOnAFrozenDaemon(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, "eta = 0.02")
	d.Freeze()
	runToEnd(t, "status", "--runtime-dir", d.RuntimeDir).refused("does not answer")
}

func TestAWatchOutlastsAFreezeAndARestart(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, "eta = 0.02")
	watch := func(flags ...string) *testkit.Process {
		args := append([]string{"status", "--runtime-dir", d.RuntimeDir, "--watch", "--interval", "100ms"}, flags...)
		return testkit.Start(t, testkit.Command(t, args...))
	}
	text, stream := watch(), watch("--json")
	bothShowTheDaemon := func() {
		awaitOutput(t, &text.Stdout, "No radio is attached")
		awaitOutput(t, &stream.Stdout, `"radios":[]`)
	}
	bothShowTheDaemon()
	d.Freeze()
	awaitOutput(t, &text.Stdout, " answer")
	if !strings.Contains(text.Stdout.String(), "WAITING  the daemon is slow to answer") {
		t.Errorf("old figures stayed up:\n%s", &text.Stdout)
	}
	d.Signal(syscall.SIGCONT)
	bothShowTheDaemon()
	d.Kill()
	awaitOutput(t, &text.Stdout, "no daemon is running")
	awaitOutput(t, &stream.Stderr, "no daemon is running")
	d.Start()
	bothShowTheDaemon()

	text.Stop()
	stream.Stop()
	for line := range strings.Lines(stream.Stdout.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %q", line)
		}
	}
}

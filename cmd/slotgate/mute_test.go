package main

import (
	"strings"
	"syscall"
	"testing"

	"slotgate/internal/testrig/testkit"
)

func TestMuteAndUnmuteShowInTheStatus(t *testing.T) {
	t.Parallel()
	d := startWithRadios(t, "eta = 0.02", "emu")
	run := func(args ...string) finished { return runToEnd(t, append(args, "--runtime-dir", d.RuntimeDir)...) }
	run("mute", "emu1").printed("muted emu1")
	run("status", "--check", "emu1").printed("SLOTGATE OK: 1 muted. emu1: ", "slotgate unmute")
	run("mute", "wlan9").refused(`no radio named "wlan9"`)
	run("mute").printed("muted all radios")
	run("unmute", "emu0").printed("unmuted emu0")
	run("status").printed("2 muted", "all radios but emu0")
	for _, args := range [][]string{{"wlan9"}, {"--json"}, {"--jsno"}} {
		check := testkit.Start(t, testkit.Command(t, append([]string{"status", "--check", "--runtime-dir", d.RuntimeDir}, args...)...))
		if code := check.Wait(); code != 3 || !strings.HasPrefix(check.Stdout.String(), "SLOTGATE UNKNOWN: ") {
			t.Errorf("%v exited with %d: %s", args, code, &check.Stdout)
		}
	}
}

func TestRecordEndsAtAnInterruptOrWithItsRadio(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, "mode = 'listen'")
	driver := d.Emulate("--users", "1", "--slot", "5ms", "--lookahead", "1000")
	testkit.Eventually(t, "the radio attaches", func() bool { return len(d.Status().Radios) == 1 })
	record := func() *testkit.Process {
		p := testkit.Start(t, testkit.Command(t, "record", "emu0", "--runtime-dir", d.RuntimeDir))
		testkit.Eventually(t, "it records", func() bool { return strings.Contains(p.Stdout.String(), "duration_s\n") })
		return p
	}
	runToEnd(t, "record", "wlan9", "--runtime-dir", d.RuntimeDir).refused(`no radio named "wlan9"`)
	runToEnd(t, "record").refused("name the one radio")
	first, second := record(), record()
	first.Signal(syscall.SIGINT)
	awaitEnd(t, first).printed("# slot_s: 0.005\n")
	driver.Stop()
	if code := second.Wait(); code != 1 || !strings.Contains(second.Stderr.String(), "has detached") {
		t.Errorf("it exited with %d: %s", code, &second.Stderr)
	}
}

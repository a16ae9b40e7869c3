package emulator_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"slotgate/internal/lab/emulator"
	"slotgate/internal/testrig/testkit"
)

// declaredPrimary spares a short run the cautious prior, under which a radio may not send at all.
const declaredPrimary = "primary = {t_pac = 50, t_int = 100}"

func readTrace(t *testing.T, path string) [][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || strings.Join(rows[0], ",") != "slot,monotonic_ns,holder,radios" {
		t.Fatalf("%v in %.100q", err, text)
	}
	return rows[1:]
}

func TestTheTraceAddsUpToTheFigures(t *testing.T) {
	t.Parallel()
	d, path := testkit.StartDaemon(t, "users = 4\n"+declaredPrimary), filepath.Join(t.TempDir(), "trace.csv")
	// A recording sets the number of slots, which a duration would leave to the host's load.
	primary := filepath.Join(t.TempDir(), "primary.csv")
	if err := os.WriteFile(primary, []byte("start_ms,end_ms\n0,5\n300,350\n590,600\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var got emulator.Result
	d.Emulate("--json", "--users", "2", "--users-at", "100:4,200:3", "--per-link", "2", "--recording", primary, "--trace", path).Decode(&got)

	rows := readTrace(t, path)
	var successes, radioSlots, late uint64
	for _, row := range rows {
		if row[2] == "secondary" {
			successes++
		}
		for _, mark := range row[3] {
			if radioSlots++; mark <= 'Z' {
				late++
			}
		}
	}
	if len(rows) != 600 || got.Slots != 600 || radioSlots != got.RadioSlots || late != got.Late || successes == 0 || got.Cs != float64(successes)/float64(len(rows)) {
		t.Errorf("the trace has %d slots, %d radio-slots, %d late and %d successes; the figures are %+v", len(rows), radioSlots, late, successes, got)
	}
	for slot, want := range map[int]int{99: 2, 100: 4, 200: 3} {
		if slot >= len(rows) || len(rows[slot][3]) != want {
			t.Errorf("slot %d of %d does not have %d radios", slot, len(rows), want)
		}
	}
}

func TestItRidesOutTheDaemonsAbsenceAndSaysSo(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, "users = 2\n"+declaredPrimary)
	e := d.Emulate("--users", "2")
	playing := func() bool {
		radios := d.Status().Radios
		return len(radios) == 2 && radios[0].Slots.Success > 0
	}
	testkit.Eventually(t, "the radios transmit", playing)
	d.Stop()
	testkit.Eventually(t, "the emulator tells of it", func() bool { return strings.Contains(e.Stdout.String(), "silent: no daemon answers") })
	d.Start()
	testkit.Eventually(t, "the radios transmit again", playing)
	if e.Stop(); !strings.Contains(e.Stdout.String(), "radio-slots had no grant") {
		t.Errorf("no figures at the end:\n%s", &e.Stdout)
	}
}

func TestItFailsWithTheCause(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, "#")
	d.Emulate("--users", "1", "--name", "taken")
	testkit.Eventually(t, "the first is attached", func() bool { return len(d.Status().Radios) == 1 })
	for want, args := range map[string][]string{
		"systemctl start slotgate": {"--runtime-dir", t.TempDir()},
		"choose another name":      {"--name", "taken"},
		"cannot write the trace":   {"--trace", t.TempDir()},
		"trace is incomplete":      {"--trace", "/dev/full", "--duration", "10ms", "--name", "full"},
		"use 1 to 100":             {"--per-link", "101"},
		`\x1b`:                     {"--name", "\x1b[2J"},
	} {
		if e := d.Emulate(args...); e.Wait() == 0 || !strings.Contains(e.Stderr.String(), want) {
			t.Errorf("%q: got %q, want %q", args, &e.Stderr, want)
		}
	}
}

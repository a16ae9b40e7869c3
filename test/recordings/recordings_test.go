//go:build recordings

// Package recordings plays a folder of recordings through the real daemon, and prints what its radios got.
package recordings

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
	"slotgate/internal/testrig/testkit"
)

const (
	radios = 5
	eta    = 0.02
)

var (
	dir         = flag.String("dir", "", "a folder of recordings; synthetic ones if empty")
	patterns    = flag.String("files", "*", "patterns in the folder, with spaces between; PATTERN@5ms sets the slot")
	driverNames = flag.String("drivers", "own,common,forecast", "the table's columns")
	mostSlots   = flag.Uint64("slots", 1_500_000, "the most slots to play of each recording")
	lookahead   = flag.Int("lookahead", 8, "slots that each grant covers")
	seed        = flag.Uint64("seed", 1, "of the daemon's draws")
)

// driver is what the radios tell the daemon.
type driver struct {
	name, heading        string
	commonSlots, sources bool
}

var drivers = []driver{
	{"own", "Own slot numbers", false, false},
	{"common", "`COMMON_SLOTS`", true, false},
	{"forecast", "Forecast", true, true},
}

func chosenDrivers(t *testing.T) (chosen []driver) {
	t.Helper()
	for name := range strings.SplitSeq(*driverNames, ",") {
		i := slices.IndexFunc(drivers, func(d driver) bool { return d.name == name })
		if i < 0 {
			t.Fatalf("%q is not a driver; give own, common or forecast", name)
		}
		chosen = append(chosen, drivers[i])
	}
	return chosen
}

// The daemon is seeded and in lockstep, so a run replays exactly.
func TestEveryRecordingIsWithinEta(t *testing.T) {
	folder := *dir
	if folder == "" {
		folder = writeSynthetic(t)
	}
	results := table{drivers: chosenDrivers(t), rows: readFolder(t, folder, *patterns)}
	t.Run("play", func(t *testing.T) {
		for i := range results.rows {
			row := &results.rows[i]
			row.results = make([]channel.Result, len(results.drivers))
			for j, d := range results.drivers {
				t.Run(row.name+"/"+d.name, func(t *testing.T) {
					t.Parallel()
					row.results[j] = play(t, row.recording, d)
					judge(t, row.results[j])
				})
			}
		}
	})
	fmt.Print("\n", results, "\n")
	if *dir == "" && *patterns == "*" && slices.Equal(results.drivers, drivers) {
		// This shows that each column's driver reaches the daemon.
		if beacon := results.rows[0].results; beacon[2].Ps < 5*beacon[1].Ps || beacon[0].Metrics == beacon[1].Metrics {
			t.Error("under a beacon, a forecast should give five times the throughput, and common slots should make a difference")
		}
	}
}

func play(t *testing.T, primary *recording.Recording, d driver) channel.Result {
	t.Helper()
	daemon := testkit.StartSeededDaemon(t, fmt.Sprintf("eta = %g\n", eta), *seed)
	air := testkit.NewLockstep(t, daemon.RuntimeDir, channel.Config{Users: radios, Traffic: channel.Traffic{Bursts: primary}})
	// The radios keep the rig's short slot, which lets them report at full speed. Users count only in slots.
	air.Radio.Lookahead, air.Radio.CommonSlots, air.Radio.Sources = *lookahead, d.commonSlots, d.sources
	air.Play(int(min(primary.Counts().Slots, *mostSlots)))
	if attached := strings.Count(daemon.Stderr.String(), ": attached"); attached > radios {
		t.Logf("the host stalled and radios attached again, so this run will not replay")
	}
	return air.Result()
}

func judge(t *testing.T, r channel.Result) {
	t.Helper()
	if !r.Within(eta) {
		t.Errorf("%d of the primary's %d attempts collided, and η allows %.0f", r.Collisions, r.Attempts, r.Allowed(eta))
	}
	if r.Ps == 0 {
		t.Error("the radios sent nothing")
	}
}

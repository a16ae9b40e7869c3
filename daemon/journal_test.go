package daemon

import (
	"log/slog"
	"testing"

	"slotgate/internal/secondary"
)

func TestOnlyALargeMoveOfThePolicyIsAnnounced(t *testing.T) {
	j := newPlanJournal()
	j.untold = 1
	announced := func(cause secondary.Cause, q float64) bool {
		plan := &adoptedPlan{Plan: secondary.Plan{Cause: cause}}
		plan.Solution.Q = q
		event, due := j.due(plan, true)
		return due && event.Level == slog.LevelInfo
	}
	count := func(qs ...float64) (n int) {
		for range 100 {
			for _, q := range qs {
				if announced(secondary.CauseUsers, q) {
					n++
				}
			}
		}
		return n
	}
	if first, wavering, moved := count(0.1), count(0.07, 0.15), count(0.21); first != 1 || wavering != 0 || moved != 1 {
		t.Errorf("%d entries at first, %d as q wavers, and %d once it has doubled", first, wavering, moved)
	}
	if swinging := count(0.01, 0.5); swinging != 4 || !announced(secondary.CauseSettings, 0.5) {
		t.Errorf("%d more entries as q swings, or none for a reload", swinging)
	}
}

package secondary_test

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

const beaconPeriod = 50

// station is a user alone with a beacon, at a look-ahead of 8.
type station struct {
	*secondary.User
	sourced    bool
	slot       uint64
	gate       nlbridge.Gate
	grant      nlbridge.Grant
	outcomes   [8]histories.Outcome
	sources    [8]byte
	sent, hits int
}

func newStation(t *testing.T, change func(*secondary.Settings), commonSlots, sourced bool) *station {
	t.Helper()
	settings := secondary.Settings(configs.Default().Settings)
	if change != nil {
		change(&settings)
	}
	s := &station{User: secondary.New(settings, commonSlots, [32]byte{1}), sourced: sourced}
	s.gate.Reset(0)
	replan(t, s.User)
	return s
}

func (s *station) playGrant() {
	first := s.slot
	s.Grant((*secondary.Grant)(&s.grant), first, len(s.outcomes))
	_ = s.gate.Accept(&s.grant) // a refusal shows as silence
	for i := range s.outcomes {
		outcome, beacon := histories.Idle, s.slot%beaconPeriod == 0
		switch sends := s.gate.Decide(s.slot) == nlbridge.Transmit; {
		case sends && beacon:
			outcome, s.hits = histories.Failure, s.hits+1
		case sends:
			outcome, s.sent = histories.Success, s.sent+1
		case beacon:
			outcome = histories.Busy
		}
		s.gate.Record(s.slot, outcome)
		s.outcomes[i], s.slot = outcome, s.slot+1
	}
	if s.sourced {
		s.Report(first, s.outcomes[:], s.sources[:])
	} else {
		s.Report(first, s.outcomes[:], nil)
	}
}

func (s *station) play(t *testing.T, slots int) {
	t.Helper()
	s.sent, s.hits = 0, 0
	for range slots / len(s.outcomes) {
		s.playGrant()
		replan(t, s.User)
	}
}

func TestAForecastFillsTheGapsAndAllocatesNothing(t *testing.T) {
	s := newStation(t, nil, true, true)
	s.play(t, 20_000)
	if f := s.Forecast(); !f.InUse || math.Abs(f.Periods[0]-beaconPeriod) > 0.1 || s.sent < 12_000 || s.hits > 8 {
		t.Errorf("%+v, with %d successes and %d collisions", f, s.sent, s.hits)
	}
	if e := s.Evidence(); math.Abs(e.Pc-float64(s.hits)/400) > e.PcError {
		t.Errorf("%+v does not cover %d collisions in 400", e, s.hits)
	}
	if n := testing.AllocsPerRun(1, func() {
		for range 1000 {
			s.playGrant()
			s.Forecast()
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestWhereNoForecastIsAllowedGrantsAreAsWithoutSources(t *testing.T) {
	for name, change := range map[string]func(*secondary.Settings){
		"off":      func(s *secondary.Settings) { s.NoForecast = true },
		"declared": func(s *secondary.Settings) { s.TPac, s.TInt = 1, beaconPeriod },
		"pinned":   func(s *secondary.Settings) { s.Fixed, s.Q, s.R = true, 0.01, 0.1 },
		"own":      nil,
	} {
		with, without := newStation(t, change, change != nil, true), newStation(t, change, change != nil, false)
		for range 2000 {
			with.play(t, 8)
			if without.play(t, 8); !bytes.Equal(with.grant.Masks, without.grant.Masks) || with.Forecast() != (secondary.Forecast{}) {
				t.Fatalf("%s: slot %d differs, with %+v", name, with.slot, with.Forecast())
			}
		}
	}
}

func TestAForecastStopsWhenItMust(t *testing.T) {
	off := secondary.Settings(configs.Default().Settings)
	off.NoForecast = true
	for name, stop := range map[string]func(*station){
		"reloaded":   func(s *station) { s.Configure(off) },
		"no sources": func(s *station) { s.sourced = false },
		"muted":      func(s *station) { s.Mute(true) },
	} {
		s := newStation(t, nil, true, true)
		s.play(t, 10_000)
		before := s.sent
		stop(s)
		if s.play(t, 10_000); before < 5000 || s.sent > 1000 {
			t.Errorf("%s: %d successes before, and %d after", name, before, s.sent)
		}
	}
}

func TestPeriodsSurviveARestartButOpenNothing(t *testing.T) {
	old, fresh := newStation(t, nil, true, true), newStation(t, nil, true, true)
	old.play(t, 10_000)
	text, err := json.Marshal(old.Learned())
	if err != nil {
		t.Fatal(err)
	}
	var learned secondary.Learned
	if err := json.Unmarshal(text, &learned); err != nil {
		t.Fatal(err)
	}
	if err := fresh.Restore(learned); err != nil {
		t.Fatal(err)
	}
	fresh.play(t, 8)
	if f := fresh.Forecast(); f.InUse || math.Abs(f.Periods[0]-beaconPeriod) > 0.1 {
		t.Errorf("%+v", f)
	}
	if learned.Periods[1] = -1; fresh.Restore(learned) == nil {
		t.Error("a negative period was taken")
	}
}

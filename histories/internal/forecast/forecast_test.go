package forecast_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"

	"slotgate/histories"
	"slotgate/histories/internal/forecast"
	"slotgate/internal/lab/channel"
)

var setup = forecast.Setup{Eta: 0.02, Theta: 0.1}

// listen plays a primary to a radio that never transmits.
func listen(f *forecast.Forecaster, from uint64, bursts channel.Bursts, n int) (slot uint64) {
	next := bursts.Play(rand.New(rand.NewPCG(1, 2)))
	for slot = from; n > 0; n-- {
		gap, length := next()
		for i := range gap + length {
			outcome := histories.Idle
			if i >= gap {
				outcome = histories.Busy
			}
			f.Observe(slot, outcome, false)
			slot++
		}
	}
	return slot
}

func checkPeriods(t *testing.T, got, want forecast.Periods) {
	t.Helper()
	for i := range got {
		if math.Abs(got[i]-want[i]) > 0.002*want[i] {
			t.Fatalf("periods %v, want %v", got, want)
		}
	}
}

func TestFindsPeriods(t *testing.T) {
	for name, c := range map[string]struct {
		bursts channel.Bursts
		n      int
		want   forecast.Periods
		inUse  bool
	}{
		"short":      {channel.Clocks{{Period: 5, Length: 1}}, 30, forecast.Periods{5}, true},
		"fractional": {channel.Clocks{{Period: 204.8, Length: 0.9}}, 30, forecast.Periods{204.8}, true},
		"long":       {channel.Clocks{{Period: 20_000, Length: 2}}, 30, forecast.Periods{20_000}, true},
		"two": {
			channel.Clocks{{Period: 200, Length: 2, Jitter: 2}, {Period: 317.3, Length: 1, Jitter: 3}},
			500, forecast.Periods{200, 317.3}, true,
		},
		"clumps": {channel.Clumps{Random: channel.Random{Length: 2, Gap: 8}, Size: 10, Pause: 1000}, 1000, forecast.Periods{}, true},
		"random": {channel.Random{Length: 2, Gap: 50}, 5000, forecast.Periods{}, false},
	} {
		t.Run(name, func(t *testing.T) {
			f := forecast.New(setup)
			listen(f, 1<<40, c.bursts, c.n)
			checkPeriods(t, f.Periods(), c.want)
			if f.InUse() != c.inUse {
				t.Errorf("in use: %v", f.InUse())
			}
		})
	}
}

func TestClosesTheSlotsThatAreDue(t *testing.T) {
	f := forecast.New(setup)
	f.Lookahead(64)
	next := listen(f, 0, channel.Clocks{{Period: 50, Length: 1}}, 200)
	kept := 0
	for slot := next; slot < next+49; slot++ {
		if f.Grant(slot).Keep {
			kept++
		}
	}
	if due := f.Grant(next + 49); due.Start || due.Keep || kept < 35 {
		t.Errorf("%+v in the primary's slot, and %d of the 49 before it open", due, kept)
	}
}

func TestAFewSurprisesCloseEverySlot(t *testing.T) {
	f := forecast.New(setup)
	f.Lookahead(64)
	next := listen(f, 0, channel.Clocks{{Period: 500, Length: 1}}, 500)
	open := func() (slots int) {
		for ahead := range uint64(64) {
			if f.Grant(next + ahead).Keep {
				slots++
			}
		}
		return slots
	}
	before := open()
	next = listen(f, next+64, channel.Random{Length: 1, Gap: 100}, 4)
	if after := open(); before < 40 || after > 0 {
		t.Errorf("of 64 slots, %d were open before and %d after", before, after)
	}
}

func TestForgetsATimetable(t *testing.T) {
	f := forecast.New(setup)
	next := listen(f, 0, channel.Clocks{{Period: 70, Length: 1}}, 300)
	next = listen(f, next, channel.Clocks{{Period: 111, Length: 1}}, 100)
	checkPeriods(t, f.Periods(), forecast.Periods{111})
	if listen(f, next, channel.Random{Length: 1, Gap: 100}, 5000); f.InUse() {
		t.Error("still in use on random arrivals")
	}
}

func TestRestoresPeriodsButOpensNothing(t *testing.T) {
	f, saved := forecast.New(setup), forecast.Periods{204.8, 333}
	f.Restore(saved)
	f.Restore(forecast.Periods{math.NaN(), -1, math.Inf(1)})
	checkPeriods(t, f.Periods(), saved)
	if f.InUse() {
		t.Error("in use before any burst was heard")
	}
}

func TestPeersFramesAreNotThePrimary(t *testing.T) {
	f := forecast.New(setup)
	for slot := range uint64(5000) {
		f.Observe(slot, [...]histories.Outcome{histories.Busy, histories.Idle}[min(slot%50, 1)], true)
	}
	if f.InUse() || f.Count().Attempts != 0 {
		t.Errorf("in use: %v, with %+v", f.InUse(), f.Count())
	}
}

func TestSize(t *testing.T) {
	if size := unsafe.Sizeof(forecast.Forecaster{}); size > 90<<10 {
		t.Errorf("a forecaster takes %d bytes", size)
	}
}

func FuzzObserve(f *testing.F) {
	f.Add([]byte{0, 0, 1, 0, 2, 3, 1, 9, 4, 255, 1, 1, 0})
	f.Fuzz(func(t *testing.T, script []byte) {
		forecaster, slot := forecast.New(setup), uint64(0)
		for range 200 {
			for _, b := range script {
				slot += 1 << (b >> 4 / 15 * 40)
				forecaster.Observe(slot, histories.Outcome(b&7), b&8 != 0)
				if forecaster.InUse() {
					forecaster.Grant(slot + 1)
				}
			}
		}
		c, periods := forecaster.Count(), forecaster.Periods()
		for _, x := range append(periods[:], c.Attempts, c.Pc, c.PcError, forecaster.Q()) {
			if !(x >= 0) || math.IsInf(x, 0) {
				t.Fatalf("%+v, periods %v, q %v", c, periods, forecaster.Q())
			}
		}
	})
}

func BenchmarkSlot(b *testing.B) {
	f := forecast.New(setup)
	f.Lookahead(8)
	for slot := uint64(0); b.Loop(); slot++ {
		f.Observe(slot, histories.Outcome(1-min(slot%200, 1)), false)
		for ahead := range uint64(8) {
			f.Grant(slot + 1 + ahead)
		}
	}
}

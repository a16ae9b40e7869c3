//go:build scenarios

package scenarios

import (
	"fmt"
	"testing"

	"slotgate/internal/lab/channel"
)

func TestTraffic(t *testing.T) {
	for _, traffic := range []channel.Traffic{{TPac: 10, TInt: 100}, {TPac: 50, TInt: 100}, {TPac: 500, TInt: 2000}, {TPac: 10, TInt: 15}} {
		t.Run(fmt.Sprintf("%g,%g", traffic.TPac, traffic.TInt), func(t *testing.T) {
			s := usual(10)
			s.Traffic = traffic
			results, _ := settle(t, s, 1_000_000, 300_000)
			onEverySeed(t, "C_s/oracle", throughputs(results, oracleThroughput(t, s, 150_000)), atLeast(0.85))
			onEverySeed(t, "Jain", fairness(results), atLeast(0.95))
		})
	}
}

func TestShorterBursts(t *testing.T) {
	const graceBursts = 100
	for _, after := range []channel.Traffic{{TPac: 20, TInt: 400}, {TPac: 20, TInt: 220}, {TPac: 20, TInt: 40}} {
		t.Run(fmt.Sprintf("200,400 to %g,%g", after.TPac, after.TInt), func(t *testing.T) {
			s := usual(10)
			s.Traffic = channel.Traffic{TPac: 200, TInt: 400}
			type sequel struct{ soon, settled channel.Result }
			sequels := eachSeed(t, s, func(r run) sequel {
				r.play(100_000)
				if err := r.Channel.SetTraffic(after); err != nil {
					t.Error(err)
				}
				r.playBursts(graceBursts)
				return sequel{r.playBursts(graceBursts), r.play(200_000)}
			})
			pooled(t, "P_c/η, bursts 101 to 200", each(sequels, func(q sequel) noisy { return harm(q.soon, s.eta) }), atMost(1))
			protects(t, "settled", s.eta, each(sequels, func(q sequel) channel.Result { return q.settled }))
		})
	}
}

func (r run) playBursts(bursts uint64) channel.Result {
	result := r.play(0)
	for result.Bursts < bursts {
		result = r.extend(32)
	}
	return result
}

// freeSlots is how long a free channel may take to be recognised.
const freeSlots = 200_000

func TestNoPrimary(t *testing.T) {
	s := usual(10)
	s.Traffic = channel.Traffic{Pattern: channel.Absent, TPac: 1e6, TInt: 1e9}
	results := eachSeed(t, s, func(r run) channel.Result {
		r.play(freeSlots)
		return r.play(200_000)
	})
	onEverySeed(t, "C_s/oracle", throughputs(results, oracleThroughput(t, s, 100_000)), atLeast(0.93))
	onEverySeed(t, "Jain", fairness(results), atLeast(0.9))
}

func TestPrimaryAppears(t *testing.T) {
	s := usual(10)
	s.Traffic = channel.Traffic{Pattern: channel.Absent}
	protects(t, "first 200,000 slots", s.eta, eachSeed(t, s, func(r run) channel.Result {
		r.play(freeSlots + 50_000)
		if err := r.Channel.SetTraffic(channel.Traffic{TPac: 10, TInt: 100}); err != nil {
			t.Error(err)
		}
		return r.play(200_000)
	}))
}

func TestImperfectChannel(t *testing.T) {
	for _, c := range []struct {
		name  string
		spoil func(*scenario)
	}{
		{"miss", func(s *scenario) { s.Faults.Miss, s.declaredMiss = 0.01, 0.01 }},
		{"false-alarm", func(s *scenario) { s.Faults.FalseAlarm = 0.05 }},
		{"ack-loss", func(s *scenario) { s.Faults.AckLoss = 0.05 }},
		{"load", func(s *scenario) { s.Load = 0.05 }},
		{"periodic", func(s *scenario) { s.Traffic.Pattern = channel.Periodic }},
		{"heavy-tailed", func(s *scenario) { s.Traffic.Pattern = channel.HeavyTailed }},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := usual(10)
			c.spoil(&s)
			results, _ := settle(t, s, 200_000, 300_000)
			// A collapse is half the throughput gone, or half the users.
			onEverySeed(t, "C_s/oracle", throughputs(results, oracleThroughput(t, s, 100_000)), atLeast(0.5))
			onEverySeed(t, "Jain", fairness(results), atLeast(0.5))
		})
	}
}

//go:build scenarios

package scenarios

import (
	"fmt"
	"testing"

	"slotgate/internal/lab/channel"
)

// eitherWay runs a scenario with everything estimated, as the daemon does by default, and with only N.
func eitherWay(t *testing.T, s scenario, test func(*testing.T, scenario)) {
	t.Helper()
	t.Run("all", func(t *testing.T) { test(t, s) })
	s.knowPrimary = true
	t.Run("users", func(t *testing.T) { test(t, s) })
}

func TestUsers(t *testing.T) {
	for _, users := range []int{2, 3, 10, 50, 200} {
		t.Run(fmt.Sprintf("N=%d", users), func(t *testing.T) {
			s, n := usual(users), float64(users)
			// Long enough that chance alone takes under 0.02 from Jain's index.
			slots := uint64(max(250_000, 3000*users))
			oracle := oracleThroughput(t, s, min(400_000, 10_000_000/uint64(users)))
			results, nHats := settle(t, s, 200_000, slots)
			pooled(t, "C_s/oracle", noisyThroughputs(results, oracle), atLeast(0.93))
			onEverySeed(t, "Jain", fairness(results), atLeast(0.97))
			onEverySeed(t, "median N̂", nHats, bounds{n - max(0.3*n, 2), n + max(0.3*n, 2)})
		})
	}
}

func TestJump(t *testing.T) {
	const stay, grace, window = 100_000, 20_000, 20_000
	s := usual(5)
	s.Changes = []channel.Change{{Slot: stay, Users: 40}, {Slot: 2 * stay, Users: 5}}
	// P_s is C_s without the noise of how long the primary happened to stay away.
	oracles := map[int]float64{}
	for _, users := range []int{5, 40} {
		oracles[users] = mean(eachSeed(t, usual(users).told(), func(r run) float64 { return r.play(stay).Ps }))
	}
	eitherWay(t, s, func(t *testing.T, s scenario) {
		type phase struct{ soon, settled channel.Result }
		phases := eachSeed(t, s, func(r run) (phases [2]phase) {
			r.play(stay)
			for i := range phases {
				r.play(grace)
				phases[i] = phase{r.play(window), r.extend(stay - grace - window)}
			}
			return phases
		})
		for i, users := range []int{40, 5} {
			recovered := each(phases, func(p [2]phase) float64 { return p[i].soon.Ps / oracles[users] })
			onEverySeed(t, fmt.Sprintf("P_s/oracle, N = %d", users), recovered, atLeast(0.9))
			protects(t, fmt.Sprintf("N = %d", users), s.eta, each(phases, func(p [2]phase) channel.Result { return p[i].settled }))
		}
	})
}

func TestNewcomer(t *testing.T) {
	const settled, window = 100_000, 100_000
	fair := bounds{0.75, 1.25}
	for _, guess := range []int{2, 50} {
		t.Run(fmt.Sprintf("guess=%d", guess), func(t *testing.T) {
			s := usual(10)
			s.guesses, s.Changes = append(spread[:10:10], guess), []channel.Change{{Slot: settled, Users: 11}}
			eitherWay(t, s, func(t *testing.T, s scenario) {
				type stay struct{ first, second channel.Result }
				stays := eachSeed(t, s, func(r run) stay {
					r.play(settled)
					return stay{r.play(window), r.play(window)}
				})
				first, second := each(stays, func(s stay) channel.Result { return s.first }), each(stays, func(s stay) channel.Result { return s.second })
				if s.knowPrimary {
					onEverySeed(t, "share/fair, first window", lastShares(first), fair)
				} else {
					onEverySeed(t, "share/fair, first window", lastShares(first), atLeast(0.6))
				}
				onEverySeed(t, "Jain, first window", fairness(first), atLeast(0.95))
				onEverySeed(t, "share/fair, second window", lastShares(second), fair)
				protects(t, "first window", s.eta, first)
				protects(t, "second window", s.eta, second)
			})
		})
	}
}

// lastShares gives the last user's share, over a fair one.
func lastShares(results []channel.Result) []float64 {
	return each(results, func(r channel.Result) float64 { return r.Shares[len(r.Shares)-1] / mean(r.Shares) })
}

func TestSmallEta(t *testing.T) {
	for _, eta := range []float64{0.006, 0.002} {
		t.Run(fmt.Sprintf("eta=%g", eta), func(t *testing.T) {
			s := usual(10)
			s.eta = eta
			oracle := oracleThroughput(t, s, 200_000)
			eitherWay(t, s, func(t *testing.T, s scenario) {
				results, _ := settle(t, s, 1_000_000, 400_000)
				onEverySeed(t, "C_s/oracle", throughputs(results, oracle), atLeast(0.85))
				onEverySeed(t, "Jain", fairness(results), atLeast(0.9))
			})
		})
	}
}

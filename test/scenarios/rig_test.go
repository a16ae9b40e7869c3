//go:build scenarios

package scenarios

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
	"slotgate/internal/secondary"
)

var (
	seedCount = flag.Int("seeds", 20, "run seeds 1 to this")
	onlySeed  = flag.Uint64("seed", 0, "replay this seed alone; pooled bounds are then printed but not checked")

	planner = secondary.NewPlanner()
)

const (
	coldSlots = 50_000
	harmLimit = 1.05 // times η
)

// spread holds first guesses from 2 to 50, the extremes first.
var spread = []int{2, 50, 5, 20, 3, 30, 10, 8, 15, 40}

// The kinds of driver.
var (
	common   = []sim.Driver{{CommonSlots: true}}
	released = ownNumbers(sim.Driver{})
)

// ownNumbers gives every radio another first slot.
func ownNumbers(kind sim.Driver) (drivers []sim.Driver) {
	for range 50 {
		kind.Offset += 1_000_003
		drivers = append(drivers, kind)
	}
	return drivers
}

// scenario is a channel, and what its users are not told.
type scenario struct {
	channel.Config
	eta          float64
	declaredMiss float64
	guesses      []int
	drivers      []sim.Driver
	knowPrimary  bool
	oracle       bool // they are told everything
}

// usual is the default traffic and η, with everything estimated from spread guesses.
func usual(users int) scenario {
	return scenario{
		Config: channel.Config{Users: users, Traffic: channel.Traffic{TPac: configs.DefaultTPac, TInt: configs.DefaultTInt}},
		eta:    configs.Default().Eta, guesses: spread, drivers: common,
	}
}

func (s scenario) told() scenario {
	s.oracle = true
	return s
}

func (s scenario) settings() (all []configs.Settings) {
	for _, guess := range s.guesses {
		one := configs.Default().Settings
		one.Eta, one.Miss, one.InitialUsers = s.eta, s.declaredMiss, guess
		if s.oracle || s.knowPrimary {
			one.TPac, one.TInt = s.Traffic.TPac, s.Traffic.TInt
		}
		if s.oracle {
			one.Users = s.Users
		}
		all = append(all, one)
	}
	return all
}

// run is one seed of a scenario.
type run struct {
	*sim.Sim
	t *testing.T
}

// play measures the next slots.
func (r run) play(slots uint64) channel.Result {
	r.Channel.ResetTally()
	return r.extend(slots)
}

// extend adds slots to the last measurement.
func (r run) extend(slots uint64) channel.Result {
	if err := r.Run(r.t.Context(), slots); err != nil {
		r.t.Error(err)
	}
	return r.Channel.Result()
}

func (r run) medianNHat() float64 {
	estimates := r.Result().NHat
	slices.Sort(estimates)
	return float64(estimates[(len(estimates)-1)/2]+estimates[len(estimates)/2]) / 2
}

func seeds() (all []uint64) {
	if *onlySeed != 0 {
		return []uint64{*onlySeed}
	}
	for seed := range uint64(*seedCount) {
		all = append(all, seed+1)
	}
	return all
}

// eachSeed plays a scenario once for each seed, side by side.
func eachSeed[T any](t *testing.T, s scenario, script func(run) T) []T {
	t.Helper()
	results := make([]T, len(seeds()))
	var group sync.WaitGroup
	for i, seed := range seeds() {
		config := sim.Config{Channel: s.Config, Settings: s.settings(), Planner: planner, Drivers: s.drivers}
		config.Channel.Seed = seed
		simulation, err := sim.New(config)
		if err != nil {
			t.Fatal(err)
		}
		group.Go(func() { results[i] = script(run{simulation, t}) })
	}
	group.Wait()
	return results
}

// each picks one figure from every seed's result.
func each[T, F any](results []T, figure func(T) F) (figures []F) {
	for _, result := range results {
		figures = append(figures, figure(result))
	}
	return figures
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// bounds are inclusive.
type bounds struct{ low, high float64 }

func atLeast(low float64) bounds { return bounds{low, math.Inf(1)} }
func atMost(high float64) bounds { return bounds{math.Inf(-1), high} }

func (b bounds) hold(value float64) bool { return value >= b.low && value <= b.high }

func (b bounds) String() string {
	switch {
	case math.IsInf(b.high, 1):
		return fmt.Sprintf("≥ %.4g", b.low)
	case math.IsInf(b.low, -1):
		return fmt.Sprintf("≤ %.4g", b.high)
	}
	return fmt.Sprintf("%.4g to %.4g", b.low, b.high)
}

func report(t *testing.T, name string, values []float64, centre float64, verdict string) {
	t.Helper()
	t.Logf("%-28s %8.4g  (%.4g to %.4g)  %s", name, centre, slices.Min(values), slices.Max(values), verdict)
}

// onEverySeed prints a figure, and checks each seed's.
func onEverySeed(t *testing.T, name string, values []float64, want bounds) {
	t.Helper()
	report(t, name, values, mean(values), want.String()+" on every seed")
	for i, value := range values {
		if !want.hold(value) {
			t.Errorf("-seed %d: %s is %.4g, want %v", seeds()[i], name, value, want)
		}
	}
}

// noisy is one seed's figure, with the half-width of its 95% interval and its weight in the pool.
type noisy struct{ value, margin, weight float64 }

// noiseAllowance, in 95% half-widths, is about three standard errors.
const noiseAllowance = 1.5

// pooled prints a figure and checks it over all seeds, and each seed's to within its noise.
func pooled(t *testing.T, name string, figures []noisy, want bounds) {
	t.Helper()
	var sum, weight float64
	for i, f := range figures {
		sum, weight = sum+f.value*f.weight, weight+f.weight
		if room := noiseAllowance * f.margin; !(bounds{want.low - room, want.high + room}).hold(f.value) {
			t.Errorf("-seed %d: %s is %.4g ± %.2g, want %v", seeds()[i], name, f.value, f.margin, want)
		}
	}
	report(t, name, each(figures, func(f noisy) float64 { return f.value }), sum/weight, want.String()+" pooled")
	if *onlySeed == 0 && !want.hold(sum/weight) {
		t.Errorf("%s is %.4g over all seeds, want %v", name, sum/weight, want)
	}
}

// harm is P_c/η, weighted by the primary's attempts.
func harm(r channel.Result, eta float64) noisy {
	return noisy{r.Pc / eta, r.CI95.Pc / eta, (r.C - r.Cs) * float64(r.Slots) / (1 - r.Pc)}
}

func protects(t *testing.T, when string, eta float64, results []channel.Result) {
	t.Helper()
	pooled(t, "P_c/η, "+when, each(results, func(r channel.Result) noisy { return harm(r, eta) }), atMost(harmLimit))
}

// withinEta checks the channel's count of collisions over all seeds, and on each. Of a thousand such
// checks of one seed, one would fail by chance at three standard errors, so one seed gets four.
func withinEta(t *testing.T, when string, eta float64, results []channel.Result) {
	t.Helper()
	var all channel.Result
	for i, r := range results {
		all.Attempts, all.Collisions = all.Attempts+r.Attempts, all.Collisions+r.Collisions
		if allowed := r.Allowed(eta) + math.Sqrt(eta*float64(r.Attempts)); float64(r.Collisions) > allowed {
			t.Errorf("-seed %d: %d of %d attempts collided %s, and %.0f may", seeds()[i], r.Collisions, r.Attempts, when, allowed)
		}
	}
	harms := each(results, func(r channel.Result) float64 { return r.Pc / eta })
	report(t, "P_c/η, "+when, harms, float64(all.Collisions)/float64(all.Attempts)/eta, "within η")
	if all.Attempts == 0 || !all.Within(eta) {
		t.Errorf("%d of %d attempts collided %s over all seeds, and %.0f may", all.Collisions, all.Attempts, when, all.Allowed(eta))
	}
}

// oracleThroughput is the C_s of users who are told the truth, over the same seeds. They need no time to settle.
func oracleThroughput(t *testing.T, s scenario, slots uint64) float64 {
	t.Helper()
	return mean(eachSeed(t, s.told(), func(r run) float64 { return r.play(slots).Cs }))
}

func throughputs(results []channel.Result, oracle float64) []float64 {
	return each(results, func(r channel.Result) float64 { return r.Cs / oracle })
}

func noisyThroughputs(results []channel.Result, oracle float64) []noisy {
	return each(results, func(r channel.Result) noisy { return noisy{r.Cs / oracle, r.CI95.Cs / oracle, 1} })
}

func shares(results []channel.Result) []float64 {
	return each(results, func(r channel.Result) float64 { return r.Ps })
}

func fairness(results []channel.Result) []float64 {
	return each(results, func(r channel.Result) float64 { return r.Jain })
}

// settle starts a scenario cold, checks P_c then and once it has settled, and returns the settled stretch and N̂ before it.
func settle(t *testing.T, s scenario, warmup, slots uint64) (results []channel.Result, nHats []float64) {
	t.Helper()
	type life struct {
		cold, settled channel.Result
		nHat          float64
	}
	lives := eachSeed(t, s, func(r run) (l life) {
		l.cold = r.play(coldSlots)
		r.play(warmup - coldSlots)
		l.nHat = r.medianNHat()
		l.settled = r.play(slots)
		return l
	})
	results = each(lives, func(l life) channel.Result { return l.settled })
	protects(t, "cold", s.eta, each(lives, func(l life) channel.Result { return l.cold }))
	protects(t, "settled", s.eta, results)
	return results, each(lives, func(l life) float64 { return l.nHat })
}

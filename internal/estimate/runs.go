package estimate

import "math"

const (
	runMemory    = 1000 // bursts
	minRunMemory = 50_000
	maxRunMemory = 4_000_000 // slots
	minLongRuns  = 12
	// vanishAfter is how many long runs must fail to come before the fit is dropped.
	vanishAfter = 12
)

// runs finds the primary in the lengths of the runs of slots that are not
// idle. All users see the same runs, and see every burst, however many they are.
//
// A secondary's run has a geometric tail that θ gives. If the bursts are
// geometric too and clearly longer, the moments of the long runs tell the two apart.
type runs struct {
	runSums
	theta  float64
	length float64 // of the run under way
	blips  float64 // runs of one slot, since the owner last cleared this
	whole  bool    // its start was seen

	fit       fit
	longRun   float64 // what the fit takes for a long run; 0 with no fit
	sinceLong float64 // slots
	sawLong   bool    // since the owner last cleared this
}

// runSums fade with age. Moments[k] sums x(x+1)…(x+k−1)/k! over the runs that
// pass Threshold by x slots, which for a geometric x of mean μ averages μᵏ.
type runSums struct {
	Threshold float64    `json:"threshold"`
	Slots     float64    `json:"slots"`
	Idle      float64    `json:"idle"`
	Runs      float64    `json:"runs"`
	Doubles   float64    `json:"doubles"` // runs of over twice Threshold
	Moments   [4]float64 `json:"moments"`
}

// fit is the primary as the runs show it. The zero value means that they do not.
type fit struct {
	burst, arrival float64
	spread         float64 // relative standard error of either
	cutIn          float64 // share of the bursts that cut into a secondary's run
	longEvery      float64 // slots between long runs
	geometric      bool    // otherwise burst is only a rough, low figure, and arrival a high one
	heavy          bool    // the tail is longer than a geometric one
}

func (r *runs) setTheta(theta float64) {
	r.theta = theta
	if threshold := 2 + math.Round(1/theta); threshold != r.Threshold {
		r.Threshold = threshold
		r.forget()
	}
}

func (r *runs) forget() {
	r.runSums, r.fit, r.longRun = runSums{Threshold: r.Threshold}, fit{}, 0
}

func (r *runs) interrupt() { r.length, r.whole = 0, false }

func (r *runs) observe(idle bool) {
	if !idle {
		r.length++
		return
	}
	if r.whole {
		r.Slots += r.length + 1
		r.Idle++
		r.Runs += min(r.length, 1)
		if r.length > r.Threshold {
			r.addLong()
		} else if r.length == 1 {
			r.blips++
		}
	}
	r.length, r.whole = 0, true
}

func (r *runs) addLong() {
	if r.length >= r.longRun {
		r.sinceLong, r.sawLong = 0, true
	}
	x, term := r.length-r.Threshold, 1.0
	if x > r.Threshold {
		r.Doubles++
	}
	for k := range r.Moments {
		r.Moments[k] += term
		term *= (x + float64(k)) / float64(k+1)
	}
}

// age fades the sums, and reports whether the bursts that the fit expects have stopped coming.
func (r *runs) age(slots float64) (vanished bool) {
	memory := float64(maxRunMemory)
	if r.Moments[0] > 0 {
		memory = min(max(runMemory*r.interval(), minRunMemory), memory)
	}
	keep := 1 - slots/memory
	r.Slots, r.Idle, r.Runs, r.Doubles = r.Slots*keep, r.Idle*keep, r.Runs*keep, r.Doubles*keep
	for k := range r.Moments {
		r.Moments[k] *= keep
	}
	if r.sinceLong += slots; r.longRun == 0 || r.length >= r.longRun {
		r.sinceLong = 0
	}
	if vanished = r.sinceLong > vanishAfter*r.fit.longEvery; vanished {
		r.forget()
	}
	return vanished
}

// interval is the mean slots from one burst to the next, or with no fit a stand-in for it.
func (r *runs) interval() float64 {
	if r.fit.burst > 0 {
		return r.fit.burst + 1/r.fit.arrival
	}
	return 4 * r.Slots / r.Moments[0]
}

func (r *runs) refit() fit {
	next := r.solve(r.fit.arrival)
	if r.fit.burst == 0 && next.burst > 0 {
		next = r.solve(next.arrival)
	}
	r.fit, r.longRun = next, 0
	if next.burst > 0 {
		r.longRun = r.Threshold + next.burst
	}
	return next
}

// hold is the mean length of a secondary's run of successes.
func (r *runs) hold(arrival float64) float64 { return 1 / (r.theta + arrival - r.theta*arrival) }

// solve fits the bursts, given the arrivals that cut the secondaries' runs short.
func (r *runs) solve(arrival float64) fit {
	m, hold := &r.Moments, r.hold(arrival)
	// Each difference cancels the secondaries' runs, however many there are.
	d0, d1, d2 := m[1]-hold*m[0], m[2]-hold*m[1], m[3]-hold*m[2]
	slack := slackFor(r.fit.burst > 0)
	if d0 <= 0 || d0*slack < 4*hold*math.Sqrt(m[0]) {
		return fit{}
	}
	rough := r.fitOf(r.byMean(d0, hold), d0, hold, slack)
	exact := r.fitOf(d1/d0, d0, hold, slack)
	tolerance := slackFor(r.fit.geometric) * (0.1 + 1.5*exact.spread)
	if exact.burst > 0 && math.Abs(math.Log(d2/d1/exact.burst)) < tolerance && exact.burst < rough.burst*math.Exp(tolerance) {
		exact.geometric = true
		return exact
	}
	if rough.heavy = rough.burst > 0 && d1/d0 > rough.burst; rough.heavy {
		// Many such bursts end just past the threshold. With no head start, they are undercounted.
		rough.burst *= 0.8 + 0.2*rough.cutIn
	}
	return rough
}

// slackFor loosens the tests of what is in force, so that it does not come and go.
func slackFor(inForce bool) float64 {
	if inForce {
		return 1.3
	}
	return 1
}

// byMean fits the bursts to their time past the threshold and to how many pass
// it twice over. Only their first slots need to look geometric.
func (r *runs) byMean(excess, hold float64) float64 {
	held := math.Pow(1-1/hold, r.Threshold)
	doubles := r.Doubles - held*r.Moments[0]
	if doubles <= 0 {
		return 0
	}
	burst := hold + excess/doubles
	for range 8 {
		burst = hold + excess/doubles*(math.Pow(1-1/burst, r.Threshold)-held)
	}
	return burst
}

// fitOf works out what follows from a burst length, unless that is too near the secondaries' to trust.
func (r *runs) fitOf(burst, excess, hold, slack float64) fit {
	long := excess / (burst - hold)
	if !(burst*slack*r.theta >= 2 && long*slack >= minLongRuns) {
		return fit{}
	}
	bursts, free := r.count(long, burst, hold)
	return fit{
		burst: burst, arrival: min(bursts/free, maxArrival), cutIn: 1 - r.Idle/free,
		spread: 1.5 * burst / (burst - hold) / math.Sqrt(long), longEvery: math.E * r.Slots / long,
	}
}

// count returns the bursts and the free slots, given how many runs passed the
// threshold on a burst. One that cut into a secondary's run had a head start.
func (r *runs) count(long, burst, hold float64) (bursts, free float64) {
	stay := 1 - 1/burst
	headStart := burst / (burst - hold) / stay
	cutIn := 0.5
	for range 4 {
		bursts = long / math.Pow(stay, r.Threshold) / (1 + cutIn*(headStart-1))
		free = max(r.Slots-bursts*(burst+cutIn), r.Idle, 1)
		cutIn = 1 - r.Idle/free
	}
	return bursts, free
}

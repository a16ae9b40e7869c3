package channel

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Metrics are the paper's figures. One with nothing to divide by is 0.
type Metrics struct {
	Ps   float64 `json:"p_s"`
	TCol float64 `json:"t_col"`
	Pc   float64 `json:"p_c"`
	Cs   float64 `json:"c_s"`
	C    float64 `json:"c"`
}

// Result is the ground truth so far. Embed it to put its fields at the top level of a JSON object.
type Result struct {
	Metrics
	CI95          Metrics   `json:"ci95"`           // half-widths of the 95% confidence intervals
	MaxCollisions int       `json:"max_collisions"` // in the worst on period
	Jain          float64   `json:"jain"`           // of Shares, over the users that were ever present
	Slots         uint64    `json:"slots"`
	Bursts        uint64    `json:"bursts"`
	Attempts      uint64    `json:"attempts"`   // slots in which the primary was on the air
	Collisions    uint64    `json:"collisions"` // those of them in which a secondary was too
	Shares        []float64 `json:"-"`          // each user's successes for each slot that it was present
}

// Result sums up the slots since the start or the last ResetTally.
func (c *Channel) Result() Result {
	t := &c.tally
	t.creditPresence(c.present)
	batches := t.batches[:t.open+1]
	r := Result{MaxCollisions: t.maxCollisions, Slots: t.slots}
	r.Ps, r.CI95.Ps = ratio(batches, func(b counts) (uint64, uint64) { return b.successes, b.off })
	r.TCol, r.CI95.TCol = ratio(batches, func(b counts) (uint64, uint64) { return b.collisions, b.bursts })
	r.Pc, r.CI95.Pc = ratio(batches, func(b counts) (uint64, uint64) { return b.collisions, b.collisions + b.packets })
	r.Cs, r.CI95.Cs = ratio(batches, func(b counts) (uint64, uint64) { return b.successes, b.slots })
	r.C, r.CI95.C = ratio(batches, func(b counts) (uint64, uint64) { return b.successes + b.packets, b.slots })
	for _, b := range batches {
		r.Bursts += b.bursts
		r.Attempts += b.packets + b.collisions
		r.Collisions += b.collisions
	}
	r.Shares, r.Jain = t.fairness()
	return r
}

// Allowed returns the most collisions that count as within η: 1.05 η of the attempts, plus three standard errors.
func (r Result) Allowed(eta float64) float64 {
	expected := eta * float64(r.Attempts)
	return 1.05*expected + 3*math.Sqrt(expected*(1-eta))
}

// Within reports whether the collisions that the channel counted are within η.
func (r Result) Within(eta float64) bool { return float64(r.Collisions) <= r.Allowed(eta) }

// ratio estimates a ratio of totals, and its confidence interval by the method of batch means.
func ratio(batches []counts, parts func(counts) (above, below uint64)) (value, halfWidth float64) {
	var top, bottom, squares float64
	for _, b := range batches {
		above, below := parts(b)
		top, bottom = top+float64(above), bottom+float64(below)
	}
	if bottom == 0 {
		return 0, 0
	}
	value = top / bottom
	for _, b := range batches {
		above, below := parts(b)
		residual := float64(above) - value*float64(below)
		squares += residual * residual
	}
	n := float64(max(len(batches), 2))
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
	return value, t * math.Sqrt(squares*n/(n-1)) / bottom
}

func (t *tally) fairness() (shares []float64, jain float64) {
	shares = make([]float64, len(t.successes))
	var users, sum, squares float64
	for user, slots := range t.presence {
		if slots > 0 {
			share := float64(t.successes[user]) / float64(slots)
			shares[user] = share
			users, sum, squares = users+1, sum+share, squares+share*share
		}
	}
	if sum == 0 {
		return shares, 0
	}
	return shares, sum * sum / (users * squares)
}

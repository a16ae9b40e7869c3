package estimate

import "math"

// sure is how many standard errors make a difference significant.
const sure = 3

// Interval is an estimate and its range of three standard errors either way.
// The zero value means that there is too little evidence.
type Interval struct{ Value, Low, High float64 }

// around returns the interval of a mean of positive values with the given
// relative standard error. It is skewed as the gamma law is (Wilson and Hilferty).
func around(value, spread float64) Interval {
	spread = min(spread, 0.7)
	at := func(sigmas float64) float64 {
		root := 1 - spread*spread/9 + sigmas*spread/3
		return value / (root * root * root)
	}
	return Interval{value, at(sure), at(-sure)}
}

// Excludes reports whether the interval, widened by a factor, misses all of low to high.
func (i Interval) Excludes(low, high, factor float64) bool {
	return i.Value > 0 && (i.High*factor < low || i.Low/factor > high)
}

// rate counts events in slots.
type rate struct{ events, slots float64 }

func (r rate) plus(s rate) rate { return rate{r.events + s.events, r.slots + s.slots} }

func (r rate) times(k float64) rate { return rate{r.events * k, r.slots * k} }

func (r *rate) count(event float64) { r.events, r.slots = r.events+event, r.slots+1 }

func (r rate) value() float64 { return r.events / max(r.slots, 1) }

// upper and lower are Poisson bounds, so many standard errors away.
func (r rate) upper(sigmas float64) float64 {
	root := math.Sqrt(r.events+0.5) + sigmas/2
	return min(root*root/max(r.slots, 1e-9), 1)
}

func (r rate) lower(sigmas float64) float64 {
	root := max(math.Sqrt(r.events)-sigmas/2, 0)
	return root * root / max(r.slots, 1)
}

// above returns by how many standard errors r is higher than other, or 0. It is
// a likelihood-ratio test, which holds for few events too.
func (r rate) above(other rate) float64 {
	if r.slots < 1 || other.slots < 1 || r.events*other.slots <= other.events*r.slots {
		return 0
	}
	both := r.plus(other)
	return math.Sqrt(2 * max(r.logLikelihood()+other.logLikelihood()-both.logLikelihood(), 0))
}

func (r rate) logLikelihood() (sum float64) {
	for _, count := range [...]float64{r.events, r.slots - r.events} {
		if count > 0 {
			sum += count * math.Log(count/r.slots)
		}
	}
	return sum
}

// sample sums up the bursts that began in some slots.
type sample struct {
	Slots   float64 `json:"slots"`
	Bursts  float64 `json:"bursts"`
	Lone    float64 `json:"lone"` // the bursts of one slot
	Sum     float64 `json:"sum"`  // of the lengths
	Squares float64 `json:"squares"`
}

func (s *sample) add(length, weight float64) {
	s.Bursts += weight
	s.Sum += weight * length
	s.Squares += weight * length * length
	if length == 1 {
		s.Lone += weight
	}
}

func (s sample) plus(t sample) sample {
	return sample{s.Slots + t.Slots, s.Bursts + t.Bursts, s.Lone + t.Lone, s.Sum + t.Sum, s.Squares + t.Squares}
}

func (s sample) times(k float64) sample {
	return sample{s.Slots * k, s.Bursts * k, s.Lone * k, s.Sum * k, s.Squares * k}
}

// keepingLone returns the sample with only a share of its lone slots.
func (s sample) keepingLone(share float64) sample {
	gone := s.Lone * (1 - share)
	return sample{s.Slots, max(s.Bursts-gone, 0), s.Lone - gone, max(s.Sum-gone, 0), max(s.Squares-gone, 0)}
}

// withoutFalseAlarms keeps a share of the lone slots. The rest were false alarms,
// which also come in pairs, and lengthen the bursts that they touch.
func (s sample) withoutFalseAlarms(share float64) sample {
	chance := min(s.Lone*(1-share)/max(s.Slots, 1), 0.5)
	pairs := min(s.Lone*(1-share)*chance/(1-chance), s.Bursts-s.Lone)
	s = s.keepingLone(share)
	s.Bursts = max(s.Bursts-pairs, 0)
	s.Sum = max(s.Sum-2*pairs-2*chance*s.Bursts, s.Bursts)
	return s
}

func (s sample) arrivals() rate { return rate{s.Bursts, s.Slots} }

func (s sample) mean() float64 { return max(s.Sum/max(s.Bursts, 1e-9), 1) }

// variation is the squared coefficient of variation: 1 for long geometric bursts, 0 for equal ones.
func (s sample) variation() float64 { return max(s.Squares*s.Bursts/max(s.Sum*s.Sum, 1e-9)-1, 0) }

// spread is the mean's relative standard error. A few bursts are taken to vary as geometric ones do.
func (s sample) spread() float64 {
	return math.Sqrt((s.variation()*s.Bursts + 3) / (s.Bursts + 3) / max(s.Bursts, 1))
}

// bounds takes the bursts to vary at least as geometric ones do: a sample that happens to be low varies little too.
func (s sample) bounds() Interval {
	return around(s.mean(), max(s.spread(), math.Sqrt((1-1/s.mean())/s.Bursts)))
}

// safeMean is the mean with a prior of one lone slot, less a margin of so many standard errors.
func (s sample) safeMean(sigmas float64) float64 {
	return max((s.Sum+1)/(s.Bursts+1)/(1+sigmas*s.spread()), 1)
}

// mostMean bounds the mean from above.
func (s sample) mostMean() float64 {
	if s.Bursts < 0.5 {
		return math.Inf(1)
	}
	return s.bounds().High
}

// outage reports a run so long that it was more likely a fault of the receiver. It must not loosen the policy.
func (s sample) outage(length float64) bool { return s.Bursts >= 8 && length > 500*s.mean() }

const (
	burstMemory = 150       // bursts
	slotMemory  = 2_000_000 // slots, down to keptBursts
	keptBursts  = 30
)

// keep is the share of a sample that outlasts a review.
func (s sample) keep() float64 {
	if s.Bursts <= keptBursts {
		return min(slotMemory/max(s.Slots, 1), 1)
	}
	return min(1-float64(reviewSlots)/slotMemory, burstMemory/s.Bursts)
}

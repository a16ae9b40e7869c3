package estimate

import "math"

const (
	minBursts  = 4
	maxArrival = 0.9
	priorGap   = 100 // slots
	// A user follows its peers until it has heard this many bursts itself.
	followBursts = 100
	// Below aloneUsers, a user's own turns have shown that no peer hides among the bursts.
	aloneUsers = 1.5
	// In aloneSlots, even one peer on the smallest budget takes a few turns.
	aloneSlots = 20_000
)

// Primary is what is known of the primary's traffic.
type Primary struct {
	Burst   Interval // slots on the air
	Arrival Interval // chance of an arrival in a vacant slot
	Bursts  float64  // that these rest on

	// What a policy may rest on.
	SafeBurst float64
	MostBurst float64 // no evidence rules this out
	Gap       float64 // vacant slots between bursts
	Exposure  float64 // how much more often turns meet it than if it came at random
	Follow    float64 // the share of slots that peers hold open, while the user knows less than they

	Listened bool // the figures are from listening slots, and not from the user's turns alone
	Free     bool // it has stayed away for so long that the channel counts as free

	heard, expected    sample  // the bursts that a listening slot and a turn should meet
	foretold           float64 // the mean burst that a turn should meet
	heardLone, metLone float64 // the shares of lone slots that are real, in each
}

func (e *Estimator) conclude() {
	l, t, p := &e.listening, &e.turns, &e.primary
	alone := e.users.value() < aloneUsers && e.setup.Users == 0 || e.setup.Users == 1
	p.Listened = e.setup.Burst == 0 && !e.policy.Pinned && (e.aligned() || e.presumedAligned() || alone || e.policy.Silent)

	stay := (1 - e.setup.Theta) * (1 - e.heardRate())
	e.unshortened = (1 - stay*(1-max(takenAt(e.policy.Load), l.started()))) / (1 - stay)

	heardLone := l.pooled.exposedRate(l.pooled.Exposed.Lone)
	metLone := rate{t.Sent.Lone, t.Sent.Slots}
	p.heardLone = realLone(heardLone, t.failures())
	p.metLone = min(realLone(metLone, heardLone), realLone(metLone, rate{t.Released.Lone, t.Released.Slots}))
	wasFree := p.Free
	p.Free = p.Listened && e.silence.free() && (p.metLone < 1 || e.loneSilence.free())
	e.changed = e.changed || wasFree && !p.Free
	met := t.Sent.keepingLone(p.metLone)
	if e.setup.Theta >= 0.5 {
		met = met.plus(t.Released) // there is little else to go on
	}
	p.heard, p.expected = l.pooled.Plain.withoutFalseAlarms(p.heardLone), met
	if p.Listened {
		e.concludeFromListening(met)
	} else {
		e.concludeFromTurns(met)
	}
}

func (e *Estimator) concludeFromListening(met sample) {
	l, p := &e.listening, &e.primary
	exposed := l.pooled.Exposed.withoutFalseAlarms(p.heardLone)
	// Where most slots are open, turns meet more bursts than listening slots hear.
	all := p.heard.plus(e.recent.keepingLone(p.metLone))
	p.describe(all)
	if p.heard.Bursts > met.Bursts {
		p.expected = exposed.times(p.heard.Bursts / max(exposed.Bursts, 1e-9))
	}
	p.foretold, p.MostBurst = exposed.mean(), all.mostMean()
	// A mean that errs high lasts, as it closes the bands that would correct it.
	margin := max(1-all.Bursts/40, 0.4*one(e.changed)/math.Sqrt(max(all.variation(), 1)))
	p.SafeBurst = max(all.safeMean(margin)*e.agreement.most(min(max(exposed.variation(), 1), met.mean()*met.mean()-1)), 1)
	known := p.heard.Bursts
	if 2*p.heard.Lone > p.heard.Bursts {
		// They may be false alarms, which only the user's turns can tell.
		known, p.MostBurst = met.Bursts, max(p.MostBurst, met.mostMean())
	}
	if p.Follow = l.follow; known > followBursts || e.changed {
		p.Follow = 0
	}

	atRandom := 1 / (1 - (1-e.setup.Theta)*(1-e.heardRate()))
	p.Exposure = (exposed.Bursts + atRandom) / (p.heard.Bursts + 1) / atRandom
	// Peers heard in slots that are never open have open slots of their own. A frame is a start that met no other.
	p.Exposure *= 1 + min(l.peers.value()*math.Exp(LightLoad)/max(e.policy.Load, 1e-300), 8)
	if !e.setup.CommonSlots {
		// Some peers may have lost count. That matters most where bursts are short, and the share small.
		p.Exposure *= 1 + 0.3*max(1-e.policy.Open/MaxOpen*2, 0)
	}
}

// heardRate is how often a run begins in a listening slot, false alarms included.
func (e *Estimator) heardRate() float64 {
	return min(e.listening.pooled.Plain.arrivals().value(), maxArrival)
}

func (e *Estimator) concludeFromTurns(met sample) {
	p := &e.primary
	p.describe(met)
	p.MostBurst, p.Follow, p.Exposure = met.mostMean(), 0, 1
	// What was heard is the primary's but for the peers' turns: one in a run at most,
	// and no more than the long runs suggest that the user's own turns have not met.
	unmet := max(e.listening.pooled.longRuns().value()-rate{e.turns.Longer, e.turns.slots()}.lower(1), 0)
	turns := min(unmet/e.longShare()*p.heard.Slots/max(p.heard.Bursts, 1), 1)
	heard := p.heard.safeMean(1) - turns*(1/e.setup.Theta+1)
	// The collision that showed a burst may have made it a slot longer.
	p.SafeBurst = max(met.safeMean(1)-1, min(heard, p.MostBurst), 1)
}

func (p *Primary) describe(s sample) {
	p.Bursts, p.Burst, p.Arrival = s.Bursts, Interval{}, Interval{}
	p.Gap = max((s.Slots+priorGap/(1+s.Bursts*s.Bursts))/max(s.Bursts, 1), 1/maxArrival)
	if s.Bursts >= minBursts {
		gap := around(p.Gap, 1/math.Sqrt(s.Bursts))
		p.Burst, p.Arrival = s.bounds(), Interval{1 / gap.Value, 1 / gap.High, 1 / gap.Low}
	}
}

// aligned reports that peers are heard to keep to the user's open slots, or that the driver hears none.
func (e *Estimator) aligned() bool {
	return e.listening.aligned || e.setup.CommonSlots && e.withoutPeers > aloneSlots
}

// presumedAligned gives a driver that says COMMON_SLOTS its first few open slots on trust.
func (e *Estimator) presumedAligned() bool { return e.listening.presumed }

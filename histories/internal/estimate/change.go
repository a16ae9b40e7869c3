package estimate

import "math"

// changes are the jumps in the mean burst that are looked for, and the
// log-likelihood ratio that declares each. A sharp fall is the urgent one.
var changes = [...]struct{ factor, evidence float64 }{sharpFall: {1. / 5, 9}, {1. / 2, 10}, {4, 12}}

const sharpFall = 0

// changeClip, in means, keeps any one burst from declaring a change.
const changeClip = 5

// changeDetector runs Page's CUSUM test for exponential lengths, once for each factor.
type changeDetector [len(changes)]struct {
	evidence float64
	// What is known. For a sharp fall it stays as it was when the evidence began to mount, or the new bursts would blur it.
	mean, weight float64
}

// add takes a burst that should be like those known, and reports a change.
// Where their lengths vary more than exponential ones, each says less.
func (d *changeDetector) add(length, weight float64, known sample, longTurn float64) (changed bool) {
	if known.Bursts < minBursts {
		return false
	}
	for i, change := range changes {
		test := &d[i]
		if test.evidence == 0 || i != sharpFall {
			// The mean gets the benefit of its own error.
			test.mean = known.mean() * math.Pow(1+known.spread(), math.Copysign(1, change.factor-1))
			test.weight = 1 / max(known.variation()*known.variation()/5, 1)
		}
		ratio := (1-1/change.factor)*min(length/test.mean, changeClip) - math.Log(change.factor)
		test.evidence = max(test.evidence+weight*test.weight*ratio, 0)
		changed = changed || test.evidence > change.evidence-3.5*one(i == sharpFall && test.mean >= longTurn*0.75)
	}
	return changed
}

// sawRun takes any busy run. One too long for a turn shows that others still meet long bursts, so that
// a streak of short ones is chance. Where there are such runs, less evidence is needed for that reason.
func (d *changeDetector) sawRun(length, longTurn float64) {
	if length >= longTurn && length >= d[sharpFall].mean {
		d[sharpFall].evidence = 0
	}
}

// check starts afresh if the bursts have changed. The ones that show it were picked for being extreme, so they go too.
func (e *Estimator) check(length, realLone float64, known sample) {
	weight := 1.0
	if length == 1 {
		weight = realLone
	}
	if e.change.add(length, weight, known, e.longTurn()) {
		e.changed = true
		e.forget()
	}
}

// longTurn is a length that one turn in a thousand reaches.
func (e *Estimator) longTurn() float64 { return 7 / e.setup.Theta }

func (e *Estimator) forget() {
	e.listening.forget()
	e.turns, e.recent, e.change = turns{}, sample{}, changeDetector{}
	if !e.aligned() && e.setup.Burst == 0 {
		e.users.atLeast(math.Log(PriorUsers)) // it rested on those bursts
	}
	e.conclude()
}

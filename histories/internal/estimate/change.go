package estimate

import "math"

// changes are the jumps in the mean burst that are looked for, and the
// log-likelihood ratio that declares each. A sharp fall is the urgent one.
var changes = [...]struct{ factor, evidence float64 }{{1. / 8, 9}, {1. / 2, 10}, {4, 12}}

// changeClip, in means, keeps any one burst from declaring a change.
const changeClip = 5

// changeDetector runs Page's CUSUM test for exponential lengths, once for each factor.
type changeDetector [len(changes)]float64

// add takes a burst that should be like those known, and reports a change.
// Where their lengths vary more than exponential ones, each says less.
func (d *changeDetector) add(length, weight float64, known sample) (changed bool) {
	if known.Bursts < minBursts {
		return false
	}
	x, weight := min(length/known.mean(), changeClip), weight/max(known.variation()*known.variation()/2, 1)
	for i, change := range changes {
		d[i] = max(d[i]+weight*((1-1/change.factor)*x-math.Log(change.factor)), 0)
		changed = changed || d[i] > change.evidence
	}
	if changed {
		*d = changeDetector{}
	}
	return changed
}

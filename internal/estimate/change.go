package estimate

import "math"

// changes are the jumps in a mean that are looked for, and the log-likelihood
// ratio that declares each. A sharp fall is the urgent one.
var changes = [...]struct{ factor, evidence float64 }{sharpFall: {1. / 8, 9}, {1. / 2, 10}, {4, 12}}

const sharpFall = 0

// changeClip, in means, keeps any one value from declaring a change.
const changeClip = 5

// changeDetector runs Page's CUSUM test on values that are about exponential, once for each factor.
type changeDetector [len(changes)]float64

// add takes a value that should have the given mean, and reports a change.
func (d *changeDetector) add(x, mean float64) (changed bool) {
	for i, change := range changes {
		d[i] = max(d[i]+(1-1/change.factor)*min(x/mean, changeClip)-math.Log(change.factor), 0)
		if d[i] > change.evidence {
			*d = changeDetector{}
			return true
		}
	}
	return false
}

package estimate

import "math"

// changeFactors are the jumps in a mean that are looked for.
var changeFactors = [...]float64{1. / 8, 1. / 2, 4}

const (
	// changeEvidence is the log-likelihood ratio that declares a change: about one false alarm in 10,000 values.
	changeEvidence = 8
	// changeClip, in means, keeps any one value from declaring a change.
	changeClip = 5
)

// changeDetector runs Page's CUSUM test on values that are about exponential, once for each factor.
type changeDetector [len(changeFactors)]float64

// add takes a value that should have the given mean, and reports a change.
func (d *changeDetector) add(x, mean float64) (changed bool) {
	for i, factor := range changeFactors {
		d[i] = max(d[i]+(1-1/factor)*min(x/mean, changeClip)-math.Log(factor), 0)
		if d[i] > changeEvidence {
			*d = changeDetector{}
			return true
		}
	}
	return false
}

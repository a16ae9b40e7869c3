package estimate

// Interval is an estimate and the range that it lies in with confidence, about
// three standard errors either way. The zero value means that there is too little evidence.
type Interval struct{ Value, Low, High float64 }

const sigmas = 3

// around returns the interval of a mean of positive values with the given
// relative standard error. It is skewed as the gamma law is (Wilson and Hilferty).
func around(value, spread float64) Interval {
	spread = min(spread, 0.8)
	at := func(sigmas float64) float64 {
		root := 1 - spread*spread/9 + sigmas*spread/3
		return value / (root * root * root)
	}
	return Interval{value, at(sigmas), at(-sigmas)}
}

// Excludes reports whether the interval, widened by a factor, misses all of low to high.
func (i Interval) Excludes(low, high, factor float64) bool {
	return i.Value > 0 && (i.High*factor < low || i.Low/factor > high)
}

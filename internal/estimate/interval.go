package estimate

// Interval is an estimate and the range that it lies in with confidence, about
// three standard errors either way. The zero value means that there is too little evidence.
type Interval struct{ Value, Low, High float64 }

const sigmas = 3

// around returns the interval of a positive value with the given relative standard error.
func around(value, spread float64) Interval {
	return Interval{value, value / (1 + sigmas*spread), value * (1 + sigmas*spread + sigmas*sigmas*spread*spread/2)}
}

// Excludes reports whether the interval, widened by a factor, misses all of low to high.
func (i Interval) Excludes(low, high, factor float64) bool {
	return i.Value > 0 && (i.High*factor < low || i.Low/factor > high)
}

// spread undoes around.
func (i Interval) spread() float64 { return (i.Value/i.Low - 1) / sigmas }

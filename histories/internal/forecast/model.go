package forecast

import (
	"math"
)

// The features. Each picks one cell of its own table.
const (
	byAge    = iota // the time since the last burst
	byLength        // that, coarsely, with the burst's length
	byGap           // with the gap before it
	byFast          // with the gaps of late
	bySlow
	byEchoes
	byLatest
	byLikeliest
	features
)

const (
	tableCells = 256
	echoCells  = 48
	// The hazard's logarithm to base 2 runs from lowestOdds up, in steps.
	lowestOdds     = -28
	stepsPerOctave = 8
	steps          = 256
	stepsPerBin    = 4
	bins           = steps / stepsPerBin
)

const (
	firstRate, lowestRate = 0.4, 0.04
	// echoPrior is the power of an echo that the hazard follows before anything is learned.
	echoPrior = 0.25
)

// hazards maps a step to its probability.
var hazards = func() (h [steps]float32) {
	for i := range h {
		h[i] = float32(1 / (1 + math.Exp2(-lowestOdds-(float64(i)+0.5)/stepsPerOctave)))
	}
	return h
}()

// model is an online logistic regression, with a learning rate for each cell as in AdaGrad.
type model struct {
	base    float32 // log₂ of the mean hazard
	inverse float32 // 1 / the mean hazard
	cells   [features][tableCells]struct{ weight, rate float32 }
}

// init expects bursts where earlier ones echo, so that a clean period shows at once.
func (m *model) init() {
	for feature := range m.cells {
		for i := range m.cells[feature] {
			cell := &m.cells[feature][i]
			if cell.rate = firstRate; feature >= byEchoes {
				cell.weight = echoPrior * max(float32(i-echoCells/2)/2, -4)
			}
		}
	}
	m.rebase(0.01)
}

func (m *model) rebase(hazard float64) {
	m.base, m.inverse = float32(math.Log2(hazard)), float32(1/hazard)
}

// octaves is log₂ x, rounded down to 1/2^fraction and multiplied by 2^fraction.
func octaves(x float32, fraction int) int {
	return int(math.Float32bits(x)>>(23-fraction)) - 127<<fraction
}

func (s *slotForecast) set(feature, cell int) { s.cells[feature] = uint8(cell) }

func (m *model) describeGap(s *slotForecast, a *arrivals) {
	age := float32(max(s.slot-a.end, 1))
	coarse := 16 * min(octaves(age, 0), 15)
	s.set(byAge, min(octaves(age, 2), tableCells-1))
	s.set(byLength, coarse+min(octaves(float32(max(a.length, 1)), 1), 15))
	s.set(byGap, coarse+min(octaves(float32(a.gap+1), 0)/2, 15))
	s.set(byFast, coarse+min(int(a.fast), 15))
	s.set(bySlow, min(int(4*a.slow), tableCells-1))
}

func (m *model) describeLags(s *slotForecast, a *arrivals) {
	all, latest, most := a.echoes(s.slot)
	cell := func(echo float32) int { return min(max(octaves(echo*m.inverse, 1)+echoCells/2, 0), echoCells) }
	s.set(byEchoes, cell(all*2/float32(min(a.count, recentStarts)+1)))
	s.set(byLatest, cell(latest/latestStarts))
	s.set(byLikeliest, cell(most/2))
}

func (m *model) predict(s *slotForecast) {
	odds := m.base - lowestOdds
	for feature, cell := range &s.cells {
		odds += m.cells[feature][cell].weight
	}
	step := min(max(int(odds*stepsPerOctave), 0), steps-1)
	s.hazard, s.bin = hazards[step], uint8(step/stepsPerBin)
}

// learn takes the chance that the primary did arrive in a slot.
func (m *model) learn(s *slotForecast, arrived float32) {
	surprise := arrived - s.hazard
	for feature, i := range &s.cells {
		cell := &m.cells[feature][i]
		cell.weight += cell.rate * surprise
		if arrived > 0 && cell.rate > lowestRate {
			step := cell.rate * surprise / firstRate
			cell.rate /= float32(math.Sqrt(float64(1 + step*step)))
		}
	}
}

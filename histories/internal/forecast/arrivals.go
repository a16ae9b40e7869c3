package forecast

import (
	"math"
	"math/bits"
)

const (
	recentStarts = 32
	latestStarts = 4

	// Lags are counted slot by slot below exactLags, and above it in lagsPerOctave steps to the octave.
	exactBits     = 12
	exactLags     = 1 << exactBits
	octaveBits    = 8
	lagsPerOctave = 1 << octaveBits
	lagOctaves    = 8
	longestLag    = exactLags<<lagOctaves - 1
)

const (
	lagMemory = 512 // bursts
	// lagSpread is the share of a lag that goes to each step beside it, where jitter may put the next burst.
	lagSpread = 0.125
	// The gaps that the running means cover.
	fastGaps, slowGaps = 8, 64
)

// arrivals is the primary's recent past.
type arrivals struct {
	count  uint32
	starts [recentStarts]uint64 // the latest first
	lags   lags

	end, length uint64  // of the last burst, so far
	gap         uint64  // before it
	fast, slow  float64 // running means of the gaps' logarithms
}

// begin notes a burst's first slot.
func (a *arrivals) begin(slot uint64) {
	for _, earlier := range a.starts[:min(a.count, recentStarts)] {
		a.lags.add(slot-earlier, 1)
	}
	a.lags.age()
	if a.count > 0 {
		a.gap = slot - a.end
		a.fast += (math.Log2(float64(a.gap)+1) - a.fast) / min(float64(a.count), fastGaps)
		a.slow += (math.Log2(float64(a.gap)+1) - a.slow) / min(float64(a.count), slowGaps)
	}
	copy(a.starts[1:], a.starts[:])
	a.starts[0] = slot
	a.count++
}

// echoes says how often bursts have followed at the lags from the recent starts to a slot:
// summed over all of them, over the latest few, and for the likeliest one.
func (a *arrivals) echoes(slot uint64) (all, latest, most float32) {
	var highest uint32 // floats that are not negative sort as their bits do, and these need no branch
	for i, start := range a.starts[:min(a.count, recentStarts)] {
		count := a.lags.at(slot - start)
		if all += count; i == latestStarts-1 {
			latest = all
		}
		highest = max(highest, math.Float32bits(count))
	}
	scale := 1 / (a.lags.total + a.lags.weight)
	return all * scale, latest * scale, math.Float32frombits(highest) * scale
}

// lags counts the distances between starts. It forgets by giving each burst more weight than the last.
type lags struct {
	counts        [exactLags + lagOctaves*lagsPerOctave + 1]float32 // for each slot of a step
	weight, total float32
}

// lagStep returns the index of the step that holds a lag, and the step's width.
func lagStep(lag uint64) (index, width int) {
	if lag < exactLags {
		return int(lag), 1
	}
	shift := (bits.Len64(lag) - 1 - octaveBits) & 63
	return exactLags + (shift+octaveBits-exactBits-1)*lagsPerOctave + int(lag>>shift), 1 << shift
}

func (l *lags) at(lag uint64) float32 {
	if lag > longestLag {
		return 0
	}
	index, _ := lagStep(lag)
	return l.counts[index]
}

func (l *lags) add(lag uint64, bursts float32) {
	if lag == 0 || lag > longestLag {
		return
	}
	index, width := lagStep(lag)
	each := bursts * l.weight / float32(width)
	l.counts[index-1] += lagSpread * each
	l.counts[index] += (1 - 2*lagSpread) * each
	l.counts[index+1] += lagSpread * each
}

func (l *lags) age() {
	l.total += l.weight
	if l.weight *= 1 + 1./lagMemory; l.weight < 1e6 {
		return
	}
	for i, count := range l.counts {
		if l.counts[i] = count / l.weight; count < 1e-6 {
			l.counts[i] = 0 // before it is subnormal, and slow
		}
	}
	l.total, l.weight = l.total/l.weight, 1
}

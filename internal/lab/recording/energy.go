package recording

import (
	"errors"
	"io"
	"math"
	"time"
)

// windowSamples are enough to even out noise, and few enough that a short burst in a long slot still shows.
const windowSamples = 32

// energyMeter finds the slots in which the mean power of some window of samples is above a level.
type energyMeter struct {
	*reader
	sampleFormat
	in          *source
	rate, level float64
	left        int64 // samples
}

func (e *energyMeter) firstSample(slot int64) int64 {
	return int64(min(math.Floor(float64(slot)*float64(e.slot)*e.rate/float64(time.Second)), 1<<62))
}

func (e *energyMeter) run() error {
	for slot := int64(0); ; slot++ {
		busy, err := e.measure(e.firstSample(slot+1) - e.firstSample(slot))
		if busy {
			if err := e.add(time.Duration(slot)*e.slot, time.Duration(slot+1)*e.slot); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// measure splits one slot's samples into windows of nearly equal length.
func (e *energyMeter) measure(samples int64) (busy bool, err error) {
	for windows := max(samples/windowSamples, 1); windows > 0 && err == nil; windows-- {
		var power float64
		power, err = e.meanPower(samples / windows)
		busy, samples = busy || power > e.level, samples-samples/windows
	}
	return busy, err
}

// meanPower takes samples past the end as silence, so that a lone last one cannot pass for a burst.
func (e *energyMeter) meanPower(samples int64) (mean float64, _ error) {
	for todo := samples; todo > 0; {
		if e.left <= 0 {
			return mean, io.EOF
		}
		window, err := e.in.Peek(int(min(todo, e.left, int64(bufferBytes/e.stride))) * e.stride)
		for at := 0; at+e.stride <= len(window); at += e.stride {
			for i := range e.parts {
				part := e.part(window[at+i*e.partBytes:])
				mean += part * part / float64(samples)
			}
		}
		if err != nil {
			return mean, err
		}
		_, _ = e.in.Discard(len(window))
		todo, e.left = todo-int64(len(window)/e.stride), e.left-int64(len(window)/e.stride)
	}
	return mean, nil
}

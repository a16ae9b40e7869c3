package recording

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"sort"
	"time"
)

// sigmf is what a .sigmf-meta says of time on the air.
type sigmf struct {
	global struct {
		Rate     float64 `json:"core:sample_rate"`
		Datatype string  `json:"core:datatype"`
		Dataset  string  `json:"core:dataset"`
		Channels int     `json:"core:num_channels"`
		Offset   float64 `json:"core:offset"`
		Trailing int64   `json:"core:trailing_bytes"`
	}
	captures, annotations []segment
	path                  string
}

// segment is a capture or an annotation. Its figures are floats, since some programs write 1e6.
type segment struct {
	Start       *float64 `json:"core:sample_start"`
	Count       *float64 `json:"core:sample_count"`
	HeaderBytes int64    `json:"core:header_bytes"`
}

func (r *reader) readSigMF(in io.Reader, path string) error {
	meta := sigmf{path: path}
	if err := meta.decode(json.NewDecoder(in)); err != nil {
		return fmt.Errorf("it begins like a .sigmf-meta, but %w", err)
	}
	if !(meta.global.Rate > 0) {
		return errors.New(`it gives no sample rate, so its times are unknown; add "core:sample_rate" under "global"`)
	}
	if len(meta.captures) > 1 {
		r.note("Its %d captures play one after another, with no time between.", len(meta.captures))
	}
	if r.Threshold != nil {
		r.kind = "SigMF samples"
		return r.readSamples(&meta)
	}
	r.kind = "SigMF annotations"
	return r.addAnnotations(&meta)
}

// decode takes one segment at a time. They are kept, since the rate may come last.
func (m *sigmf) decode(in *json.Decoder) error {
	_, err := in.Token()
	for err == nil && in.More() {
		var key json.Token
		switch key, err = in.Token(); key {
		case nil:
		case "global":
			err = in.Decode(&m.global)
		case "captures":
			m.captures, err = decodeSegments(in)
		case "annotations":
			m.annotations, err = decodeSegments(in)
		default:
			err = in.Decode(&struct{}{})
			if _, mistyped := errors.AsType[*json.UnmarshalTypeError](err); mistyped {
				err = nil
			}
		}
	}
	if err == nil {
		_, err = in.Token()
	}
	if wrong, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		return fmt.Errorf("%q near byte %d has a value of the wrong kind (%.40s)", wrong.Field, in.InputOffset(), wrong.Value)
	} else if err != nil {
		return fmt.Errorf("cannot be read past byte %d: %w", in.InputOffset(), err)
	}
	return nil
}

func decodeSegments(in *json.Decoder) (segments []segment, _ error) {
	if token, err := in.Token(); err != nil || token == nil {
		return nil, err
	} else if token != json.Delim('[') {
		return nil, errors.New("captures and annotations must be lists")
	}
	for in.More() {
		var next segment
		if err := in.Decode(&next); err != nil {
			return nil, err
		}
		if next.Start == nil {
			return nil, fmt.Errorf("entry %d of the list has no core:sample_start", len(segments)+1)
		}
		segments = append(segments, next)
	}
	_, err := in.Token()
	return segments, err
}

func (r *reader) addAnnotations(m *sigmf) error {
	if len(m.annotations) == 0 {
		return errors.New("it has no annotations; to use the samples' energy, give a level in dB of full scale, such as --threshold -30")
	}
	for i, a := range m.annotations {
		last, err := m.endOf(a)
		if err == nil {
			err = r.add(m.timeOf(*a.Start), m.timeOf(last))
		}
		if err != nil {
			return fmt.Errorf("annotation %d: %w", i+1, err)
		}
	}
	return nil
}

// endOf follows SigMF, in which an annotation with no count runs to the end of its capture.
func (m *sigmf) endOf(a segment) (float64, error) {
	if a.Count != nil {
		return *a.Start + *a.Count, nil
	}
	if next := sort.Search(len(m.captures), func(i int) bool { return *m.captures[i].Start > *a.Start }); next < len(m.captures) {
		return *m.captures[next].Start, nil
	}
	samples, err := m.countSamples()
	if err != nil {
		return 0, fmt.Errorf("it has no core:sample_count, so it ends with the samples, but %w", err)
	}
	return m.global.Offset + float64(samples), nil
}

// timeOf leaves a time that is out of range just so, for the timeline to refuse.
func (m *sigmf) timeOf(sample float64) time.Duration {
	const beyond = 2 * float64(maxTime)
	return time.Duration(max(-beyond, min(math.Round((sample-m.global.Offset)*float64(time.Second)/m.global.Rate), beyond)))
}

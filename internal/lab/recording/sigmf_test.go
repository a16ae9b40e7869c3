package recording

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const annotated = `{
	"annotations": [
		{"core:sample_start": 4500001, "core:sample_count": 9e3, "core:label": "radar"},
		{"core:sample_start": 1, "core:sample_count": 6000},
		{"core:sample_start": 31501}
	],
	"extension": [1, {"global": 2}],
	"captures": [{"core:sample_start": 0}, {"core:sample_start": 34501}],
	"global": {"core:datatype": "cf32_le", "core:sample_rate": 3e6}
}`

func TestSigMFAnnotationsAreIntervals(t *testing.T) {
	wantBursts(t, "plain", annotated, Options{}, plainBursts...)
	wantBursts(t, "BOM and gzip", zipped("\ufeff\n"+annotated), Options{}, plainBursts...)
}

func TestBadSigMFGetsTheCause(t *testing.T) {
	const global = `{"global": {"core:datatype": "cf32_le", "core:sample_rate": 1e6}`
	for content, want := range map[string]string{
		`{"global": {}}`:                       "core:sample_rate",
		`{"global": {"core:sample_rate": ""}}`: "wrong kind",
		annotated[:100]:                        "cannot be read past byte",
		global + `}`:                           "--threshold",
		global + `, "annotations": [{}]}`:      "no core:sample_start",
		global + `, "annotations": [{"core:sample_start": 5}]}`:                            "samples are missing",
		global + `, "annotations": [{"core:sample_start": 5, "core:sample_count": -1}]}`:   "annotation 1: the burst ends",
		global + `, "annotations": [{"core:sample_start": 5, "core:sample_count": 1e99}]}`: "126 years",
	} {
		wantRefusal(t, content, Options{}, want)
	}
	wantRefusal(t, global+"}", Options{Threshold: new(-20.0)}, "file.sigmf-data")
}

// signal is noise at about -35 dB, at 100 samples a slot, with bursts at -6 dB. One fills a third of its slot.
func signal() (parts []float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 1000 {
		level := 0.0
		if i >= 100 && i < 300 || i >= 640 && i < 670 {
			level = 0.5
		}
		parts = append(parts, level+random.NormFloat64()/80, random.NormFloat64()/80)
	}
	return parts
}

func TestSigMFSamplesAreBusyAboveTheThreshold(t *testing.T) {
	for datatype, convert := range map[string]func(float64) any{
		"cf32_le": func(x float64) any { return float32(x) },
		"cf64_be": func(x float64) any { return x },
		"ci8":     func(x float64) any { return int8(x * (1 << 7)) },
		"ci16_be": func(x float64) any { return int16(x * (1 << 15)) },
		"ci32_le": func(x float64) any { return int32(x * (1 << 31)) },
		"cu8":     func(x float64) any { return uint8((x + 1) * (1 << 7)) },
		"cu16_le": func(x float64) any { return uint16((x + 1) * (1 << 15)) },
		"ru32_le": func(x float64) any { return uint32((x + 1) * (1 << 31)) }, // as two real channels
	} {
		var order binary.ByteOrder = binary.LittleEndian
		if strings.HasSuffix(datatype, "be") {
			order = binary.BigEndian
		}
		data := []byte("head.")
		for _, part := range signal() {
			data, _ = binary.Append(data, order, convert(part))
		}
		dir := t.TempDir()
		save(t, dir, "a.sigmf-meta", fmt.Sprintf(`{"captures": [{"core:sample_start": 0, "core:header_bytes": 5}], "global": {"core:datatype": %q,
			"core:sample_rate": 1e5, "core:num_channels": %d, "core:trailing_bytes": 400}}`, datatype, 1+strings.Count(datatype, "r")))
		path := save(t, dir, "a.sigmf-data", string(data)+strings.Repeat("e", 400))
		got, err := Open(t.Context(), path, Options{Threshold: new(-9.0)}, nil)
		if err != nil || !slices.Equal(got.Bursts, []Burst{{0, 2}, {5, 1}}) {
			t.Errorf("%s: got %v and %v", datatype, got, err)
		}
		if _, err := Open(t.Context(), path, Options{Threshold: new(-5.0)}, nil); err == nil {
			t.Errorf("%s: a burst at -6 dB is above -5 dB", datatype)
		}
	}
}

package recording

import (
	"strings"
	"testing"
	"unicode"

	"slotgate/internal/wifi/radiotap"
)

// FuzzOpen feeds every reader, and checks that it gives a sound recording or an error that is safe to print.
func FuzzOpen(f *testing.F) {
	for _, content := range intervalForms {
		f.Add(content, false)
	}
	for _, content := range readingForms {
		f.Add(content, true)
	}
	for content := range badTexts {
		f.Add(content, false)
	}
	frames := []frame{atRate(0, 12, 99), {5e6, 1<<(radiotap.VHT+1) - 1, strings.Repeat("\x07", 70), 99}}
	f.Add(captured(f, false, radio, frames...), false)
	f.Add(captured(f, true, radio, frames...), false)
	f.Add(annotated, false)
	f.Add(`{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1e4, "core:num_channels": 2, "core:trailing_bytes": 1}}`, true)

	dir := f.TempDir()
	save(f, dir, "a.sigmf-data", strings.Repeat("samples", 100))
	f.Fuzz(func(t *testing.T, content string, levels bool) {
		var o Options
		if levels {
			o.Threshold = new(-80.0)
		}
		got, err := Open(t.Context(), save(t, dir, "a.sigmf-meta", content), o, nil)
		if err != nil {
			if strings.ContainsFunc(err.Error(), unicode.IsControl) {
				t.Errorf("the error is %q", err)
			}
			return
		}
		checkSound(t, got)
	})
}

func checkSound(t *testing.T, r *Recording) {
	t.Helper()
	for i, burst := range r.Bursts {
		if burst.Length == 0 || i == 0 && burst.Start != 0 || i > 0 && burst.Start <= r.Bursts[i-1].Start+r.Bursts[i-1].Length {
			t.Fatalf("burst %d is out of place in %v", i, r.Bursts)
		}
	}
	if c := r.Counts(); c.Bursts == 0 || c.Slots > MaxSlots || r.Describe() == "" {
		t.Errorf("got %+v", c)
	}
}

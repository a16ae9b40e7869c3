//go:build faults

package faults

import (
	"flag"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

var soakSlots = flag.Float64("soak", 1e7, "radio-slots in the soak")

type footprint struct{ residentMB, goroutines, descriptors float64 }

// TestSoak keeps 500 estimating radios attached while others come, go and die.
func TestSoak(t *testing.T) {
	const radios = 500
	config, address := withMetrics(t, "p2 = "+strconv.Itoa(bound)+"\n")
	d := testkit.StartDaemon(t, config)
	steady := emulate(t, d.RuntimeDir, 100, "--users", strconv.Itoa(radios), "--slot", "1ms", "--t-pac", "50", "--t-int", "100")

	var samples []footprint
	for round := 0; len(samples) < 8 || float64(len(steady.all()))*radios < *soakSlots; round++ {
		visitor := emulate(t, d.RuntimeDir, 100, "--users", "40", "--per-link", "2", "--name", "visitor"+strconv.Itoa(round%10)+"-")
		visitor.from(0, 500)
		if round%2 == 0 {
			visitor.Stop()
		}
		visitor.Kill()
		visitor.checkSafety()
		if round%2 == 1 {
			samples = append(samples, measure(t, d, address, radios))
		}
	}
	steady.checkSafety()
	rows := steady.all()
	if used := usedShare(rows[len(rows)*3/4:]); used < 0.3 {
		t.Errorf("P_s is %.2f at the end", used)
	}
	t.Logf("%d radio-slots, late share %.6f", len(rows)*radios, lateShare(rows))
	checkFlat(t, samples)
}

// measure waits until the daemon has only the steady radios.
func measure(t *testing.T, d *testkit.Daemon, metricsAddress string, radios int) footprint {
	t.Helper()
	testkit.Eventually(t, "the visitors are forgotten", func() bool {
		time.Sleep(200 * time.Millisecond)
		return len(d.Status().Radios) == radios
	})
	return footprint{d.ResidentMB(), gauge(t, metricsAddress, "go_goroutines"), float64(d.Descriptors())}
}

// plainClient spares the daemon a compressor, whose buffers would come and go in its heap.
var plainClient = http.Client{Transport: &http.Transport{DisableCompression: true}}

func gauge(t *testing.T, metricsAddress, name string) float64 {
	t.Helper()
	response, err := plainClient.Get("http://" + metricsAddress + "/metrics")
	check(t, err)
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	match := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindSubmatch(text)
	if match == nil {
		t.Fatal("the metrics lack", name)
	}
	value, err := strconv.ParseFloat(string(match[1]), 64)
	check(t, err)
	return value
}

// checkFlat compares the medians of the run's second and last quarters. The first is the warm-up.
func checkFlat(t *testing.T, samples []footprint) {
	t.Helper()
	quarter := len(samples) / 4
	compare := func(what string, of func(footprint) float64, slack float64) {
		median := func(part []footprint) float64 {
			values := make([]float64, len(part))
			for i, sample := range part {
				values[i] = of(sample)
			}
			slices.Sort(values)
			return values[len(values)/2]
		}
		early, last := median(samples[quarter:2*quarter]), median(samples[len(samples)-quarter:])
		if t.Logf("%s: %.1f early, %.1f at the end", what, early, last); last > early+slack {
			t.Errorf("%s grew by more than %g", what, slack)
		}
	}
	compare("resident MB", func(f footprint) float64 { return f.residentMB }, 5)
	compare("goroutines", func(f footprint) float64 { return f.goroutines }, 2)
	compare("descriptors", func(f footprint) float64 { return f.descriptors }, 2)
}

//go:build faults

package faults

import (
	"flag"
	"io"
	"math"
	"net/http"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

var soakSlots = flag.Float64("soak", 1e7, "radio-slots in the soak")

type footprint struct{ heapMB, goroutines, descriptors float64 }

// TestSoak keeps 500 estimating radios attached while others come, go and die.
func TestSoak(t *testing.T) {
	const radios = 500
	config, address := withMetrics(t, "p2 = "+strconv.Itoa(bound)+"\n")
	d := testkit.NewDaemon(t, config)
	d.Start(func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "GOGC=25", "GODEBUG=gctrace=1") })
	steady := newStepped(t, d, channel.Config{Users: radios, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: 1})
	// The steady radios go at the daemon's pace, and their long lease covers the pauses between rounds.
	steady.Radio.Slot, steady.Radio.CommonSlots, steady.Radio.Sources = 10*time.Second, true, true

	var samples []footprint
	for round := 0; len(samples) < 8 || float64(len(steady.all()))*radios < *soakSlots; round++ {
		visitor := emulate(t, d.RuntimeDir, 100, "--users", "40", "--per-link", "2", "--name", "visitor"+strconv.Itoa(round%10)+"-")
		visitor.from(0, 1)
		steady.Play(1250)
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
	used := usedShare(rows[len(rows)*3/4:])
	if t.Logf("%d radio-slots; P_s %.2f at the end", len(rows)*radios, used); used < 0.3 {
		t.Error("want P_s of at least 0.3")
	}
	t.Logf("the daemon holds %.0f MB", d.ResidentMB())
	checkFlat(t, samples)
}

// measure waits until the daemon has only the steady radios.
func measure(t *testing.T, d *testkit.Daemon, metricsAddress string, radios int) footprint {
	t.Helper()
	testkit.Eventually(t, "the visitors are forgotten", func() bool {
		time.Sleep(200 * time.Millisecond)
		return len(d.Status().Radios) == radios
	})
	return footprint{liveHeapMB(t, d), gauge(t, metricsAddress, "go_goroutines"), float64(d.Descriptors())}
}

var collection = regexp.MustCompile(`->(\d+) MB,`)

// liveHeapMB is the least that the next few collections leave. Resident memory swings by more than a leak would add.
func liveHeapMB(t *testing.T, d *testkit.Daemon) float64 {
	t.Helper()
	start, least := len(d.Stderr.String()), math.Inf(1)
	var collections [][]string
	testkit.Eventually(t, "the daemon has collected its garbage", func() bool {
		d.Status()
		collections = collection.FindAllStringSubmatch(d.Stderr.String()[start:], -1)
		return len(collections) >= 3
	})
	for _, match := range collections {
		size, _ := strconv.ParseFloat(match[1], 64)
		least = min(least, size)
	}
	return least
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

// checkFlat fails if the run's whole last quarter lies above its second. The first is the warm-up.
func checkFlat(t *testing.T, samples []footprint) {
	t.Helper()
	quarter := len(samples) / 4
	compare := func(what string, of func(footprint) float64, slack float64) {
		values := make([]float64, len(samples))
		for i, sample := range samples {
			values[i] = of(sample)
		}
		early, last := slices.Max(values[quarter:2*quarter]), slices.Min(values[len(values)-quarter:])
		if t.Logf("%s: %.1f early, %.1f at the end", what, early, last); last > early+slack {
			t.Errorf("%s grew by more than %g", what, slack)
		}
	}
	compare("live heap in MB", func(f footprint) float64 { return f.heapMB }, 2)
	compare("goroutines", func(f footprint) float64 { return f.goroutines }, 1)
	compare("descriptors", func(f footprint) float64 { return f.descriptors }, 1)
}

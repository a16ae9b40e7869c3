package main

import (
	"encoding/xml"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"slotgate/internal/lab/recording"
)

const exampleRecording = " --users 3 --recording ../../examples/beacons.csv "

func writeRecording(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "channel")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSimulatePlaysARecordingOnceOrInALoop(t *testing.T) {
	intervals := " --recording " + writeRecording(t, "start_ms,duration_ms\n100,4\n110,1\n198,2\n")
	readings := " --threshold -80 --recording " + writeRecording(t, "-60\n-90\n-60\n")
	for flags, want := range map[string]struct {
		recording.Counts
		slots, attempts uint64
	}{
		intervals:                   {recording.Counts{Slots: 100, BusySlots: 7, Bursts: 3}, 100, 7},
		intervals + " --slots 1000": {recording.Counts{Slots: 100, BusySlots: 7, Bursts: 3}, 1000, 70},
		intervals + " --slot 2ms":   {recording.Counts{Slots: 50, BusySlots: 4, Bursts: 3}, 50, 4},
		intervals + " --q 1 --r 1":  {recording.Counts{Slots: 100, BusySlots: 7, Bursts: 3}, 100, 7},
		readings + " --warmup 3":    {recording.Counts{Slots: 3, BusySlots: 2, Bursts: 2}, 3, 2},
	} {
		got, text := simulateJSON(t, flags)
		if got.Recording == nil || *got.Recording != want.Counts || got.Slots != want.slots || got.Attempts != want.attempts || got.Predicted != nil {
			t.Errorf("%s: got %s", flags, text)
		}
	}
}

func TestTheRunBesideTheForecastIsTheOneWithItOff(t *testing.T) {
	both, _ := simulateJSON(t, exampleRecording+"--slots 30000")
	off, text := simulateJSON(t, exampleRecording+"--slots 30000 --forecast off")
	if both.WithoutForecast == nil || off.WithoutForecast != nil || both.WithoutForecast.Metrics != off.Metrics || off.Ps == 0 {
		t.Errorf("got %+v beside the forecast, and with it off %s", both.WithoutForecast, text)
	}
	if both.Ps < 3*off.Ps || !both.Within(0.02) {
		t.Errorf("on a timetable the forecast got %+v, against P_s = %g without it", both.Result.Result, off.Ps)
	}
	if own, text := simulateJSON(t, exampleRecording+"--slots 30000 --common-slots=false"); own.WithoutForecast != nil || own.Metrics == off.Metrics {
		t.Errorf("with no common slots: got %s", text)
	}
	if told, text := simulateJSON(t, exampleRecording+"--slots 100 --estimate none"); told.WithoutForecast != nil || told.NHat[0] != 3 {
		t.Errorf("told the truth: got %s", text)
	}
}

func TestSimulateReportsOnARecording(t *testing.T) {
	for flags, wants := range map[string][]string{
		"--slots 12000":              {"120015 slots of 1ms", "Duty cycle 3.75%, in 1470 bursts", "3 users played 10% of", "paper's protocol", "forecast", "η = 0.02"},
		"--slots 12000 --q .3 --r 0": {"NO\n"},
		"--slots 1 --users 1":        {"1 user played"},
	} {
		stdout, _, err := runWords(t, "simulate"+exampleRecording+flags)
		for _, want := range wants {
			if err != nil || !strings.Contains(stdout, want) {
				t.Errorf("%s: got %v and no %q in:\n%s", flags, err, want, stdout)
			}
		}
	}
}

func TestSimulatePlotsBothRuns(t *testing.T) {
	plot := func(name, flags string) string {
		path := filepath.Join(t.TempDir(), name)
		if _, _, err := runWords(t, "simulate"+exampleRecording+flags, "--plot", path); err != nil {
			t.Fatal(err)
		}
		picture, _ := os.ReadFile(path)
		return string(picture)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(plot("a.svg", "--slots 5000 --warmup 100")), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Occupancy", "P_c: ", "Throughput", "paper's protocol: P_s", "forecast: P_s", "η = 0.02", "time (s)"} {
		if !strings.Contains(strings.Join(svg.Texts, "\n"), want) {
			t.Errorf("no %q in %q", want, svg.Texts)
		}
	}
	if _, err := png.Decode(strings.NewReader(plot("a.PNG", "--slots 1 --forecast off"))); err != nil {
		t.Error(err)
	}
}

func TestSweepTakesARecordingsMeans(t *testing.T) {
	path := writeRecording(t, "start_ms,duration_ms\n0,30\n150,10\n")
	got, stderr, err := runWords(t, "sweep eta --points 3 --recording "+path)
	want, _, _ := runWords(t, "sweep eta --points 3 --t-pac 20 --t-int 80")
	if err != nil || got != want || !strings.Contains(stderr, "only its means") {
		t.Errorf("got %v, %q and\n%s\nwant\n%s", err, stderr, got, want)
	}
}

func TestRecordingFlagsAreChecked(t *testing.T) {
	const example = " --recording ../../examples/beacons.csv"
	wantRefusals(t, map[string]string{
		"simulate --recording missing.csv":       "recording missing.csv: no such file",
		"simulate --recording .":                 "is a directory",
		"simulate --recording=":                  "--recording is empty",
		"simulate --slot 1ms":                    "add --recording",
		"simulate --plot a.svg":                  "add --recording",
		"emulate --threshold -80":                "add --recording",
		"simulate --plot a.gif" + example:        ".svg or .png",
		"simulate --plot no/a.svg" + example:     "which is not there",
		"simulate --slot 0" + example:            "--slot is 0",
		"simulate --forecast on":                 "auto or off",
		"simulate --lookahead 2000":              "--lookahead is 2000",
		"demo --primary none" + example:          "both describe the primary",
		"sweep eta --t-pac 3" + example:          "both describe the primary",
		"sweep eta --threshold NaN" + example:    "--threshold is NaN",
		"simulate --columns a,b" + example:       "--columns needs",
		"simulate --time-unit furlong" + example: "--time-unit is",
		"simulate --decimal dot" + example:       "point or comma",
		"simulate --dates ymd" + example:         "dmy or mdy",
	})
}

package configs

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"# defaults":                     "",
		"eta = 0.012":                    "",
		"q = 0.01\nr = 0.1":              "",
		"metrics.listen = 9493":          "",
		"metrics.listen = localhost:1":   "",
		"":                               "f.toml is empty, so eta has its default of 0.02",
		"eta = 0.002":                    "eta = 0.002 costs most of the throughput",
		"radios.a.eta = 0.002":           "radios.a: eta = 0.002 costs most",
		"eta = 0.002\nradios.a = {}":     "eta = 0.002 costs most",
		"q = 0.5\nr = 0.9":               "which is above eta = 0.02",
		"metrics.listen = 0.0.0.0:9493":  "open to other hosts",
		"users = 4\ninitial_users = 100": "initial_users has no effect",
	} {
		t.Run(text, func(t *testing.T) {
			warnings := load(t, "f.toml", text).Warnings()
			if len(warnings) != min(len(want), 1) {
				t.Fatalf("got %q, want %q", warnings, want)
			}
			mentions(t, strings.Join(warnings, ""), want)
		})
	}
}

func TestTheAdvisedEtaKeepsTheThroughput(t *testing.T) {
	warning := load(t, "f.toml", "eta = 0.001").Warnings()[0]
	advised := load(t, "f.toml", regexp.MustCompile(`about (eta = [\d.]+)`).FindStringSubmatch(warning)[1])
	_, limited, err := advised.Predict()
	must(t, err)
	_, free, err := load(t, "f.toml", "eta = 0.9").Predict()
	must(t, err)
	if kept := limited.Cs / free.Cs; kept < 0.89 || kept > 0.91 || advised.Warnings() != nil {
		t.Errorf("eta = %v keeps %.3f, with warnings %q", advised.Eta, kept, advised.Warnings())
	}
}

func TestWarningsAreBounded(t *testing.T) {
	var text string
	for i := range 2 * maxWarnings {
		text += fmt.Sprintf("radios.r%d = {q = 0.5, r = 0.9, users = %d}\n", i, 10+i)
	}
	if warnings := load(t, "f.toml", text).Warnings(); len(warnings) != maxWarnings+1 {
		t.Errorf("got %d warnings", len(warnings))
	}
}

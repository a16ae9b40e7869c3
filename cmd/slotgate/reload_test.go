package main

import "testing"

func TestReloadAppliesAGoodFileAndFailsOnABadOne(t *testing.T) {
	t.Parallel()
	d := startWithRadios(t, "eta = 0.02", "emu")
	reload := func(config string, wantEta float64) finished {
		t.Helper()
		d.WriteConfig(config)
		result := runToEnd(t, "reload", "--runtime-dir", d.RuntimeDir)
		radios := d.Status().Radios
		if len(radios) == 0 {
			t.Fatal("the radios have gone")
		}
		for _, r := range radios {
			if r.Policy.Eta != wantEta || r.Predicted.Pc > wantEta {
				t.Errorf("after %q, %s has %+v and P_c %v", config, r.Name, r.Policy, r.Predicted.Pc)
			}
		}
		return result
	}
	reload("eta = 0.01", 0.01).printed("reloaded " + d.ConfigFile)
	reload("eta = 2", 0.01).refused("old settings stay", "slotgate.toml:1: eta = 2", "above 0 and below 1")
	runToEnd(t, "status", "--runtime-dir", d.RuntimeDir).printed("2 reloads", "the last reload was refused")
	reload("eta = 0.005", 0.005).printed("reloaded")
}

//go:build sdr && manual

package sdr

import (
	"fmt"
	"math"
	"testing"
)

// These print the tables of docs/sdr.md. Run them with "make measure-sdr".

func measure(t *testing.T, config string, args ...string) figures {
	t.Helper()
	d := startDaemon(t, config)
	defer d.Stop()
	return finish(t, startExample(t, d, args...))
}

func (f figures) performance() string {
	return fmt.Sprintf("%.3f ± %.3f | %.2f ± %.2f", f.Pc, f.PcError, f.Ps, f.PsError)
}

func TestTableOfSNR(t *testing.T) {
	for _, snr := range []string{"20", "8", "6", "4", "0", "-6", "-8"} {
		f := measure(t, "", "--slots", "5000", "--snr", snr)
		fmt.Printf("| %s | %.2f%% | %.1f%% | %.1f%% | %s | %d |\n",
			snr, 100*f.Agreement, 100*f.AckLoss, 100*f.Miss, f.performance(), f.Corrupt)
	}
}

func TestTableOfWeakPrimary(t *testing.T) {
	for _, snr := range []string{"0", "-5", "-6", "-6.5", "-7", "-10"} {
		args := []string{"--slots", "5000", "--primary-snr", snr}
		f := measure(t, "", args...)
		fmt.Printf("| %s | %.1f%% | %.1f%% | %s |", snr, 100*f.Miss, 100*f.Capture, f.performance())
		if miss := math.Ceil(100*f.Miss) / 100; miss > 0 && miss <= 0.5 {
			fmt.Printf(" %.2f | %s |", miss, measure(t, fmt.Sprintf("\n[sensing]\nmiss = %v\n", miss), args...).performance())
		}
		fmt.Println()
	}
	f := measure(t, "", "--slots", "5000", "--primary-snr", "0", "--ack-overlaps")
	fmt.Printf("| 0, --ack-overlaps | %.1f%% | %.1f%% | %s |\n", 100*f.Miss, 100*f.Capture, f.performance())
}

func TestTableOfGaps(t *testing.T) {
	for _, gap := range []float64{0.7, 1.2, 2.2, 4.7, 7.2} {
		f := measure(t, "", "--slots", "3000", "--real-time", "--gap", fmt.Sprint(gap))
		fmt.Printf("| %v | %.0f | %d of %d | %.2f%% |\n", gap, 5.6+2*gap, f.Late, f.Late+f.Bursts, 100*f.Agreement)
	}
}

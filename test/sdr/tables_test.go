//go:build sdr && manual

package sdr

import (
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

// These print the tables of docs/sdr.md. Run them with "make measure-sdr".

var scale = flag.Int("scale", 1, "make every run this many times as long")

func measure(t *testing.T, config string, slots int, args ...string) figures {
	t.Helper()
	d := startDaemon(t, config)
	defer d.Stop()
	if slices.Contains(args, "--real-time") {
		return finish(t, startExample(t, d, append(args, "--slots", strconv.Itoa(*scale*slots))...))
	}
	return replay(t, d, *scale*slots, args...)
}

func (f figures) performance() string {
	return fmt.Sprintf("%.3f ± %.3f | %.2f ± %.2f", f.Pc, f.PcError, f.Ps, f.PsError)
}

func TestTableOfSNR(t *testing.T) {
	fmt.Println("| SNR, dB | Outcomes right | Lone frames not acknowledged | Primary missed | P_c | P_s | Corrupt payloads |")
	for _, snr := range []string{"10", "6", "4", "0", "-6"} {
		f := measure(t, "", 1000, "--snr", snr)
		fmt.Printf("| %s | %.1f%% | %.0f%% | %.0f%% | %s | %d |\n",
			snr, 100*f.Agreement, 100*f.AckLoss, 100*f.Miss, f.performance(), f.Corrupt)
	}
}

func TestTableOfWeakPrimary(t *testing.T) {
	fmt.Println("| Primary's SNR, dB | `sensing.miss` | Primary missed | Collisions acknowledged | P_c | P_s |")
	row := func(miss float64, args ...string) figures {
		f := measure(t, sensingMiss(miss), 2000, append([]string{"--primary-snr"}, args...)...)
		fmt.Printf("| %s | %v | %.0f%% | %.0f%% | %s |\n",
			strings.Join(args, " "), miss, 100*f.Miss, 100*f.Capture, f.performance())
		return f
	}
	for _, snr := range []string{"0", "-6", "-6.5", "-10"} {
		if miss := math.Ceil(100*row(0, snr).Miss) / 100; miss > 0 && miss <= 0.5 {
			row(miss, snr)
		}
	}
	row(0, "0", "--ack-overlaps")

	config, flags := declare(0.2, 2, 6)
	f := replay(t, testkit.StartSeededDaemon(t, config+sensingMiss(0.5), *seed), *scale*4000, append(flags, "--primary-snr", "-6.5")...)
	fmt.Printf("Bursts of 2 under η = 0.2, with %.0f%% missed and sensing.miss = 0.5: %s\n", 100*f.Miss, f.performance())
}

// One sender and its receiver follow the wall clock, so this table needs a quiet machine.
func TestTableOfSlotLengths(t *testing.T) {
	const subSlots = 5.6 // ms
	fmt.Println("| Slot, ms | Each gap, ms | Bursts on time | Dropped as late | Outcomes right | Load average |")
	for _, slot := range []float64{100, 50, 30, 20, 15, 10, 8} {
		gap := fmt.Sprintf("%.1f", (slot-subSlots)/2)
		f := measure(t, "", 500, "--users", "1", "--real-time", "--gap", gap)
		loads, err := os.ReadFile("/proc/loadavg")
		if err != nil {
			t.Fatal(err)
		}
		fmt.Printf("| %v | %s | %d | %d | %.1f%% | %s |\n",
			slot, gap, f.Bursts, f.Late, 100*f.Agreement, strings.Fields(string(loads))[0])
	}
}

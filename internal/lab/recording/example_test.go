package recording_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"slotgate/internal/lab/channel"
)

var update = flag.Bool("update", false, "write the example recording again")

const examplePath = "../../../examples/beacons.csv"

func example() string {
	var text strings.Builder
	text.WriteString(`# Synthetic: made by slotgate's own generator, not recorded off the air.
# Two minutes of a beacon every 102.4 ms and a sensor every 370 ms, with jitter.
# To make it again: go test ./internal/lab/recording -run Example -update
# slot_s: 0.001
start_ms,duration_ms
`)
	next := channel.Clocks{{Period: 102.4, Length: 1.5}, {Period: 370, Length: 4, Jitter: 3}}.Play(rand.New(rand.NewPCG(1, 1)))
	for now := uint64(0); now < 120_000; {
		gap, length := next()
		fmt.Fprintf(&text, "%d,%d\n", now+gap, length)
		now += gap + length
	}
	return text.String()
}

func TestTheExampleComesFromTheGenerator(t *testing.T) {
	if *update {
		if err := os.WriteFile(examplePath, []byte(example()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if shipped, err := os.ReadFile(examplePath); err != nil || string(shipped) != example() {
		t.Errorf("%s is not what the generator makes (%v); run this test with -update", examplePath, err)
	}
}

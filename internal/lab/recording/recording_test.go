package recording

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
)

// As 'slotgate record' writes them: whole slots, in decimal seconds. The rows are shuffled and overlap.
func TestWholeSlotsComeBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, slot := range []time.Duration{10 * time.Microsecond, 100 * time.Microsecond, 26666667, 7 * time.Second} {
		for _, origin := range []time.Duration{0, 1_700_000_000*time.Second + 1} {
			seconds := func(d time.Duration) string { return fmt.Sprintf("%d.%09d", d/time.Second, d%time.Second) }
			var want []Burst
			var rows []string
			for at := uint64(0); len(want) < 1000; {
				length := 1 + random.Uint64N(4)
				start := seconds(origin + time.Duration(at)*slot)
				rows = append(rows, start+","+seconds(time.Duration(length)*slot), start+","+seconds(slot))
				want, at = append(want, Burst{at, length}), at+length+1+random.Uint64N(300)
			}
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
			wantBursts(t, slot.String(), "# slot_s: "+seconds(slot)+"\nstart_s,duration_s\n"+strings.Join(rows, "\n"), Options{}, want...)
		}
	}
}

func TestAnyPartOfASlotCounts(t *testing.T) {
	wantBursts(t, "edges", "start_ns,end_ns\n0,1\n1999999,1999999\n4999999,5000001\n7000000,8000000\n", Options{}, Burst{0, 2}, Burst{4, 2}, Burst{7, 1})
}

func TestAChannelLoopsItAndRepeatsNothing(t *testing.T) {
	played := &Recording{Bursts: []Burst{{0, 2}, {4, 1}}}
	ch, err := channel.New(channel.Config{Users: 1, Traffic: channel.Traffic{Bursts: played}})
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	for range 12 {
		got += map[channel.Holder]string{channel.PrimaryCollision: "x", channel.Secondary: "."}[ch.Step([]bool{true}, make([]histories.Outcome, 1)).Holder]
	}
	if got != "xx..xxx..xxx" || played.Counts() != (Counts{Slots: 5, BusySlots: 3, Bursts: 2}) {
		t.Errorf("got %s and %+v", got, played.Counts())
	}
}

func TestMemoryFollowsTheBurstsAndNotTheRows(t *testing.T) {
	line := timeline{slot: time.Millisecond}
	for i := range 500_000 {
		start := time.Duration(i%100) * time.Second
		if err := line.add(start, start+1); err != nil {
			t.Fatal(err)
		}
	}
	if held := cap(line.intervals); held > 100_000 {
		t.Errorf("100 bursts take room for %d", held)
	}
}

func TestLimitsAreFoundBeforeTheFileIsRead(t *testing.T) {
	sparse := save(t, t.TempDir(), "file", plainIntervals)
	if err := os.Truncate(sparse, maxTextBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), sparse, Options{}, nil); err == nil || !strings.Contains(err.Error(), "limit of 256 MiB") {
		t.Errorf("got %v", err)
	}
	noise := make([]byte, maxTextBytes/1000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	packed := []byte(zipped(string(noise)))
	binary.LittleEndian.PutUint32(packed[len(packed)-4:], maxTextBytes+1)
	wantRefusal(t, string(packed), Options{}, "limit of 256 MiB")
	wantRefusal(t, strings.Repeat("1", 2*maxLineBytes), Options{}, "limit of 64 KiB")
}

func TestTheLimitCountsWhatGzipUnpacks(t *testing.T) {
	const most = 4 * bufferBytes
	// The last member's trailer hides the size of the first.
	in, err := openSource(t.Context(), save(t, t.TempDir(), "file", zipped(strings.Repeat("\n", 100*most))+zipped("\n")), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer in.close()
	if err := in.limit(most); err != nil {
		t.Fatal(err)
	}
	if n, err := io.Copy(io.Discard, in); err == nil || n > 2*most {
		t.Errorf("got %d bytes and %v", n, err)
	}
}

func TestReadingShowsProgressAndStopsWhenAsked(t *testing.T) {
	path := save(t, t.TempDir(), "file", plainIntervals+strings.Repeat("2,0.001\n", 40_000))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var last float64
	_, err := Open(ctx, path, Options{}, func(done float64) {
		if last = done; done > 0.5 {
			stop()
		}
	})
	if err == nil || !strings.Contains(err.Error(), "interrupted") || last <= 0.5 || last == 1 {
		t.Errorf("got %v at %g", err, last)
	}
}

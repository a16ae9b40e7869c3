package hwsim

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"slotgate/internal/lab/channel"
	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/trace"
)

const (
	ms       = time.Millisecond
	testSlot = 20 * ms
	start    = 100 * testSlot // of the medium's first slot
)

var noPrimary = channel.Traffic{Pattern: channel.Absent}

func id(n byte) frame.Addr      { return frame.Addr{0x42, 0, 0, 0, n, 0} }
func station(n byte) frame.Addr { return frame.Addr{0x02, 0, 0, 0, n, 0} }

// sent is a frame of 2.1 ms between two of the radios 0, 1 and 2, some time after the start.
func sent(after time.Duration, from, to byte) transmission {
	return transmission{
		radio: id(from), mhz: 2412, rate: lowestOFDM(2412), tries: 1, at: start + after,
		mpdu: append(frame.AppendHeader(nil, station(to), station(from), frame.Broadcast, 0), make([]byte, 1480)...),
	}
}

// scriptedAir is mac80211_hwsim in simulated time. It notes what each radio is told.
type scriptedAir struct {
	now    time.Duration
	script []transmission
	jump   time.Duration // of the clock, in the first wait after the start
	onset  float64
	off    frame.Addr
	told   []string
}

func (a *scriptedAir) Now() time.Duration { return a.now }

func (a *scriptedAir) Receive(timeout time.Duration) (arrived []transmission, _ error) {
	if a.now += max(timeout, 0); len(a.script) > 0 && a.script[0].at <= a.now {
		a.now, arrived, a.script = a.script[0].at, a.script[:1], a.script[1:]
	}
	if a.now >= start {
		a.now, a.jump = a.now+a.jump, 0
	}
	return arrived, nil
}

func (a *scriptedAir) Deliver(radio frame.Addr, t transmission) bool {
	if radio == a.off {
		return false
	}
	what := fmt.Sprint(t.radio[4])
	if bytes.Equal(t.mpdu, garbled) {
		what = "noise"
	} else if bytes.Equal(t.mpdu, primaryFrame) {
		what = "primary"
	}
	a.told = append(a.told, fmt.Sprintf("%d hears %s", radio[4], what))
	return true
}

func (a *scriptedAir) Finish(t transmission, acked bool) {
	a.told = append(a.told, fmt.Sprintf("%d %s", t.radio[4], map[bool]string{true: "acked", false: "failed"}[acked]))
}

// play returns the result and the rows of the trace.
func (a *scriptedAir) play(t *testing.T, traffic channel.Traffic, slots int) (Result, []string) {
	t.Helper()
	o := Options{Slot: testSlot, Channel: 1, Traffic: traffic, Onset: a.onset, Seed: 1, Duration: time.Duration(slots) * testSlot}
	m, err := newMedium(o)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "air.csv")
	if m.trace, err = trace.Create(path, "primary", "senders", "note", "frames"); err != nil {
		t.Fatal(err)
	}
	a.now, m.air, m.classDir = start-5*ms, a, t.TempDir()
	for n := range 3 {
		if err := os.Mkdir(filepath.Join(m.classDir, fmt.Sprint("hwsim", n)), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	if err := m.run(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	if err := m.trace.Close(); err != nil {
		t.Fatal(err)
	}
	rows, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return m.summary(), strings.Split(strings.TrimSpace(string(rows)), "\n")[1:]
}

func TestWhatEachRadioIsTold(t *testing.T) {
	type frames = []transmission
	elsewhere := sent(3*ms, 2, 0)
	elsewhere.mhz = 2437
	for name, test := range map[string]struct {
		air  scriptedAir
		want string
	}{
		"silence":      {scriptedAir{}, ""},
		"alone":        {scriptedAir{script: frames{sent(2*ms, 0, 1)}}, "1 hears 0, 2 hears 0, 0 acked"},
		"nobody there": {scriptedAir{script: frames{sent(2*ms, 0, 7)}}, "1 hears 0, 2 hears 0, 0 failed"},
		"receiver off": {scriptedAir{script: frames{sent(2*ms, 0, 1)}, off: id(1)}, "2 hears 0, 0 failed"},
		"overlapping": {
			scriptedAir{script: frames{sent(2*ms, 0, 2), sent(3*ms, 1, 2)}}, "2 hears noise, 0 failed, 0 hears noise, 2 hears noise, 1 failed",
		},
		"in turn": {
			scriptedAir{script: frames{sent(2*ms, 0, 2), sent(5*ms, 1, 2)}}, "1 hears 0, 2 hears 0, 0 acked, 0 hears 1, 2 hears 1, 1 acked",
		},
		"queued in one card": {
			scriptedAir{script: frames{sent(2*ms, 0, 1), sent(2*ms, 0, 1)}}, "1 hears 0, 2 hears 0, 0 acked, 1 hears 0, 2 hears 0, 0 acked",
		},
		"before a slot": {scriptedAir{script: frames{sent(-ms, 0, 1)}}, "1 hears 0, 2 hears 0, 0 acked"},
		"another channel": {
			scriptedAir{script: frames{sent(2*ms, 0, 1), elsewhere}}, "0 hears 2, 1 hears 2, 2 acked, 1 hears 0, 2 hears 0, 0 acked",
		},
	} {
		test.air.play(t, noPrimary, 2)
		if got := strings.Join(test.air.told, ", "); got != test.want {
			t.Errorf("%s: got %q; want %q", name, got, test.want)
		}
	}
}

func TestTheRecordHasEveryFrame(t *testing.T) {
	retriable := sent(42*ms, 1, 2)
	retriable.tries = 4
	elsewhere := sent(70*ms, 0, 1)
	elsewhere.mhz = 5180
	air := scriptedAir{script: []transmission{sent(2*ms, 0, 1), sent(5*ms, 0, 1), sent(39*ms, 0, 1), retriable, elsewhere}}
	got, rows := air.play(t, noPrimary, 4)
	want := []string{
		"100,false,02:00:00:00:00:00,,2", "101,false,02:00:00:00:00:00,late,1",
		"102,false,02:00:00:00:00:00 02:00:00:00:01:00,,1", "103,false,,,0",
	}
	if diff := cmp.Diff(want, rows); diff != "" {
		t.Error(diff)
	}
	if got.Frames != 4 || got.LateFrames != 1 || got.Retriable != 1 || got.Senders != 2 || got.Ps != 0.5 || got.Jain != 0.5 ||
		!cmp.Equal(got.Frequencies, map[uint32]uint64{2412: 4, 5180: 1}) {
		t.Errorf("got %+v", got)
	}
	if text := got.Text(); !strings.Contains(text, "1 frame overran") || !strings.Contains(text, "1 frame asked for retries") {
		t.Errorf("the report is:\n%s", text)
	}
}

func TestThePrimaryIsHeardAndItsCollisionsCounted(t *testing.T) {
	const slots = 2000
	var air scriptedAir
	for at := 2 * ms; at < slots*testSlot; at += 4 * testSlot {
		air.script = append(air.script, sent(at, 0, 1))
	}
	got, rows := air.play(t, channel.Traffic{TPac: 10, TInt: 30}, slots)
	count := func(list []string, text string) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(list), func(s string) bool { return !strings.Contains(s, text) })))
	}
	on, collisions := count(rows, "true"), count(rows, "true,02")
	if collisions == 0 || got.Pc != collisions/on || got.Ps != count(air.told, "0 acked")/(slots-on) {
		t.Errorf("%v collisions in the primary's %v slots gave %+v", collisions, on, got.Metrics)
	}
	if count(air.told, "0 failed") != collisions || count(air.told, "2 hears noise") != collisions || count(air.told, "2 hears primary") != on {
		t.Error("the radios were not told what the record says")
	}
}

func TestABurstThatStartsInMidSlotSpoilsOnlyWhatItMeets(t *testing.T) {
	// The primary has slots 101 and 102.
	air := scriptedAir{onset: 0.5, script: []transmission{sent(22*ms, 0, 1), sent(29*ms, 0, 1), sent(42*ms, 0, 1)}}
	got, _ := air.play(t, channel.Traffic{Pattern: channel.Periodic, TPac: 2, TInt: 3}, 3)
	fates := slices.DeleteFunc(air.told, func(s string) bool { return strings.Contains(s, "hears") })
	if !slices.Equal(fates, []string{"0 acked", "0 failed", "0 failed"}) || got.Collisions != 2 {
		t.Errorf("got %q and %d collisions", fates, got.Collisions)
	}
}

func TestBeaconsKeepAPeriodThatIsNotWhole(t *testing.T) {
	got, _ := (&scriptedAir{}).play(t, channel.Traffic{Pattern: Beacons, TPac: 0.01, TInt: 5.12}, 512)
	if got.Bursts < 99 || got.Bursts > 100 {
		t.Errorf("%d beacons in 512 slots", got.Bursts)
	}
}

func TestTheMediumOwnsUpToSlotsThatItMissed(t *testing.T) {
	got, rows := (&scriptedAir{jump: 3*testSlot - 5*ms}).play(t, noPrimary, 2)
	if want := []string{"100,false,,overrun,0", "103,false,,,0"}; !slices.Equal(rows, want) || got.Overruns != 3 || got.Slots != 2 {
		t.Errorf("got %q and %+v", rows, got)
	}
}

func TestTheMediumFollowsAClockThatIsSteppedBack(t *testing.T) {
	air := scriptedAir{jump: -50 * testSlot, script: []transmission{sent(0, 2, 0), sent(-48*testSlot, 0, 1), sent(-48*testSlot, 1, 0)}}
	air.play(t, noPrimary, 5)
	if got, want := strings.Join(air.told, ", "), "2 failed, 2 hears noise, 0 failed, 0 hears noise, 2 hears noise, 1 failed"; got != want {
		t.Errorf("got %q; want %q", got, want)
	}
}

func TestBadOptionsAreNamed(t *testing.T) {
	for want, o := range map[string]Options{
		"--channel":  {Slot: testSlot, Traffic: noPrimary},
		"--slot":     {Channel: 1, Traffic: noPrimary},
		"--duration": {Slot: testSlot, Channel: 1, Traffic: noPrimary, Duration: ms},
		"--onset":    {Slot: testSlot, Channel: 1, Traffic: noPrimary, Onset: 0.9},
		"--t-pac":    {Slot: testSlot, Channel: 1, Traffic: channel.Traffic{Pattern: Beacons, TInt: 10}},
		"T_pac":      {Slot: testSlot, Channel: 1, Traffic: channel.Traffic{TPac: 10, TInt: 10}},
	} {
		if _, err := Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

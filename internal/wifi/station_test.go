package wifi

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/histories"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

func TestOutcomes(t *testing.T) {
	answer := func(after time.Duration, acked bool, retries byte) func(*bench) {
		return func(b *bench) {
			b.offer(peerCard, "x")
			b.onInject = func(packet []byte) { b.arrive(after, echo(packet, acked, retries)) }
		}
	}
	hear := func(after time.Duration, packet []byte) func(*bench) {
		return func(b *bench) { b.arrive(after, packet) }
	}
	acked, overrun := answer(ms, true, 0), func(b *bench) { b.overran = true }
	type events []func(*bench)
	for name, test := range map[string]struct {
		events events
		want   histories.Outcome
	}{
		"nothing to send":              {nil, histories.Idle},
		"a foreign frame":              {events{hear(5*ms, noise)}, histories.Busy},
		"a packet that makes no sense": {events{hear(5*ms, []byte{9})}, histories.Busy},
		"a frame in the guard":         {events{hear(testSlot-1, noise)}, histories.Busy},
		"a frame in the next slot":     {events{hear(testSlot, noise)}, histories.Idle},
		"an ACK that it did not earn":  {events{hear(5*ms, ackTo(ourCard))}, histories.Busy},
		"the capture overran":          {events{overrun}, histories.Unknown},
		"acknowledged":                 {events{acked}, histories.Success},
		"it hears its own ACK":         {events{acked, hear(3*ms, ackTo(ourCard))}, histories.Success},
		"it hears another's ACK":       {events{acked, hear(5*ms, ackTo(otherCard))}, histories.Failure},
		"acknowledged, but not alone":  {events{acked, hear(9*ms, noise)}, histories.Failure},
		"acknowledged, with overrun":   {events{acked, overrun}, histories.Unknown},
		"not acknowledged":             {events{answer(ms, false, 0)}, histories.Failure},
		"acknowledged at a retry":      {events{answer(ms, true, 1)}, histories.Failure},
		"another sender came first":    {events{acked, hear(ms, noise)}, histories.Busy},
		"the status comes too late":    {events{answer(testSlot, true, 0)}, histories.Unknown},
		"a broadcast":                  {events{func(b *bench) { b.offer(frame.Broadcast, "x") }}, histories.Unknown},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, ourCard)
			for _, event := range test.events {
				event(b)
			}
			if got := b.run(1); got != test.want {
				t.Errorf("the outcome is %v; want %v", got, test.want)
			}
		})
	}
}

func TestASlotJoinedMidwayIsNeverIdle(t *testing.T) {
	if got := newBench(t, ourCard).outcomes[firstSlot-1]; got != histories.Unknown {
		t.Errorf("the first outcome is %v", got)
	}
}

func TestAFrameReadLateCountsInItsOwnSlot(t *testing.T) {
	b := newBench(t, ourCard)
	b.arrive(testSlot+ms, noise)
	b.atNextListen(func() { b.now += 3 * ms })
	if first, second := b.run(1), b.run(1); first != histories.Idle || second != histories.Busy {
		t.Errorf("got %v and %v; want idle and busy", first, second)
	}
}

func TestAFrameThatWouldOverrunIsHeldForTheNextGrant(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(peerCard, "x")
	b.atNextListen(func() { b.now += testSlot / 2 })
	if got := b.run(1); got != histories.Idle || len(b.injected) > 0 || b.counts.held != 1 {
		t.Fatalf("got %v with %v", got, b.counts)
	}
	b.wantLogged("held the frame", 1)
	if got := b.run(1); got != histories.Success {
		t.Errorf("the next slot is %v", got)
	}
}

func TestNothingIsQueuedBehindAFrameThatTheCardStillHas(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(peerCard, "first")
	b.offer(peerCard, "second")
	b.onInject = func(packet []byte) { b.arrive(2*testSlot, echo(packet, true, 0)) }
	for _, want := range []histories.Outcome{histories.Unknown, histories.Unknown, histories.Busy} {
		if got := b.run(1); got != want || len(b.injected) != 1 {
			t.Fatalf("got %v after %d frames; want %v after 1", got, len(b.injected), want)
		}
	}
	b.wantLogged("after its slot had ended", 1)
	b.run(1)
	if got := frame.Parse(b.injected[1].packet).Ethernet[frame.MinEthernet:]; string(got) != "second" {
		t.Errorf("then it sent %q", got)
	}
}

func TestACardThatNeverAnswersIsTriedOnceASecond(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(peerCard, "x")
	b.onInject = func([]byte) {}
	for range 3 * time.Second / testSlot {
		if got := b.run(1); got != histories.Unknown {
			t.Fatalf("an outcome is %v", got)
		}
	}
	if len(b.injected) != 3 {
		t.Errorf("%d attempts in 3 s", len(b.injected))
	}
	b.wantLogged("did not say what became of a frame", 1)
}

func TestRetriesAreReportedUnlessTheSlotAllowsForThem(t *testing.T) {
	for attempts, warnings := range map[int]int{1: 1, 2: 0} {
		b := newBench(t, ourCard)
		b.attempts = attempts
		b.offer(peerCard, "x")
		b.onInject = func(packet []byte) { b.arrive(ms, echo(packet, true, 1)) }
		b.run(1)
		b.wantLogged("repeats frames", warnings)
	}
}

func TestAFullCardKeepsTheFrameAndALostOneEndsTheLoop(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(peerCard, "x")
	b.injectErr = unix.ENOBUFS
	if got := b.run(1); got != histories.Idle || b.queue.head() == nil {
		t.Errorf("got %v with %v", got, b.counts)
	}
	b.injectErr = unix.ENETDOWN
	if err := b.runSlot(); !errors.Is(err, unix.ENETDOWN) {
		t.Errorf("got %v", err)
	}
}

func TestAClockStepVoidsTheSlotAndItsGrant(t *testing.T) {
	for _, step := range []time.Duration{time.Hour + 7*ms, -time.Hour, testSlot, -testSlot} {
		b := newBench(t, ourCard)
		b.offer(peerCard, "x")
		b.atNextListen(func() { b.now, b.step = b.now+step, step })
		b.verdict = nlbridge.Transmit
		b.run(1)
		if _, reported := b.outcomes[firstSlot]; reported || b.restarts != 1 {
			t.Errorf("step %v: reported is %v, with %d restarts", step, reported, b.restarts)
		}
		for _, sent := range b.injected {
			if b.slotAt(sent.at) != firstSlot {
				t.Errorf("step %v: the grant for slot %d was used in %d", step, firstSlot, b.slotAt(sent.at))
			}
		}
		b.wantLogged("the system clock was stepped", 1)
		b.verdict = nlbridge.Wait
		if first, second := b.run(1), b.run(1); first != histories.Unknown || second != histories.Idle {
			t.Errorf("step %v: then %v and %v; want unknown and idle", step, first, second)
		}
	}
}

func TestAPeerOnAnotherClockIsNamedAndStillHeard(t *testing.T) {
	b := newBench(t, ourCard)
	b.arrive(ms, captured(peerCard, 0, firstSlot))
	b.run(1)
	b.wantLogged("counts slots differently", 0)
	b.arrive(ms, captured(peerCard, 1, firstSlot+1-1850))
	b.run(1)
	b.wantLogged("peer=02:00:00:00:00:02 slots_ahead=-1850", 1)
	if len(b.host.delivered) != 2 {
		t.Errorf("delivered %q", b.host.delivered)
	}
}

func TestSlotsAreCommonUntilAPeerNumbersThemOtherwise(t *testing.T) {
	for lag, want := range map[time.Duration]bool{0: true, 5 * ms: true, 17 * ms: false, -17 * ms: false, 10 * testSlot: false} {
		b := newBench(t, ourCard)
		if b.hearPeer(lag, 30); b.common != want {
			t.Errorf("with a lag of %v, COMMON_SLOTS is %v", lag, b.common)
		}
		if b.run(int(lagMemory/testSlot) + 20); !b.common {
			t.Errorf("a peer with a lag of %v was never forgotten", lag)
		}
	}
}

func TestOnlyOnePeersIntactFramesAreTheOwnNetwork(t *testing.T) {
	first, second := captured(peerCard, 0, firstSlot), captured(peerCard, 1, firstSlot)
	damaged := slices.Concat(second[:len(second)-5], []byte("?"), second[len(second)-4:])
	for name, test := range map[string]struct {
		heard [][]byte
		want  bool
	}{
		"one frame":             {[][]byte{first}, true},
		"a full exchange":       {[][]byte{rts(ourCard, peerCard), ctsTo(peerCard), first, ackTo(peerCard), second}, true},
		"an ACK alone":          {[][]byte{ackTo(peerCard)}, false},
		"two peers":             {[][]byte{first, captured(otherCard, 0, firstSlot)}, false},
		"a hidden sender's ACK": {[][]byte{first, ackTo(otherCard)}, false},
		"then another network":  {[][]byte{first, noise}, false},
		"then damage":           {[][]byte{first, damaged}, false},
	} {
		b := newBench(t, ourCard)
		for _, packet := range test.heard {
			b.arrive(3*ms, packet)
		}
		if got := b.run(1); got != histories.Busy || b.own[firstSlot] != test.want {
			t.Errorf("%s: %v, and the own network is %v", name, got, b.own[firstSlot])
		}
	}
}

func TestACardThatHearsAnotherFrequencySendsNothing(t *testing.T) {
	onChannel1 := slices.Concat([]byte{0, 0, 12, 0, 0x08, 0, 0, 0, 0x6c, 0x09, 0xc0, 0}, []byte("a beacon"))
	for mhz, want := range map[int]string{2412: "<nil>", 2437: "hears frames on 2412 MHz, not 2437 MHz"} {
		b := newBench(t, ourCard)
		b.mhz = mhz
		for range strayLimit {
			b.arrive(-ms, onChannel1)
		}
		b.offer(peerCard, "x")
		if err := b.runSlot(); !strings.Contains(fmt.Sprint(err), want) || (err == nil) != (len(b.injected) == 1) {
			t.Errorf("on %d MHz: %d frames, and %v", mhz, len(b.injected), err)
		}
	}
}

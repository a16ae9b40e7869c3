package wifi

import (
	"errors"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"pgregory.net/rapid"

	"slotgate/histories"
	"slotgate/internal/testrig/testkit"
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

// Whatever the grants, stalls and frame sizes, each frame is alone in a granted slot and clear of its guards.
func TestFramesStayInsideGrantedSlots(t *testing.T) {
	frames, held := 0, uint64(0)
	testkit.Check(t, func(t *rapid.T) {
		b := newBench(t, ourCard)
		b.attempts = rapid.SampledFrom([]int{1, 4}).Draw(t, "attempts")
		b.onListen = func() {
			if rapid.IntRange(0, 3).Draw(t, "stalls") == 3 {
				b.now += time.Duration(rapid.IntRange(0, 45).Draw(t, "stall")) * ms
			}
		}
		for range 30 {
			size := rapid.IntRange(frame.MinEthernet, frame.MaxEthernet).Draw(t, "size")
			b.host.written, b.injected = nil, nil
			if b.queue.head() == nil {
				b.offer(peerCard, string(make([]byte, size-frame.MinEthernet)))
			}
			b.verdict = rapid.SampledFrom([]nlbridge.Verdict{nlbridge.Transmit, nlbridge.Wait, nlbridge.NoGrant}).Draw(t, "verdict")
			start := b.now.Truncate(testSlot)
			b.run(1)
			for i, sent := range b.injected {
				end := sent.at + b.rate.Airtime(len(frame.Parse(sent.packet).Ethernet), b.attempts)
				if i > 0 || b.verdict != nlbridge.Transmit || sent.at < start+testGuard || end > start+testSlot-testGuard {
					t.Fatalf("frame %d took from %v to %v of a slot with the verdict %v", i, sent.at-start, end-start, b.verdict)
				}
				frames++
			}
		}
		held += b.counts.held
	})
	if frames == 0 || held == 0 {
		t.Errorf("%d frames were sent and %d held; want some of each", frames, held)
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
	d := frame.Data{To: ourCard, From: peerCard, Slot: firstSlot, Ethernet: ethernet(ourCard, peerCard, "x")}
	b.arrive(ms, captured(d))
	b.run(1)
	b.wantLogged("counts slots differently", 0)
	d.Sequence, d.Slot = 1, firstSlot+1-1850
	b.arrive(ms, captured(d))
	b.run(1)
	b.wantLogged("peer=02:00:00:00:00:02 slots_ahead=-1850", 1)
	if len(b.host.delivered) != 2 {
		t.Errorf("delivered %q", b.host.delivered)
	}
}

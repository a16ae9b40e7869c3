package wifi

import (
	"io"
	"testing"
	"time"

	"pgregory.net/rapid"

	"slotgate/histories"
	"slotgate/internal/testrig/testkit"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// answerAfterAirtime is a card that takes the longest back-off, and whose frames are acknowledged.
func (b *bench) answerAfterAirtime(packet []byte) {
	b.arrive(b.rate.Airtime(len(frame.Parse(packet).Ethernet), 1), echo(packet, true, 0))
}

func TestASlotIsFilled(t *testing.T) {
	for _, test := range []struct {
		rate            frame.Rate
		maxFrames, want int
	}{{6, 0, 6}, {54, 0, 31}, {54, 1, 1}, {54, 4, 4}} {
		b := newBench(t, ourCard)
		b.rate, b.maxFrames, b.queue.limit, b.onInject = test.rate, test.maxFrames, 8, b.answerAfterAirtime
		b.offer(peerCard, fullPayload)
		b.atNextListen(b.saturate) // after the slot began, so the queue must be refilled on the way
		if got := b.run(1); got != histories.Success || len(b.injected) != test.want || b.counts.held+b.counts.dropped > 0 {
			t.Errorf("%+v: %v with %v", test, got, b.counts)
		}
	}
}

func TestTheThirdFrameEndsTheSlotAndDecidesIt(t *testing.T) {
	for name, test := range map[string]struct {
		third func(b *bench, packet []byte)
		want  histories.Outcome
	}{
		"no ACK":         {func(b *bench, p []byte) { b.arrive(ms, echo(p, false, 0)) }, histories.Failure},
		"a retry":        {func(b *bench, p []byte) { b.arrive(ms, echo(p, true, 1)) }, histories.Failure},
		"another sender": {func(b *bench, p []byte) { b.arrive(ms/2, noise); b.arrive(ms, echo(p, true, 0)) }, histories.Failure},
		"no status":      {func(*bench, []byte) {}, histories.Unknown},
	} {
		b := newBench(t, ourCard)
		b.onInject = func(packet []byte) {
			if len(b.injected) == 3 {
				test.third(b, packet)
			} else {
				b.answerAfterAirtime(packet)
			}
		}
		if b.saturate(); b.run(1) != test.want || len(b.injected) != 3 {
			t.Errorf("%s: %v after %d frames", name, b.outcomes[firstSlot], len(b.injected))
		}
	}
}

func TestTheCopiesOfABroadcastGoInDifferentSlots(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(peerCard, "before")
	b.offer(frame.Broadcast, "who has")
	b.offer(peerCard, "after")
	for slot, want := range []histories.Outcome{histories.Success, histories.Unknown, histories.Unknown, histories.Success} {
		if got := b.run(1); got != want || len(b.injected) != slot+2 {
			t.Fatalf("slot %d is %v after %d frames", slot, got, len(b.injected))
		}
	}
}

func TestABroadcastIsWaitedForOnACardThatEchoesThem(t *testing.T) {
	b := newBench(t, ourCard)
	b.offer(frame.Broadcast, "who has")
	b.run(1)
	b.onInject = func(packet []byte) { b.arrive(5*testSlot, echo(packet, true, 0)) }
	if b.run(5); len(b.injected) != 2 {
		t.Errorf("%d frames were queued behind one that the card still had", len(b.injected)-2)
	}
}

// Whatever the grants, stalls, rates and sizes, frames go one at a time, in a granted slot and clear of its guards.
func TestFramesStayInsideGrantedSlots(t *testing.T) {
	most, held := 0, uint64(0)
	testkit.Check(t, func(t *rapid.T) {
		b := newBench(t, ourCard)
		b.attempts, b.rate = rapid.SampledFrom([]int{1, 4}).Draw(t, "attempts"), rapid.SampledFrom(frame.Rates).Draw(t, "rate")
		b.onInject = b.answerAfterAirtime
		b.onListen = func() {
			if rapid.IntRange(0, 9).Draw(t, "stalls") == 9 {
				b.now += time.Duration(rapid.IntRange(0, 45_000).Draw(t, "stall")) * time.Microsecond
			}
		}
		for range 10 {
			b.host.written, b.injected = nil, nil
			for _, size := range rapid.SliceOfN(rapid.IntRange(0, frame.MaxEthernet-frame.MinEthernet), 8, 40).Draw(t, "sizes") {
				b.offer(peerCard, string(make([]byte, size)))
			}
			b.verdict = rapid.SampledFrom([]nlbridge.Verdict{nlbridge.Transmit, nlbridge.Wait, nlbridge.NoGrant}).Draw(t, "verdict")
			start := b.now.Truncate(testSlot)
			b.run(1)
			free := start + testGuard
			for i, sent := range b.injected {
				size := len(frame.Parse(sent.packet).Ethernet)
				end := sent.at + b.rate.Airtime(size, b.attempts)
				if b.verdict != nlbridge.Transmit || sent.at < free || end > start+testSlot-testGuard {
					t.Fatalf("frame %d took from %v to %v of a slot with the verdict %v", i, sent.at-start, end-start, b.verdict)
				}
				free = sent.at + b.rate.Airtime(size, 1)
			}
			most = max(most, len(b.injected))
		}
		held += b.counts.held
	})
	if most < 10 || held == 0 {
		t.Errorf("the fullest slot had %d frames, and %d were held; want full slots and some held", most, held)
	}
}

func TestSendingAndReceivingAllocateNothing(t *testing.T) {
	b, sender := newBench(t, ourCard), newBench(t, peerCard)
	full := ethernet(ourCard, peerCard, fullPayload)
	b.tap = struct {
		io.Reader
		io.Writer
	}{nil, io.Discard}
	var packet []byte
	if allocations := testing.AllocsPerRun(100, func() {
		sender.queue.push(ourCard, full)
		d := sender.queue.head()
		d.From, d.Slot = peerCard, firstSlot
		sender.packet = d.AppendInjection(sender.packet[:0], 6)
		packet = append(append(packet[:0], bareRadiotap...), mpduOf(sender.packet)...)
		b.hear(packet, b.now+4*ms)
		sender.settle(true)
	}); allocations > 0 || b.counts.received != 101 {
		t.Errorf("%v allocations for each frame, with %v", allocations, b.counts)
	}
}

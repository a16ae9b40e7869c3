package wifi

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"slotgate/histories"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// firstInjection is what a new station sends to ourCard for a payload.
func firstInjection(t *testing.T, payload string) []byte {
	sender := newBench(t, peerCard)
	sender.offer(ourCard, payload)
	sender.run(1)
	return sender.injected[0].packet
}

func TestACardThatEchoesNoBroadcastDoesNotStall(t *testing.T) {
	b := newBench(t, ourCard)
	b.onInject = func(packet []byte) {
		if !frame.Parse(packet).To.IsGroup() {
			b.arrive(ms, echo(packet, true, 0))
		}
	}
	b.offer(frame.Broadcast, "who has")
	b.offer(peerCard, "x")
	if got := b.run(broadcastCopies + 1); got != histories.Success || len(b.injected) != broadcastCopies+1 {
		t.Errorf("got %v after %d frames", got, len(b.injected))
	}
	b.wantLogged("level=WARN", 0)
}

func TestDamageThatTheCardDoesNotFlagIsNotDelivered(t *testing.T) {
	const payload = "a payload that must arrive as it was sent"
	good := overTheAir(firstInjection(t, payload))
	for bit := 8 * len(bareRadiotap); bit < 8*len(good); bit++ {
		b, damaged := newBench(t, ourCard), slices.Clone(good)
		damaged[bit/8] ^= 1 << (bit % 8)
		b.hear(captured(peerCard, 0, firstSlot), b.now)
		b.hear(damaged, b.now)
		b.hear(good, b.now)
		if got := b.host.delivered[1:]; !slices.Equal(got, []string{payload}) {
			t.Fatalf("with bit %d of byte %d damaged, it delivered %q", bit%8, bit/8, got)
		}
	}
}

func TestAStrangersFirstFrameIsCheckedToo(t *testing.T) {
	good := overTheAir(firstInjection(t, fullPayload))
	for name, damaged := range map[string][]byte{
		"changed": slices.Concat(good[:200], []byte("?"), good[201:]), "cut short": good[:200],
	} {
		b := newBench(t, ourCard)
		b.hear(damaged, b.now)
		if b.hear(good, b.now); !slices.Equal(b.host.delivered, []string{fullPayload}) {
			t.Errorf("%s: the damage was delivered, or the repeat was not", name)
		}
	}
}

func TestThePayloadIsWholeWhateverTheCardSaysOfTheFCS(t *testing.T) {
	claimsFCS := []byte{0, 0, 9, 0, 0x02, 0, 0, 0, 0x10}
	for _, payload := range []string{strings.Repeat("x", 100), fullPayload + "vlan"} {
		mpdu := mpduOf(firstInjection(t, payload))
		for name, packet := range map[string][]byte{
			"claimed but absent":    slices.Concat(claimsFCS, mpdu),
			"present but unclaimed": slices.Concat(bareRadiotap, mpdu, []byte("fcs!")),
		} {
			b := newBench(t, ourCard)
			if b.hear(packet, b.now); !slices.Equal(b.host.delivered, []string{payload}) {
				t.Errorf("%s: %d bytes came as %d", name, len(payload), len(strings.Join(b.host.delivered, "")))
			}
		}
	}
}

func TestOurOwnRTSAndCTSAreNoOtherSender(t *testing.T) {
	for card, want := range map[frame.Addr]histories.Outcome{ourCard: histories.Success, otherCard: histories.Failure} {
		b := newBench(t, ourCard)
		b.onInject = func(packet []byte) {
			b.arrive(ms/10, rts(peerCard, card))
			b.arrive(ms/5, ctsTo(card))
			b.arrive(ms, echo(packet, true, 0))
		}
		if b.offer(peerCard, "x"); b.run(1) != want {
			t.Errorf("an exchange of %v did not give %v", card, want)
		}
	}
}

// hearPeer plays a peer that fills so many slots by a clock that lags ours.
func (b *bench) hearPeer(lag time.Duration, slots int) {
	peer := newBench(b.t, peerCard)
	peer.now = b.now
	peer.onInject = func(packet []byte) {
		airtime := peer.rate.OnAir(frame.Size(len(frame.Parse(packet).Ethernet)))
		peer.arrive(airtime+frame.AckTime, echo(packet, true, 0))
		b.arrive(peer.now+airtime+lag-b.now, overTheAir(packet))
	}
	for range slots {
		for range 6 {
			peer.offer(ourCard, fullPayload)
		}
		peer.run(1)
	}
	b.verdict = nlbridge.Wait
	b.run(slots + 1)
}

func TestAPeerWhoseClockIsOffByPartOfASlotIsNamed(t *testing.T) {
	for _, lag := range []time.Duration{-9 * ms, -3 * ms, 3 * ms, 5 * ms, 10 * ms, 17 * ms} {
		b := newBench(t, ourCard)
		b.hearPeer(lag, 20)
		b.wantLogged(fmt.Sprintf("peer=%v lag=%v", peerCard, lag), 1)
		if want := fmt.Sprint("peer_lag=", lag); !strings.Contains(b.counts.String(), want) {
			t.Errorf("no %s in %v", want, b.counts)
		}
	}
	for _, lag := range []time.Duration{-ms, 0, ms} {
		b := newBench(t, ourCard)
		b.hearPeer(lag, 20)
		b.wantLogged("level=WARN", 0)
	}
}

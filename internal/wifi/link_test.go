package wifi

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// connect carries the sender's frames to the receivers, but for those that are lost, and loses ACKs likewise.
func connect(sender *bench, lost func() bool, receivers ...*bench) {
	sender.onInject = func(packet []byte) {
		acked := false
		for _, receiver := range receivers {
			if !lost() {
				receiver.hear(overTheAir(packet), sender.now)
				acked = acked || frame.Parse(packet).To == receiver.address && !lost()
			}
		}
		sender.arrive(ms, echo(packet, acked, 0))
	}
}

func TestFramesArriveOnceAndInOrder(t *testing.T) {
	var copies uint64
	testkit.Check(t, func(t *rapid.T) {
		sender, peers := newBench(t, ourCard), []*bench{newBench(t, peerCard), newBench(t, otherCard)}
		sender.queue.next = rapid.SampledFrom([]uint32{0, 1<<32 - 5}).Draw(t, "first sequence number")
		// Losses stop short of what would make the sender give a peer up.
		connect(sender, func() bool { return sender.queue.attempts < maxAttempts-1 && rapid.Bool().Draw(t, "lost") }, peers...)
		want := make([][]string, len(peers))
		for n, peer := range rapid.SliceOfN(rapid.IntRange(0, 1), 1, sender.queue.limit).Draw(t, "receivers") {
			sender.offer(peers[peer].address, fmt.Sprint(n))
			want[peer] = append(want[peer], fmt.Sprint(n))
		}
		for sender.run(1); sender.queue.head() != nil; {
			sender.run(1)
		}
		for i, peer := range peers {
			if !slices.Equal(peer.host.delivered, want[i]) {
				t.Fatalf("peer %d got %q; want %q", i, peer.host.delivered, want[i])
			}
			copies += peer.counts.copies
		}
	})
	if copies == 0 {
		t.Error("no lost ACK ever made a copy")
	}
}

func TestABroadcastReachesEveryPeerOnceIfAnyCopyDoes(t *testing.T) {
	solicitedNode := frame.Addr{0x33, 0x33, 0xff, 0, 0, 2}
	for _, group := range []frame.Addr{frame.Broadcast, solicitedNode} {
		for losses := range broadcastCopies {
			sender, a, b := newBench(t, ourCard), newBench(t, peerCard), newBench(t, otherCard)
			connect(sender, func() bool { return len(sender.injected) <= losses }, a, b)
			sender.offer(group, "who has")
			sender.run(10)
			if got := slices.Concat(a.host.delivered, b.host.delivered); len(sender.injected) != broadcastCopies ||
				!slices.Equal(got, []string{"who has", "who has"}) {
				t.Errorf("to %v with %d lost: %d copies gave %q", group, losses, len(sender.injected), got)
			}
		}
	}
}

func TestTheQueueIsBoundedAndKeepsItsOldestFrames(t *testing.T) {
	sender, receiver := newBench(t, ourCard), newBench(t, peerCard)
	connect(sender, never, receiver)
	var want []string
	for n := range 100 {
		sender.offer(peerCard, fmt.Sprint(n))
		want = append(want, fmt.Sprint(n))
	}
	sender.verdict = nlbridge.NoGrant
	sender.run(10)
	sender.verdict = nlbridge.Transmit
	sender.run(100)
	if !slices.Equal(receiver.host.delivered, want[:32]) || sender.counts.dropped != 68 {
		t.Errorf("delivered %q with %v", receiver.host.delivered, sender.counts)
	}
}

func TestOnlyWholeEthernetFramesAreSent(t *testing.T) {
	sender, receiver := newBench(t, ourCard), newBench(t, peerCard)
	connect(sender, never, receiver)
	largest := strings.Repeat("x", frame.MaxEthernet-frame.MinEthernet)
	sender.host.written = [][]byte{peerCard[:]}
	sender.offer(peerCard, largest+"x")
	sender.offer(peerCard, largest)
	sender.run(5)
	if !slices.Equal(receiver.host.delivered, []string{largest}) || sender.counts.dropped != 2 {
		t.Errorf("%d frames were delivered, with %v", len(receiver.host.delivered), sender.counts)
	}
}

func TestAVanishedPeerHoldsTheOthersUpOnlyOnce(t *testing.T) {
	sender, present := newBench(t, ourCard), newBench(t, otherCard)
	connect(sender, never, present)
	for range 5 {
		sender.offer(peerCard, "lost")
		sender.offer(otherCard, "kept")
	}
	sender.run(maxAttempts + 5)
	if len(present.host.delivered) != 5 || sender.counts.dropped != 5 {
		t.Errorf("delivered %q with %v", present.host.delivered, sender.counts)
	}
	sender.wantLogged("peer=02:00:00:00:00:02 frames=5", 1)
}

func TestARestartedSenderIsNotTakenForACopy(t *testing.T) {
	receiver := newBench(t, peerCard)
	for range 4 {
		sender := newBench(t, ourCard)
		connect(sender, never, receiver)
		sender.offer(peerCard, "hello")
		sender.run(1)
	}
	// One restart in 8,192 draws the last count again, so all three do once in 5 × 10¹¹ runs.
	if len(receiver.host.delivered) < 2 {
		t.Errorf("delivered %q", receiver.host.delivered)
	}
}

func TestAHostBehindABridgeIsReachedThroughItsCard(t *testing.T) {
	b, bridged := newBench(t, ourCard), frame.Addr{2, 9, 9, 9, 9, 9}
	b.deliver(&frame.Data{To: ourCard, From: peerCard, Ethernet: ethernet(ourCard, bridged, "request")})
	b.offer(bridged, "reply")
	b.run(1)
	if sent := frame.Parse(b.injected[0].packet); sent.To != peerCard || frame.Addr(sent.Ethernet) != bridged {
		t.Errorf("sent %+v", sent.Data)
	}
}

func TestStrangersCannotGrowTheTablesOfPeers(t *testing.T) {
	b := newBench(t, ourCard)
	for n := range 3 * maxPeers {
		stranger := frame.Addr{2, 1, 0, 0, byte(n >> 8), byte(n)}
		b.accept(&frame.Data{To: ourCard, From: stranger, Ethernet: ethernet(ourCard, stranger, "")}, ourCard)
	}
	if b.peers.Len() != maxPeers || b.behind.Len() != maxPeers {
		t.Errorf("it remembers %d senders and %d hosts", b.peers.Len(), b.behind.Len())
	}
}

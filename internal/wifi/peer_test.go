package wifi

import (
	"fmt"
	"slices"
	"testing"

	"slotgate/internal/wifi/frame"
)

// hearReleased plays frames in the first release's form. test/wifi runs that release itself.
func (b *bench) hearReleased(first uint32, frames int) {
	for n := range uint32(frames) {
		d := frame.Data{To: ourCard, From: peerCard, Sequence: first + n, Slot: firstSlot, Unchecked: true}
		d.Ethernet = ethernet(ourCard, peerCard, fmt.Sprint(n))
		for range 2 {
			b.hear(overTheAir(d.AppendInjection(nil, 6)), b.now)
		}
	}
}

func TestAReleasedPeerIsHeard(t *testing.T) {
	marked := frame.NewSequence(0, 0)
	for name, test := range map[string]struct {
		first      uint32
		downgraded bool
		want       []string
	}{
		"as a rule":                   {7, false, []string{"0", "1", "2", "3"}},
		"counting into the marker":    {marked - 1, false, []string{"0", "1", "2", "3"}},
		"starting inside the marker":  {marked + 15, false, []string{"2", "3"}},
		"having run this one earlier": {7, true, []string{"x", "2", "3"}},
	} {
		b := newBench(t, ourCard)
		if test.downgraded {
			b.hear(captured(peerCard, 0, firstSlot), b.now)
		}
		if b.hearReleased(test.first, 4); !slices.Equal(b.host.delivered, test.want) {
			t.Errorf("%s: delivered %q", name, b.host.delivered)
		}
	}
}

func TestAnUpgradedPeersDamageIsNotDelivered(t *testing.T) {
	b, good := newBench(t, ourCard), captured(peerCard, 0, firstSlot)
	b.hearReleased(7, 1)
	b.hear(good[:len(good)-1], b.now)
	if b.hear(good, b.now); !slices.Equal(b.host.delivered, []string{"0", "x"}) || b.counts.damaged != 1 {
		t.Errorf("delivered %q with %v", b.host.delivered, b.counts)
	}
}

func TestAReleasedPeerGetsNoFrameThatIsTooLongForIt(t *testing.T) {
	b := newBench(t, ourCard)
	b.hearReleased(7, 1)
	b.run(1)
	b.offer(peerCard, fullPayload)
	b.offer(peerCard, fullPayload+"vlan")
	b.offer(otherCard, fullPayload+"vlan")
	b.run(1)
	for i, want := range []bool{false, true, false} {
		if got := frame.Parse(b.injected[i].packet).Unchecked; got != want {
			t.Errorf("frame %d: unchecked is %v", i, got)
		}
	}
}

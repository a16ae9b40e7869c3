package nlbridge

import (
	"bytes"
	"slices"
	"testing"
)

// FuzzDecode checks that any datagram is read to its end, that reports and
// grants survive a round trip, and that an accepted grant is safe to follow.
func FuzzDecode(f *testing.F) {
	v := loadVectors(f)
	for _, seed := range slices.Concat(v.Messages, v.Invalid) {
		f.Add([]byte(seed.Hex))
		f.Add([]byte(slices.Concat(seed.Hex, v.Messages[3].Hex)))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		for len(datagram) > 0 {
			var m message
			rest, err := m.decode(datagram, userMessageType)
			if len(rest) >= len(datagram) {
				t.Fatal("the decoder made no progress")
			}
			datagram = rest
			if err == nil && (m.command == cmdReport || m.command == cmdGrant) {
				checkRoundTrip(t, m)
			}
			if err == nil && m.command == cmdGrant {
				followToTheEnd(t, m.grant())
			}
		}
	})
}

func checkRoundTrip(t *testing.T, m message) {
	var again message
	if _, err := again.decode(encode(m), userMessageType); err != nil || !bytes.Equal(encode(again), encode(m)) {
		t.Fatalf("%+v came back as %+v: %v", m, again, err)
	}
}

func followToTheEnd(t *testing.T, grant Grant) {
	var gate Gate
	gate.Reset(grant.First)
	if err := gate.Accept(&grant); err != nil {
		t.Fatal(err)
	}
	span := len(grant.Masks) / grant.maskWidth()
	for i := range span + 1 {
		slot := grant.First + uint64(i)
		if granted := gate.Decide(slot) != NoGrant; granted != (i < span) {
			t.Fatalf("slot %d of %d: granted is %v", i, span, granted)
		}
		gate.Record(slot, outcomeOf(slot))
	}
}

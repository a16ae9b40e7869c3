//go:build kernel

package guest

import (
	"bytes"
	"testing"

	"slotgate/histories"
	"slotgate/nlbridge"
)

func TestSendsCommonSlotsAndSources(t *testing.T) {
	loadProbe(t)
	daemon := linkedPeer(t)
	radio, err := tryProbe(t, "wlan0", 1e6, 4, 100, flagCommonSlots|flagSources)
	must(t, err)
	daemon.expect(vector(t, "attach_common_slots"))
	radio.do("record 100 1 1\nrecord 101 0 1\nrecord 102 1 0")
	daemon.expect(vector(t, "report_sources"))
}

func TestTheLongestReportsKeepTheirSources(t *testing.T) {
	loadProbe(t)
	daemon := linkedPeer(t)
	radio, err := tryProbe(t, "probe0", 10e9, 4, 0, flagSources)
	must(t, err)
	daemon.nextAttach()
	radio.do("record 0 1 1\ndecide 1\nrecord %d 1 1", nlbridge.MaxLookahead+1)
	if got := attributes(t, daemon.next())[attrSources]; !bytes.Equal(got, append(make([]byte, nlbridge.MaxLookahead-1), 1)) {
		t.Errorf("after a gap, the sources are %v", got)
	}
}

// The test grants sgv0 every other slot, and listens through sgv1.
func TestReferenceDriverTellsPeersFromThePrimary(t *testing.T) {
	loadVirt(t, busyAir+"saturate=1 radios=2 lookahead=1024")
	daemon := linkedPeer(t)
	bringUp(t, "sgv1", "sgv0")
	var listener []byte
	var peers, others float64
	for peers < 100 || others < 100 {
		message := daemon.next()
		attrs := attributes(t, message)
		switch {
		case message[commandOffset] == cmdAttach && !bytes.Equal(attrs[attrCommonSlots], []byte{1}):
			t.Fatalf("COMMON_SLOTS is %v", attrs[attrCommonSlots])
		case message[commandOffset] == cmdAttach:
			if string(attrs[attrName]) == "sgv1\x00" {
				listener = attrs[attrRadio]
			}
		case bytes.Equal(attrs[attrRadio], listener):
			own := float64(bytes.Count(attrs[attrSources], []byte{1}))
			peers, others = peers+own, others+float64(bytes.Count(attrs[attrOutcomes], []byte{byte(histories.Busy)}))-own
		default:
			_ = daemon.ask(grantMessage(t, native.Uint32(attrs[attrRadio]), nlbridge.Grant{
				First: native.Uint64(attrs[attrSlot]), Table: make([]byte, 4), Masks: bytes.Repeat([]byte{1, 0}, 512),
			}))
		}
		if readTally(t)["slots"] > 20_000 {
			t.Fatalf("the listener heard its peer in %g slots, and others in %g", peers, others)
		}
	}
	if air := readTally(t); peers > air["secondary_successes"] || others > air["primary_attempts"] {
		t.Errorf("the listener heard its peer in %g slots and others in %g, but the air had %v", peers, others, air)
	}
}

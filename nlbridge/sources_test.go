package nlbridge

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"slotgate/histories"
)

func TestOnlyBusySlotsOfTheOwnNetworkAreSources(t *testing.T) {
	server := startServer(t, t.TempDir())
	peer := openRawLink(t, server.dir)
	peer.attach(1, "wlan0", 7)
	peer.expect(cmdGrant)
	peer.say(appendReport(nil, 1, 9, []byte{1, 1, 1, 0, 4}, []byte{1, 0, 2, 1, 1}, 0))
	peer.expect(cmdGrant)
	peer.report(1, 14, 1)
	peer.expect(cmdGrant)
	got := server.session("wlan0")
	if !bytes.Equal(got.sources, []byte{1, 0, 0, 0, 0}) || got.next != 15 || got.info.CommonSlots {
		t.Errorf("sources %v up to slot %d from %+v", got.sources, got.next, got.info)
	}
}

// Together the reports need several datagrams, each of which must stay within the limit.
func TestLongestReportsCarryTheirSources(t *testing.T) {
	server := startServer(t, t.TempDir())
	driver := NewDriver(server.dir)
	defer driver.Close()
	radios := make([]*Radio, 20)
	for i := range radios {
		radios[i], _ = driver.Attach(RadioInfo{Name: fmt.Sprint(i), Slot: 10 * time.Second, Lookahead: 4, CommonSlots: true, Sources: true})
	}
	exchangeUntilGranted(t, driver, 0)
	want := make([]byte, MaxLookahead)
	for slot := 0; slot < MaxLookahead; slot += 3 {
		want[slot] = byte(slot % 2)
		for _, radio := range radios {
			radio.ReportSource(uint64(slot), histories.Busy, slot%2 == 1)
			radio.ReportSource(uint64(slot), histories.Busy, slot%2 == 0) // a repeat changes nothing
		}
	}
	exchangeUntilGranted(t, driver, MaxLookahead)
	for _, radio := range radios {
		if got := server.session(radio.info.Name); !bytes.Equal(got.sources, want) || !got.info.CommonSlots {
			t.Fatalf("%+v sent the sources %v", got.info, got.sources)
		}
	}
}

func exchangeUntilGranted(t *testing.T, driver *Driver, slot uint64) {
	t.Helper()
	eventually(t, "all are granted", func() bool {
		driver.Exchange()
		all := true
		for _, radio := range driver.radios {
			all = radio.Decide(slot) == Transmit && all
		}
		return all
	})
}

package nlbridge

import (
	"testing"
	"time"

	"slotgate/histories"
)

// The driver looks at its socket only once a slot, so many sweeps pass between the steps of attaching.
func TestRadiosWithLongSlotsAttachAndStay(t *testing.T) {
	for _, slot := range []time.Duration{2 * time.Second, 6 * time.Second, maxSlot} {
		server := startServer(t, t.TempDir())
		driver := NewDriver(server.dir)
		defer driver.Close()
		radio, _ := driver.Attach(RadioInfo{Name: "lora", Slot: slot, Lookahead: 4})
		radio.Decide(0)
		driver.greet(time.Now())
		eventually(t, "it has a link", func() bool { return server.openLinks() == 1 })
		for number := range uint64(8) {
			server.sweep(t, int(slot/sweepInterval))
			radio.Report(number, histories.Idle)
			driver.Exchange()
			eventually(t, "the daemon has read it", func() bool {
				got := server.session("lora")
				return got.info.Name != "" && len(got.outcomes) == int(number) || driver.phase != linked
			})
			if verdict := radio.Decide(number + 1); number > 0 && verdict != Transmit || driver.phase != linked {
				t.Fatalf("slot %d of %v has no grant: %v", number+1, slot, radio.Err())
			}
		}
	}
}

func TestALinkThatIsNeverUsedIsClosed(t *testing.T) {
	server := startServer(t, t.TempDir())
	frozen, dead := NewDriver(server.dir), NewDriver(server.dir)
	defer frozen.Close()
	frozen.greet(time.Now())
	dead.greet(time.Now())
	eventually(t, "both have links", func() bool { return server.openLinks() == 2 })
	dead.Close()
	for _, step := range []struct{ sweeps, links int }{{1, 1}, {int(emptyLinkTimeout / sweepInterval), 0}} {
		if server.sweep(t, step.sweeps); server.openLinks() != step.links {
			t.Errorf("%d links are open after %d more sweeps", server.openLinks(), step.sweeps)
		}
	}
}

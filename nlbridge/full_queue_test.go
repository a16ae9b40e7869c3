package nlbridge

import (
	"fmt"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"slotgate/histories"
)

// linkedRadios are not yet attached. Their driver's queue has the usual size, whatever the host's setting.
func linkedRadios(t *testing.T, server *testServer, count int) (*Driver, []*Radio) {
	t.Helper()
	driver := NewDriver(server.dir)
	t.Cleanup(driver.Close)
	radios := make([]*Radio, count)
	for i := range radios {
		radios[i], _ = driver.Attach(RadioInfo{Name: fmt.Sprint(i), Slot: maxSlot, Lookahead: MaxLookahead, Sources: true})
	}
	eventually(t, "the driver has a link", func() bool {
		driver.Exchange()
		return driver.phase == linked
	})
	limitQueue(t, driver.sock)
	return driver, radios
}

func limitQueue(t *testing.T, sock socket) {
	if err := unix.SetsockoptInt(sock.fd, unix.SOL_SOCKET, unix.SO_RCVBUF, 100_000); err != nil { // Linux doubles it
		t.Error(err)
	}
}

// One round's grants are 550 kB, and the driver reads only when the daemon has sent all that fit.
func TestRadiosTakeTurnsAtADriversFullQueue(t *testing.T) {
	const rounds, oldest = 30, 10
	server := startServer(t, t.TempDir())
	driver, radios := linkedRadios(t, server, 500)
	for slot := range uint64(rounds) {
		server.whileStalled(func() {
			for _, radio := range radios {
				radio.Report(slot, histories.Idle)
			}
			driver.Exchange()
		})
		eventually(t, "the last radio is served", func() bool {
			got := server.session("499")
			return got.info.Name != "" && len(got.outcomes) == int(slot)
		})
		server.sync(t)
	}
	for i, radio := range radios {
		if first := radio.gate.grant.First; radio.Decide(rounds) != Transmit || first < rounds-oldest {
			t.Fatalf("radio %d has had no grant since slot %d", i, first)
		}
	}
	if server.Refused()["queue_full"] == 0 {
		t.Error("the queue never overflowed")
	}
}

func TestHeldGrantsComeWithoutAnotherReport(t *testing.T) {
	server := startServer(t, t.TempDir())
	driver, radios := linkedRadios(t, server, 500)
	for _, radio := range radios {
		radio.Decide(0)
	}
	driver.Exchange()
	eventually(t, "all are attached", func() bool { return server.session("499").info.Name != "" })
	eventually(t, "all are granted", func() bool {
		server.sweep(t, 1)
		driver.Wait(0)
		return !slices.ContainsFunc(radios, func(r *Radio) bool { return r.Decide(0) != Transmit })
	})
}

// One round's reports are 630 kB, and the daemon reads only when the driver has sent all that fit.
func TestRadiosTakeTurnsAtTheDaemonsFullQueue(t *testing.T) {
	server := startServer(t, t.TempDir())
	driver, radios := linkedRadios(t, server, 300)
	eventually(t, "all are granted", func() bool {
		server.sweep(t, 1)
		driver.Exchange()
		return len(slices.DeleteFunc(slices.Clone(radios), func(r *Radio) bool { return r.Decide(0) == Transmit })) == 0
	})
	server.whileStalled(func() {
		for _, l := range server.path.links {
			limitQueue(t, l.sock)
		}
	})
	for round := range uint64(10) {
		server.whileStalled(func() {
			for _, radio := range radios {
				radio.Report((round+1)*MaxLookahead, histories.Idle)
			}
			driver.Exchange()
		})
		eventually(t, "the daemon has read all that was sent", func() bool {
			return !slices.ContainsFunc(radios, func(r *Radio) bool { return server.session(r.info.Name).next != r.reported })
		})
	}
	for _, radio := range radios {
		if got := len(server.session(radio.info.Name).outcomes) / MaxLookahead; got == 0 || got == 10 {
			t.Fatalf("%d of radio %s's 10 reports came through", got, radio.info.Name)
		}
	}
}

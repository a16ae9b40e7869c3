//go:build wifi

package wifi

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"net"
	"slices"
	"testing"
	"time"
)

// testTraffic crosses a channel that has a primary and collisions.
func testTraffic(t *testing.T) {
	a, b, c := radios[0], radios[1], radios[2]
	m := startMedium(t, 0)
	for _, r := range radios {
		r.sh(t, "ip neigh flush dev %s", r.tap())
	}
	for _, family := range []string{"ipv4", "ipv6"} {
		timers := a.sh(t, "sh -c 'cd /proc/sys/net/%s/neigh/%s; grep . retrans_time_ms mcast_solicit'", family, a.tap())
		wantText(t, timers, fmt.Sprint("retrans_time_ms:", max(time.Second, 100*slot).Milliseconds()), "mcast_solicit:10")
	}
	for _, address := range []string{b.ip(), c.ip(), b.ip6()} {
		a.awaitPingTo(t, address) // by ARP or neighbour discovery
	}
	checkFullPings(t, a, b)

	datagrams := sendNumbered(t, c, b)
	checkTransfer(t, a, b)
	datagrams.check(t)
	eventually(t, "the primary to meet the traffic", func() bool {
		a.awaitPing(t)
		return slices.ContainsFunc(m.record(t), func(s airSlot) bool { return s.primary && len(s.senders) > 0 })
	})
	_, air := m.stop(t)
	checkGrants(t, air, reports(t))
}

func checkFullPings(t *testing.T, from, to radio) {
	wantText(t, from.sh(t, "ping -q -c 10 -l 10 -s %d -W 100 %s", fullDatagram, to.ip()), "10 packets transmitted, 10 received, 0% packet loss")
}

func checkTransfer(t *testing.T, from, to radio) {
	sent := make([]byte, 64_000)
	_, _ = rand.Read(sent)
	listener := inside(t, to, func() (net.Listener, error) { return net.Listen("tcp4", ":5001") })
	client := inside(t, from, func() (net.Conn, error) { return net.DialTimeout("tcp4", to.ip()+":5001", patience) })
	start := time.Now()
	go func() {
		_, _ = client.Write(sent) // a failure shows in the checksum
		_ = client.Close()
	}()
	server, err := listener.Accept()
	must(t, err)
	defer server.Close()
	must(t, server.SetDeadline(start.Add(5*time.Minute)))
	received, err := io.ReadAll(server)
	must(t, err)
	if got, want := sha256.Sum256(received), sha256.Sum256(sent); got != want {
		t.Errorf("the SHA-256 of what arrived is %x; want %x", got, want)
	}
}

// numbered are datagrams that hold 0, 1, 2 and so on. UDP shows the losses, copies and reordering that TCP would hide.
type numbered struct{ socket *net.UDPConn }

const numberedCount = 20 // fewer than the queue holds

func sendNumbered(t *testing.T, from, to radio) numbered {
	const port = 5002
	from.pinNeighbour(t, to)
	receiver, sender := to.listenUDP(t, port), from.listenUDP(t, 0)
	for n := range byte(numberedCount) {
		_, err := sender.WriteToUDP([]byte{n}, &net.UDPAddr{IP: net.ParseIP(to.ip()), Port: port})
		must(t, err)
	}
	return numbered{receiver}
}

func (n numbered) check(t *testing.T) {
	t.Helper()
	var got [1]byte
	must(t, n.socket.SetDeadline(time.Now().Add(patience)))
	for want := range byte(numberedCount) {
		if _, err := n.socket.Read(got[:]); err != nil || got[0] != want {
			t.Fatalf("datagram %d came as %d, %v", want, got[0], err)
		}
	}
	must(t, n.socket.SetDeadline(time.Now().Add(time.Second)))
	if _, err := n.socket.Read(got[:]); err == nil {
		t.Errorf("datagram %d came twice", got[0])
	}
}

// testReceiveOnly runs on hwsim's own channel, which acknowledges only for an active monitor.
func testReceiveOnly(t *testing.T) {
	sender, listener := radios[0], radios[1]
	awaitLog := listener.logFromNow(t)
	listener.restartWith(t, "--receive-only --runtime-dir /nonexistent")
	awaitLog("the card is in service")
	sendNumbered(t, sender, listener).check(t)

	m := startMedium(t, 0, "--primary", "none")
	if _, err := sender.try("ping -c 3 -i 0.1 -W 4 %s", listener.ip()); err == nil {
		t.Error("a node that only receives answered a ping")
	}
	_, air := m.stop(t)
	if sent := sentBetween(air, listener, 0, currentSlot()); sent > 0 || sentBetween(air, sender, 0, currentSlot()) == 0 {
		t.Errorf("the listener sent %d frames, or the sender none", sent)
	}
}

func testVanishedPeer(t *testing.T) {
	sender, gone, present := radios[0], radios[1], radios[2]
	reconfigure(t, "q = 0.1\nr = 0\n"+declaredTruth()) // or failing on a silent channel would count as deafness
	awaitLog := sender.logFromNow(t)
	sender.restart(t, "") // it warns once a minute, and an earlier step may have made it
	sender.awaitPing(t)
	gone.stop(t)
	sender.pinNeighbour(t, gone)
	_, _ = sender.try("ping -c 5 -i 0.01 -W 0.1 %s", gone.ip()) // fills the head of the queue
	sendNumbered(t, sender, present).check(t)
	awaitLog("a peer does not acknowledge")
}

//go:build kernel

package guest

import (
	"bytes"
	"crypto/rand"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

var inFar = []string{"ip", "netns", "exec", "far"}

// addFar makes the network namespace "far".
func addFar(t testing.TB) {
	t.Helper()
	sh(t, "ip netns add far")
	t.Cleanup(func() { sh(t, "[ ! -e /run/netns/far ] || ip netns delete far") })
}

// doInFar runs job in that namespace. The sockets and probes that it opens stay there.
func doInFar(t testing.TB, job func() error) {
	t.Helper()
	namespace, err := os.Open("/run/netns/far")
	must(t, err)
	defer namespace.Close()
	must(t, onOwnThread(func() error {
		if err := unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET); err != nil {
			return err
		}
		return job()
	}))
}

func TestIPCrossesBetweenNamespaces(t *testing.T) {
	loadVirt(t, busyAir+"radios=2 lookahead=512")
	addFar(t)
	sh(t, `ip link set sgv1 netns far
		ip address add 192.0.2.1/24 dev sgv0; ip link set sgv0 up
		ip -n far address add 192.0.2.2/24 dev sgv1; ip -n far link set sgv1 up`)

	near := startDaemon(t, looseLimit)
	near.awaitRadios("kernel/sgv0")
	// The request gets there, but the other radio has no daemon yet.
	if output := sh(t, "! ping -c 1 -W 1 192.0.2.2"); !strings.Contains(output, " 0 received") {
		t.Fatal(output)
	}

	far := startDaemon(t, looseLimit, inFar...)
	far.awaitRadios("kernel/sgv1")
	near.awaitRadios("kernel/sgv0")
	sh(t, "ip neighbour flush all; ping -c 5 -i 0.1 -w 30 192.0.2.2")
	transferOverTCP(t, "192.0.2.2:5000", 500_000)
}

func transferOverTCP(t *testing.T, address string, size int) {
	var listener net.Listener
	doInFar(t, func() (err error) {
		listener, err = net.Listen("tcp4", address)
		return err
	})
	defer listener.Close()
	sender, err := net.DialTimeout("tcp4", address, testkit.Patience)
	must(t, err)
	defer sender.Close()
	receiver, err := listener.Accept()
	must(t, err)
	defer receiver.Close()

	sent, received := make([]byte, size), make([]byte, size)
	_, _ = rand.Read(sent)
	go func() { _, _ = sender.Write(sent) }() // if it fails, so does the read
	must(t, receiver.SetDeadline(time.Now().Add(2*testkit.Patience)))
	_, err = io.ReadFull(receiver, received)
	must(t, err)
	if !bytes.Equal(sent, received) {
		t.Error("the bytes changed on the way")
	}
}

func TestGrantsStayInTheirNamespace(t *testing.T) {
	daemon, radio := attachedProbe(t)
	addFar(t)
	outsider := openPeerInFar(t)

	must(t, outsider.ask(vector(t, "hello")))
	expectAnswer(t, outsider.ask(vector(t, "grant")), unix.ENODEV)
	radio.expect(grantedSlot, nlbridge.NoGrant)

	must(t, daemon.ask(vector(t, "grant")))
	must(t, outsider.ask(vector(t, "refuse_link")))
	radio.expect(grantedSlot, nlbridge.Transmit)
	if len(outsider.unread) > 0 {
		t.Errorf("the other namespace was sent %x", outsider.unread)
	}
}

func TestDeletingANamespaceWithRadios(t *testing.T) {
	loadVirt(t, busyAir+"radios=1 lookahead=256")
	load(t, "slotgate_probe", "")
	addFar(t)
	sh(t, "ip link set sgv0 netns far; ip -n far address add 192.0.2.2/24 dev sgv0; ip -n far link set sgv0 up")
	var orphan *probe // its driver, unlike the reference driver, never lets go of it
	doInFar(t, func() (err error) {
		orphan, err = tryProbe(t, "probe0", 10e9, 4, 0)
		return err
	})
	far := startDaemon(t, looseLimit, inFar...)
	far.awaitRadios("kernel/probe0", "kernel/sgv0")
	far.Kill()

	// These frames stay queued, and hold the namespace until the driver drops them.
	doInFar(t, func() error { return queueBroadcasts("192.0.2.255:9", 100) })
	sh(t, "ip netns delete far")
	testkit.Eventually(t, "the interface comes home", func() bool {
		_, err := os.Stat("/sys/class/net/sgv0")
		return err == nil
	})

	saturate(t, "sgv0")
	startDaemon(t, looseLimit).awaitRadios("kernel/sgv0")
	awaitMore(t, "secondary_successes", 10)
	orphan.do("record 0 0")
	orphan.expect(1, nlbridge.NoGrant)
}

// The kernel dismantles a namespace in the background, so each round meets it at another stage.
func TestUnloadRacesNamespaceExit(t *testing.T) {
	for round := range 6 {
		must(t, insmod("slotgate", ""))
		must(t, insmod("slotgate_virt", busyAir+"radios=2"))
		sh(t, "ip netns add far; ip link set sgv0 netns far; ip -n far link set sgv0 up")
		daemon := openPeerInFar(t)
		must(t, daemon.ask(vector(t, "hello")))
		daemon.nextAttach()

		sh(t, "ip netns delete far")
		daemon.close() // the namespace's last user
		time.Sleep(time.Duration(2*round*round) * time.Millisecond)
		rmmod(t, "slotgate_virt", "slotgate")
	}
	requireSoundKernel(t)
}

func openPeerInFar(t testing.TB) *peer {
	t.Helper()
	p := openPeer(t)
	p.close()
	doInFar(t, p.open)
	return p
}

func queueBroadcasts(address string, count int) error {
	conn, err := net.Dial("udp4", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	for i := 0; i < count && err == nil; i++ {
		_, err = conn.Write([]byte("filler"))
	}
	return err
}

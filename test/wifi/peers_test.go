//go:build wifi

package wifi

import (
	"bytes"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// testReleasedPeer puts the released program on one of the cards.
func testReleasedPeer(t *testing.T) {
	ours, theirs := radios[0], radios[1]
	theirs.stop(t)
	released := theirs.start(t, guestRelease+" wifi "+theirs.iface()+" "+theirs.options())
	released.awaitText(t, "the daemon grants slots")
	for _, way := range [][2]radio{{ours, theirs}, {theirs, ours}} {
		from, to := way[0], way[1]
		from.awaitPingTo(t, to.ip())
		checkFullPings(t, from, to)
		sendNumbered(t, from, to).check(t)
		checkTransfer(t, from, to)
	}
	if out := released.stop(t); strings.Contains(out, "damaged=") || !strings.Contains(out, "stopped: ") {
		t.Errorf("this is not the release's report:\n%s", out)
	}
}

// testWireGuard follows the manual's recipe on two hosts, and listens to the air.
func testWireGuard(t *testing.T) {
	a, b := radios[0], radios[1]
	dirs, keys := map[radio]string{a: t.TempDir(), b: t.TempDir()}, map[radio]string{}
	follow := func(r radio, block string, variables ...string) string {
		cmd := exec.Command("ip", "netns", "exec", r.namespace(), "bash", "-ec", manualBlock(t, "wifi-link.md", block))
		cmd.Dir, cmd.Env = dirs[r], append(cmd.Environ(), variables...)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", block, err, out)
		}
		return string(bytes.TrimSpace(out))
	}
	keys[a], keys[b] = follow(a, "wireguard-key"), follow(b, "wireguard-key")
	follow(a, "wireguard", "HOST=1", "PEER=2", "PEER_KEY="+keys[b])
	follow(b, "wireguard", "HOST=2", "PEER=1", "PEER_KEY="+keys[a])
	defer a.sh(t, "ip link del wg0")
	defer b.sh(t, "ip link del wg0")
	a.awaitPingTo(t, "10.78.0.2")
	wantText(t, b.sh(t, "ping -q -c 3 -l 3 -M do -s 1392 -W 100 10.78.0.1"), "3 received")

	if !readableOnAir(t, a, b, b.ip()) || readableOnAir(t, a, b, "10.78.0.2") {
		t.Error("want a datagram readable on the air outside the tunnel, and not inside it")
	}
}

func readableOnAir(t *testing.T, from, to radio, address string) (readable bool) {
	sh(t, "ip link set hwsim0 up")
	defer sh(t, "ip link set hwsim0 down")
	air := openMonitorByName(t, "hwsim0")
	defer air.Close()
	secret, receiver := []byte("a secret for "+address), to.listenUDP(t, 0)
	_, err := from.listenUDP(t, 0).WriteToUDP(secret, &net.UDPAddr{IP: net.ParseIP(address), Port: receiver.LocalAddr().(*net.UDPAddr).Port})
	must(t, err)
	must(t, receiver.SetDeadline(time.Now().Add(patience)))
	_, err = receiver.Read(make([]byte, len(secret)))
	must(t, err)
	must(t, air.Listen(time.Second, func(packet []byte, _ time.Duration) { readable = readable || bytes.Contains(packet, secret) }))
	return readable
}

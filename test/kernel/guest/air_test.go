//go:build kernel

package guest

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
)

// tally is the reference driver's own count of what happened on its channel.
type tally map[string]float64

func readTally(t testing.TB) tally {
	t.Helper()
	counts := tally{}
	for line := range strings.Lines(readFile(t, "/sys/kernel/debug/slotgate_virt/air")) {
		var key string
		var count float64
		_, err := fmt.Sscan(line, &key, &count)
		must(t, err)
		counts[key] = count
	}
	return counts
}

// awaitMore waits until a count has grown, and returns by how much they all did.
func awaitMore(t testing.TB, key string, more float64) tally {
	t.Helper()
	before, now := readTally(t), tally{}
	testkit.Eventually(t, fmt.Sprintf("%s grows by %g", key, more), func() bool {
		time.Sleep(pollPause)
		now = readTally(t)
		return now[key] >= before[key]+more
	})
	return now.since(before)
}

func (now tally) since(before tally) tally {
	change := tally{}
	for key := range now {
		change[key] = now[key] - before[key]
	}
	return change
}

// expectSilence requires that no secondary transmits, once the slot under way has ended.
func expectSilence(t testing.TB) {
	t.Helper()
	awaitMore(t, "slots", 1)
	if sent := awaitMore(t, "slots", 200)["secondary_attempts"]; sent != 0 {
		t.Fatalf("the radios transmitted %g times", sent)
	}
}

func loadVirt(t testing.TB, params string) {
	t.Helper()
	load(t, "slotgate", "")
	load(t, "slotgate_virt", params)
}

func bringUp(t testing.TB, names ...string) {
	t.Helper()
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	must(t, err)
	defer unix.Close(fd)
	for _, name := range names {
		request, err := unix.NewIfreq(name)
		must(t, err)
		request.SetUint16(unix.IFF_UP | unix.IFF_MULTICAST)
		must(t, unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, request))
	}
}

// saturate brings interfaces up, and keeps them full of UDP broadcasts until stop or the test's end.
func saturate(t testing.TB, names ...string) (stop func()) {
	t.Helper()
	bringUp(t, names...)
	ctx, cancel := context.WithCancel(context.Background())
	var senders sync.WaitGroup
	stop = func() {
		cancel()
		senders.Wait()
	}
	t.Cleanup(stop)
	for _, name := range names {
		conn := socketOn(t, name)
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		senders.Go(func() { broadcast(ctx, conn) })
	}
	return stop
}

func socketOn(t testing.TB, name string) net.PacketConn {
	t.Helper()
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) (err error) {
		_ = raw.Control(func(fd uintptr) { err = unix.BindToDevice(int(fd), name) })
		return err
	}}
	conn, err := config.ListenPacket(t.Context(), "udp4", ":0")
	must(t, err)
	return conn
}

func broadcast(ctx context.Context, conn net.PacketConn) {
	discard := &net.UDPAddr{IP: net.IPv4bcast, Port: 9}
	for ctx.Err() == nil {
		if _, err := conn.WriteTo([]byte("filler"), discard); err != nil {
			time.Sleep(10 * time.Millisecond) // the interface may be going away
		}
	}
}

func TestReferenceDriverChecksItsParameters(t *testing.T) {
	load(t, "slotgate", "")
	for _, param := range []string{"radios=0", "radios=65", "slot_us=99", "lookahead=1025", "t_off=0"} {
		expectAnswer(t, insmod("slotgate_virt", param), unix.EINVAL)
		if !strings.Contains(kernelLog(t), param+" is out of range: use ") {
			t.Errorf("the log does not explain %s", param)
		}
	}
}

//go:build bench

package bench

import (
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/testrig/testkit/rawlink"
)

const (
	echoVariable = "BENCH_ECHO"
	// A round must outlast the scheduler's settling. In rounds of 1,000 it kept the echo on its
	// caller's core and the daemon on another, and the ratio measured that placement.
	rounds       = 8
	tripsInRound = 50_000
	// slotOffset is where SLOT's value lies in a report or a grant, after the headers and RADIO.
	slotOffset, outcomeOffset = 32, 44
	typeOffset                = 4 // in the netlink header
)

// exchange is one blocking send and one blocking receive, with nothing of Go's scheduler between them.
func exchange(fd int, out, in []byte) int {
	if len(out) > 0 {
		_, _, _ = unix.RawSyscall6(unix.SYS_SENDTO, uintptr(fd), uintptr(unsafe.Pointer(&out[0])), uintptr(len(out)), 0, 0, 0)
	}
	for {
		n, _, errno := unix.RawSyscall6(unix.SYS_RECVFROM, uintptr(fd), uintptr(unsafe.Pointer(&in[0])), uintptr(len(in)), 0, 0, 0)
		if errno == 0 {
			return int(n)
		}
		if errno != unix.EINTR {
			log.Fatal(errno)
		}
	}
}

// serveEcho is the baseline's other process.
func serveEcho() {
	peer, _ := strconv.ParseUint(os.Getenv(echoVariable), 10, 32)
	sock, err := rawlink.Open(0)
	if err != nil || sock.Connect(uint32(peer)) != nil {
		log.Fatal("no socket for the echo")
	}
	fmt.Println(sock.Port)
	buffer := make([]byte, 16384)
	for n := 0; ; {
		n = exchange(sock.FD, buffer[:n], buffer)
	}
}

// peer is the daemon or the echo, and the round trips timed with it.
type peer struct {
	sock   rawlink.Socket
	pid    int
	report []byte
	slot   uint64
	ahead  uint64 // of the report's slot, in its answer
	trips  []time.Duration
}

// A success, a pause and a primary's burst, so that the estimators have their usual work.
var outcomes = slices.Concat([]byte{0, 0, 1, 0, 2, 2, 2, 2, 2, 2, 2, 2, 0, 3, 1, 1, 1, 1, 0, 2, 2, 2, 3}, slices.Repeat([]byte{1}, 50))

func (p *peer) timeRound(b *testing.B, in []byte) {
	for range tripsInRound {
		binary.NativeEndian.PutUint64(p.report[slotOffset:], p.slot)
		p.report[outcomeOffset] = outcomes[p.slot%uint64(len(outcomes))]
		start := time.Now()
		// The daemon probes a link that has been quiet. Taking that for an answer would shorten every later trip.
		n := exchange(p.sock.FD, p.report, in)
		for binary.NativeEndian.Uint16(in[typeOffset:]) == unix.NLMSG_NOOP {
			n = exchange(p.sock.FD, nil, in)
		}
		p.trips = append(p.trips, time.Since(start))
		if !p.isAnswer(in[:n]) {
			b.Fatalf("the report of slot %d was answered with %q", p.slot, in[:n])
		}
		p.slot++
	}
}

func (p *peer) isAnswer(datagram []byte) bool {
	return len(datagram) >= slotOffset+8 && binary.NativeEndian.Uint64(datagram[slotOffset:]) == p.slot+p.ahead
}

func (p *peer) microseconds(quantile float64) float64 {
	slices.Sort(p.trips)
	return float64(p.trips[int(quantile*float64(len(p.trips)))]) / 1e3
}

func newPeer(b *testing.B) *peer {
	sock, err := rawlink.Open(0)
	check(b, err)
	b.Cleanup(sock.Close)
	return &peer{sock: sock, report: rawlink.Report(1, 0, 0).Bytes(), trips: make([]time.Duration, 0, rounds*tripsInRound)}
}

func startPeers(b *testing.B, d *testkit.Daemon) (daemon, echo *peer) {
	daemon, echo = newPeer(b), newPeer(b)
	check(b, daemon.sock.Greet(d.RuntimeDir))
	exchange(daemon.sock.FD, rawlink.Attach(1, "bench", 10*time.Microsecond, 100).Bytes(), make([]byte, 16384))

	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), fmt.Sprint(echoVariable, "=", echo.sock.Port))
	process := testkit.Start(b, cmd)
	testkit.Eventually(b, "the echo listens", func() bool { return process.Stdout.String() != "" })
	port, err := strconv.ParseUint(strings.TrimSpace(process.Stdout.String()), 10, 32)
	check(b, err)
	check(b, echo.sock.Connect(uint32(port)))
	daemon.ahead = 1
	daemon.pid, echo.pid = d.Pid, process.Pid
	return daemon, echo
}

func pin(b *testing.B, cpu int, threads ...int) {
	var set unix.CPUSet
	set.Set(cpu)
	for _, thread := range threads {
		check(b, unix.SchedSetaffinity(thread, &set))
	}
}

func threadsOf(pid int) (threads []int) {
	paths, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*", pid))
	for _, path := range paths {
		thread, _ := strconv.Atoi(filepath.Base(path))
		threads = append(threads, thread)
	}
	return threads
}

// timeBoth alternates their rounds, so that both peers meet the same host. A core of -1 leaves placement to the kernel.
func timeBoth(b *testing.B, d *testkit.Daemon, peerCore int) (daemon, echo *peer) {
	others := len(d.Status().Radios)
	daemon, echo = startPeers(b, d)
	runtime.LockOSThread() // never undone, so that the pinned thread ends with the benchmark
	if peerCore >= 0 {
		pin(b, 0, 0)
		pin(b, peerCore, slices.Concat(threadsOf(daemon.pid), threadsOf(echo.pid))...)
	}
	in := make([]byte, 16384)
	for range rounds {
		daemon.timeRound(b, in)
		echo.timeRound(b, in)
	}
	if radios := d.Status().Radios; len(radios) != others+1 || radios[0].Name != "bench" || radios[0].Slots.Total() != daemon.slot {
		b.Error("the daemon did not take every report, so some answers were no grants")
	}
	return daemon, echo
}

func BenchmarkRoundTrip(b *testing.B) {
	daemon, echo := timeBoth(b, testkit.StartDaemon(b, "#"), -1)
	for _, q := range []struct {
		name             string
		quantile, target float64
	}{{"p50", 0.5, 1.3}, {"p99", 0.99, 2}} {
		ours, bare := daemon.microseconds(q.quantile), echo.microseconds(q.quantile)
		atMost("rtt_"+q.name+"_ratio", ours/bare, q.target, "daemon %.1f µs, bare echo %.1f µs", ours, bare)
		figures["rtt_"+q.name+"_us"], figures["echo_"+q.name+"_us"] = ours, bare
	}
}

func recordMedians(name string, daemon, echo *peer) {
	record("rtt_p50_ratio_"+name, daemon.microseconds(0.5)/echo.microseconds(0.5), "daemon %.1f µs (p99 %.1f), bare echo %.1f µs (p99 %.1f)",
		daemon.microseconds(0.5), daemon.microseconds(0.99), echo.microseconds(0.5), echo.microseconds(0.99))
}

func BenchmarkRoundTripPinned(b *testing.B) {
	for core, name := range []string{"one_core", "two_cores"} {
		b.Run(name, func(b *testing.B) {
			daemon, echo := timeBoth(b, testkit.StartDaemon(b, "#"), core)
			recordMedians(name, daemon, echo)
		})
	}
}

// With a second link, the daemon waits in epoll instead of the one socket.
func BenchmarkRoundTripAmongLinks(b *testing.B) {
	d := testkit.StartDaemon(b, "#")
	d.Emulate("--users", "1", "--slot", "1s")
	testkit.Eventually(b, "the other link is in use", func() bool { return len(d.Status().Radios) == 1 })
	daemon, echo := timeBoth(b, d, -1)
	recordMedians("two_links", daemon, echo)
}

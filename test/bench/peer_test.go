//go:build bench

package bench

import (
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/exec"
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
	// Where values lie in a report or a grant: SLOT follows the headers and RADIO, and OUTCOMES or STATE follows that.
	typeOffset, slotOffset, outcomeOffset, stateOffset, tableOffset = 4, 32, 44, 44, 48

	attrSources, attrCommonSlots = 14, 15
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

// A radio gives a slot's outcome, having seen the grant that starts at it.
type radio func(slot uint64, grant []byte) byte

// A success, a pause and a primary's burst, so that the estimators have their usual work.
var script = slices.Concat([]byte{0, 0, 1, 0, 2, 2, 2, 2, 2, 2, 2, 2, 0, 3, 1, 1, 1, 1, 0, 2, 2, 2, 3}, slices.Repeat([]byte{1}, 50))

func scripted(slot uint64, _ []byte) byte { return script[slot%uint64(len(script))] }

// transmits reads a grant's verdict for its first slot.
func transmits(grant []byte) bool {
	state := int(grant[stateOffset])
	masks := tableOffset + int(binary.NativeEndian.Uint16(grant[tableOffset:])) + unix.NLA_HDRLEN
	return grant[masks+state/8]>>(state%8)&1 == 1
}

// peer is the daemon or the echo.
type peer struct {
	sock           rawlink.Socket
	pid            int
	radio          radio
	report, answer []byte
	slot           uint64
	ahead          uint64    // of the report's slot, in its answer
	last           time.Time // when its latest trip began
	keepAlive      *peer     // the daemon, which detaches a radio that is quiet for 2 s
}

func newPeer(b *testing.B, report rawlink.Message) *peer {
	sock, err := rawlink.Open(0)
	check(b, err)
	b.Cleanup(sock.Close)
	return &peer{sock: sock, radio: scripted, report: report.Bytes(), answer: make([]byte, 16384)}
}

// timeRound returns the times of so many round trips, shortest first.
func (p *peer) timeRound(b *testing.B, trips int) []time.Duration {
	times := make([]time.Duration, trips)
	for i := range times {
		binary.NativeEndian.PutUint64(p.report[slotOffset:], p.slot)
		p.report[outcomeOffset] = p.radio(p.slot, p.answer)
		if p.keepAlive != nil && time.Since(p.keepAlive.last) > time.Second/2 {
			p.keepAlive.timeRound(b, 1)
		}
		p.last = time.Now()
		// The daemon probes a link that has been quiet. Taking that for an answer would shorten every later trip.
		n := exchange(p.sock.FD, p.report, p.answer)
		for binary.NativeEndian.Uint16(p.answer[typeOffset:]) == unix.NLMSG_NOOP {
			n = exchange(p.sock.FD, nil, p.answer)
		}
		times[i] = time.Since(p.last)
		if n < slotOffset+8 || binary.NativeEndian.Uint64(p.answer[slotOffset:]) != p.slot+p.ahead {
			b.Fatalf("the report of slot %d was answered with %q", p.slot, p.answer[:n])
		}
		p.slot++
	}
	slices.Sort(times)
	return times
}

// startPeers attaches a radio named bench, and starts an echo. With forecastable, it sends what a forecast needs.
func startPeers(b *testing.B, d *testkit.Daemon, forecastable bool) (daemon, echo *peer) {
	attach, report := rawlink.Attach(1, "bench", 10*time.Microsecond, 100), rawlink.Report(1, 0, 0)
	if forecastable {
		attach.Attrs[attrCommonSlots], report.Attrs[attrSources] = []byte{1}, []byte{0}
	}
	daemon, echo = newPeer(b, report), newPeer(b, report)

	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), fmt.Sprint(echoVariable, "=", echo.sock.Port))
	process := testkit.Start(b, cmd)
	testkit.Eventually(b, "the echo listens", func() bool { return process.Stdout.String() != "" })
	port, err := strconv.ParseUint(strings.TrimSpace(process.Stdout.String()), 10, 32)
	check(b, err)
	check(b, echo.sock.Connect(uint32(port)))

	check(b, daemon.sock.Greet(d.RuntimeDir))
	exchange(daemon.sock.FD, attach.Bytes(), daemon.answer)
	daemon.ahead, echo.keepAlive = 1, daemon
	daemon.pid, echo.pid = d.Pid, process.Pid
	return daemon, echo
}

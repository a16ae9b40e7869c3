//go:build wifi

package wifi

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
	"slotgate/internal/lab/hwsim"
	"slotgate/internal/wifi/card"
)

// medium is a running "slotgate emulate hwsim".
type medium struct {
	*exec.Cmd
	output bytes.Buffer
	trace  string
}

// airSlot is one row of the medium's record.
type airSlot struct {
	number  uint64
	primary bool
	senders []string
	note    string
	frames  int
}

func (s airSlot) sent(r radio) bool { return slices.Contains(s.senders, r.mac()) }

func (s airSlot) outcomeFor(r radio) string {
	switch {
	case s.sent(r) && len(s.senders) == 1 && !s.primary:
		return "success"
	case s.sent(r):
		return "failure"
	case s.primary || len(s.senders) > 0:
		return "busy"
	}
	return "idle"
}

// startMedium runs for so many slots, or until stopped if that is 0.
func startMedium(t *testing.T, slots int, flags ...string) *medium {
	m := &medium{trace: filepath.Join(t.TempDir(), "air.csv")}
	m.Cmd = exec.CommandContext(t.Context(), "chrt", append([]string{
		"--fifo", "20", "slotgate", "emulate", "hwsim", "--json", "--trace", m.trace, "--duration", fmt.Sprint(time.Duration(slots) * slot),
		"--slot", slot.String(), "--t-pac", fmt.Sprint(truth.TPac), "--t-int", fmt.Sprint(truth.TInt),
		"--channel", fmt.Sprint(here.channel), "--onset", fmt.Sprint(here.onset), "--seed", fmt.Sprint(1 + int(100*here.onset)),
	}, flags...)...)
	// The air never pauses, so the medium outranks the radios and collects no garbage while it has room.
	m.Env = append(m.Environ(), "GOGC=off", "GOMEMLIMIT=500MiB")
	m.Stdout, m.Stderr = &m.output, &m.output
	must(t, m.Start())
	t.Cleanup(func() { _ = m.Wait() }) // so that the next step finds the medium free
	eventually(t, "the medium to start", func() bool { _, err := os.Stat(m.trace); return err == nil })
	return m
}

func (m *medium) stop(t *testing.T) (hwsim.Result, []airSlot) {
	must(t, m.Process.Signal(syscall.SIGINT))
	return m.finish(t)
}

func (m *medium) finish(t *testing.T) (result hwsim.Result, air []airSlot) {
	if err := m.Wait(); err != nil {
		t.Fatalf("the medium: %v\n%s", err, &m.output)
	}
	result = decode[hwsim.Result](t, m.output.String())
	mhz, err := card.Frequency(here.channel)
	must(t, err)
	if len(result.Frequencies) != 1 || result.Frequencies[uint32(mhz)] == 0 {
		t.Errorf("the frames by frequency are %v; want all on %d MHz", result.Frequencies, mhz)
	}
	return result, m.record(t)
}

func (m *medium) record(t *testing.T) (air []airSlot) {
	for number, row := range readTrace(t, m.trace) {
		frames, err := strconv.Atoi(row[3])
		must(t, err)
		air = append(air, airSlot{number, row[0] == "true", strings.Fields(row[1]), row[2], frames})
	}
	return air
}

func (m *medium) awaitSenders(t *testing.T, since uint64) {
	eventually(t, "every radio to send", func() bool {
		air := m.record(t)
		return !slices.ContainsFunc(radios, func(r radio) bool { return sentBetween(air, r, since, math.MaxUint64) == 0 })
	})
}

// readTrace yields each row's slot and its other fields, up to the last whole line.
func readTrace(t *testing.T, path string) func(yield func(uint64, []string) bool) {
	data, err := os.ReadFile(path)
	must(t, err)
	rows, err := csv.NewReader(bytes.NewReader(data[:bytes.LastIndexByte(data, '\n')+1])).ReadAll()
	must(t, err)
	return func(yield func(uint64, []string) bool) {
		for _, row := range rows[min(1, len(rows)):] {
			number, err := strconv.ParseUint(row[0], 10, 64)
			must(t, err)
			if !yield(number, row[1:]) {
				return
			}
		}
	}
}

// report is what a radio made of one slot. It is empty for a slot that the radio overslept.
type report struct{ verdict, outcome, ownNetwork string }

func reports(t *testing.T) map[radio]map[uint64]report {
	time.Sleep(1200 * time.Millisecond) // for the traces to reach their files
	all := map[radio]map[uint64]report{}
	for _, r := range radios {
		all[r] = map[uint64]report{}
		for number, row := range readTrace(t, r.tracePath()) {
			all[r][number] = report{row[0], row[2], row[4]}
		}
	}
	return all
}

// checkGrants wants every frame on the air, late ones too, to be in a slot granted to its sender.
func checkGrants(t *testing.T, air []airSlot, reported map[radio]map[uint64]report) {
	t.Helper()
	frames, ungranted := 0, 0
	for _, s := range air {
		frames, ungranted = frames+len(s.senders), ungranted+len(s.senders)
		for _, r := range radios {
			if s.sent(r) && reported[r][s.number].verdict == "transmit" {
				ungranted--
			}
		}
	}
	if ungranted > 0 || frames == 0 {
		t.Errorf("radios sent in %d slots, %d of them not granted; want some, and none", frames, ungranted)
	}
}

// fullDatagram is the UDP payload that fills a frame.
const fullDatagram = 1472

// Datagrams are written in batches. Large ones are cheaper to emulate, but where all frames collide
// the adapter drops its queue now and then, and only small ones refill it within a slot.
const largeBatches, smallBatches = 32, 2

// saturate keeps every radio's queue from running dry until the test ends.
func saturate(t *testing.T, batch int) {
	t.Cleanup(func() {
		for _, r := range radios {
			r.awaitPing(t) // behind all that is queued
		}
	})
	for _, r := range radios {
		r.offerLoad(t, 2, batch)
	}
	time.Sleep(10 * slot)
}

// offerLoad sends the next radio so many full datagrams for each slot, until the test ends.
func (r radio) offerLoad(t *testing.T, perSlot, batch int) {
	const port = 9
	r.pinNeighbour(t, r.next())
	r.next().listenUDP(t, port) // so that it sends no errors back
	socket, to := r.listenUDP(t, 0), &net.UDPAddr{IP: net.ParseIP(r.next().ip()), Port: port}
	go func() {
		datagram := make([]byte, fullDatagram)
		for ticks := time.Tick(time.Duration(batch) * slot / time.Duration(perSlot)); t.Context().Err() == nil; <-ticks {
			for range batch {
				_, _ = socket.WriteToUDP(datagram, to) // a loss here shows as idle slots
			}
		}
	}()
}

// pinNeighbour does without ARP until the test ends.
func (r radio) pinNeighbour(t *testing.T, peer radio) {
	r.sh(t, "ip neigh replace %s lladdr %s dev %s", peer.ip(), peer.mac(), r.tap())
	t.Cleanup(func() { _, _ = r.try("ip neigh del %s dev %s", peer.ip(), r.tap()) })
}

func currentSlot() uint64 { return uint64(slotclock.Now(unix.CLOCK_TAI) / slot) }

func sentBetween(air []airSlot, r radio, from, to uint64) (frames int) {
	for _, s := range air {
		if s.number >= from && s.number < to && s.sent(r) {
			frames++
		}
	}
	return frames
}

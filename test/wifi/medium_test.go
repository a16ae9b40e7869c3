//go:build wifi

package wifi

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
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
	m.Cmd = exec.CommandContext(t.Context(), "nice", append([]string{
		"-n", "-10", "slotgate", "emulate", "hwsim", "--json", "--trace", m.trace, "--duration", fmt.Sprint(time.Duration(slots) * slot),
		"--slot", slot.String(), "--t-pac", fmt.Sprint(truth.TPac), "--t-int", fmt.Sprint(truth.TInt),
	}, flags...)...)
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
	must(t, json.Unmarshal(m.output.Bytes(), &result))
	return result, m.record(t)
}

func (m *medium) record(t *testing.T) (air []airSlot) {
	for number, row := range readTrace(t, m.trace) {
		air = append(air, airSlot{number, row[0] == "true", strings.Fields(row[1]), row[2]})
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
type report struct{ verdict, outcome string }

func reports(t *testing.T) map[radio]map[uint64]report {
	time.Sleep(1200 * time.Millisecond) // for the traces to reach their files
	all := map[radio]map[uint64]report{}
	for _, r := range radios {
		all[r] = map[uint64]report{}
		for number, row := range readTrace(t, r.tracePath()) {
			all[r][number] = report{row[0], row[2]}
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
	t.Logf("%d of %d frames were sent without a grant", ungranted, frames)
	if ungranted > 0 || frames == 0 {
		t.Error("want frames, and none without a grant")
	}
}

// saturate keeps every radio's queue from running dry until the test ends.
func saturate(t *testing.T) {
	const port = 9
	for _, r := range radios {
		r.pinNeighbour(t, r.next())
		socket, to := r.listenUDP(t, port), &net.UDPAddr{IP: net.ParseIP(r.next().ip()), Port: port}
		go func() {
			for ticks := time.Tick(8 * slot); t.Context().Err() == nil; <-ticks {
				for range 9 {
					_, _ = socket.WriteToUDP(make([]byte, 200), to) // a loss here shows as idle slots
				}
			}
		}()
	}
	time.Sleep(10 * slot)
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

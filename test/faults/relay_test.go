//go:build faults

package faults

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/testrig/testkit/rawlink"
)

// longestHold is in slots, and outlasts the lease of the radios behind a relay.
const longestHold = 20

// harm is the chance of each thing that can befall a report or a grant.
type harm struct {
	lose, repeat float64
	hold         float64 // kept back until later messages have passed
	stall        float64 // kept back with all that follow it, past the lease
}

// lane is one direction of a relay.
type lane struct {
	harm
	random          *rand.Rand
	queue, held     []rawlink.Message
	resume, release uint64 // the slots in which those move on
}

func (l *lane) put(m rawlink.Message, slot uint64) {
	switch u := l.random.Float64(); {
	case u >= l.lose+l.repeat+l.hold+l.stall:
		l.queue = append(l.queue, m)
	case u < l.lose:
	case u < l.lose+l.repeat:
		l.queue = append(l.queue, m, m)
	case u < l.lose+l.repeat+l.hold:
		l.held = append(l.held, m)
	default:
		l.queue, l.resume = append(l.queue, m), slot+longestHold
	}
}

func (l *lane) take(slot uint64) (due []rawlink.Message) {
	if slot >= l.release {
		l.random.Shuffle(len(l.held), func(i, j int) { l.held[i], l.held[j] = l.held[j], l.held[i] })
		l.queue, l.held, l.release = append(l.queue, l.held...), nil, slot+l.random.Uint64N(longestHold)
	}
	if slot >= l.resume {
		due, l.queue = l.queue, nil
	}
	return due
}

// relay stands between one driver and the daemon and harms their messages. It has no clock, so a busy
// host changes nothing. It notes every grant that it lets through: a record that owes nothing to the driver.
type relay struct {
	t                  *testing.T
	dir                string // the runtime directory for the driver
	toDriver, toDaemon rawlink.Socket
	driverPort         uint32
	up, down           lane
	rounds             uint64

	names     map[uint32]string
	mayHaveTx map[radioSlot]bool // some state was told to transmit
}

type radioSlot struct {
	radio string
	slot  uint64
}

// marker is a radio of the relay's own. Its grant shows that the daemon has answered all that came before.
const marker = math.MaxUint32

func startRelay(t *testing.T, runtimeDir string) *relay {
	t.Helper()
	r := &relay{t: t, dir: t.TempDir(), names: map[uint32]string{}, mayHaveTx: map[radioSlot]bool{}}
	r.up.random, r.down.random = rand.New(rand.NewPCG(1, 7)), rand.New(rand.NewPCG(2, 7))
	r.toDriver, r.toDaemon = openSocket(t), openSocket(t)
	check(t, errors.Join(
		unix.SetNonblock(r.toDriver.FD, true), r.toDaemon.Greet(runtimeDir),
		os.WriteFile(filepath.Join(r.dir, "port"), fmt.Appendln(nil, r.toDriver.Port), 0o644),
	))
	r.ask(rawlink.Attach(marker, "marker", relayedSlot, relayedLookahead))
	return r
}

func openSocket(t *testing.T) rawlink.Socket {
	t.Helper()
	sock, err := rawlink.Open(testkit.Patience)
	check(t, err)
	t.Cleanup(sock.Close)
	return sock
}

// pump carries what the driver has sent to the daemon, and the answers back.
func (r *relay) pump(slot uint64) {
	r.readDriver(slot)
	if r.rounds%10 == 0 {
		time.Sleep(10 * time.Millisecond) // keeps to half of the daemon's limit on reports
	}
	for _, m := range r.ask(append(r.up.take(slot), rawlink.Report(marker, r.rounds, 0))...) {
		r.down.put(m, slot)
	}
	r.rounds++
	for due := range slices.Chunk(r.down.take(slot), 100) {
		r.noteGrants(due)
		check(r.t, r.toDriver.SendTo(r.driverPort, datagram(due)))
	}
}

func (r *relay) readDriver(slot uint64) {
	for {
		messages, port, err := r.toDriver.Receive()
		if err != nil {
			return
		}
		r.driverPort = port
		for _, m := range messages {
			switch m.Command {
			case rawlink.CmdHello:
				welcome := rawlink.Message{Command: rawlink.CmdWelcome, Attrs: map[uint16][]byte{rawlink.AttrPort: rawlink.U32(r.toDriver.Port)}}
				check(r.t, r.toDriver.SendTo(port, welcome.Bytes()))
			case rawlink.CmdAttach:
				r.names[radioOf(m)] = strings.TrimSuffix(string(m.Attrs[rawlink.AttrName]), "\x00")
				fallthrough
			default:
				r.up.put(m, slot)
			}
		}
	}
}

// ask sends messages, of which the last is the marker's, and returns the answers to the others.
func (r *relay) ask(messages ...rawlink.Message) (answers []rawlink.Message) {
	for batch := range slices.Chunk(messages, 100) {
		check(r.t, r.toDaemon.Send(datagram(batch)))
	}
	for len(answers) == 0 || radioOf(answers[len(answers)-1]) != marker {
		more, _, err := r.toDaemon.Receive()
		check(r.t, err)
		answers = append(answers, more...)
	}
	return answers[:len(answers)-1]
}

func radioOf(m rawlink.Message) uint32 { return binary.NativeEndian.Uint32(m.Attrs[rawlink.AttrRadio]) }

func datagram(messages []rawlink.Message) (b []byte) {
	for _, m := range messages {
		b = append(b, m.Bytes()...)
	}
	return b
}

// noteGrants relies on masks of one byte, which B = 3 gives.
func (r *relay) noteGrants(messages []rawlink.Message) {
	for _, m := range messages {
		for i, mask := range m.Attrs[rawlink.AttrMasks] {
			if mask != 0 {
				r.mayHaveTx[radioSlot{r.names[radioOf(m)], binary.NativeEndian.Uint64(m.Attrs[rawlink.AttrSlot]) + uint64(i)}] = true
			}
		}
	}
}

func (r *relay) checkEverySendWasGranted(rows []row) {
	r.t.Helper()
	for number, played := range rows {
		for i := range len(played.radios) {
			if sent(played.radios[i]) && !r.mayHaveTx[radioSlot{strconv.Itoa(i), uint64(number)}] {
				r.t.Fatalf("radio %d sent in slot %d, which no grant on the wire allowed", i, number)
			}
		}
	}
}

//go:build faults

package faults

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit/rawlink"
)

// longestHold outlasts the lease of the radios behind a relay.
const longestHold = 20 * slot

// harm is the chance of each thing that can befall a report or a grant.
type harm struct {
	lose, repeat float64
	hold         float64 // kept back until later messages have passed
	stall        float64 // kept back with all that follow it, past the lease
}

// relay stands between one driver and the daemon and harms their messages. It
// notes every grant that it lets through: a record that owes nothing to the driver.
type relay struct {
	dir                    string // the runtime directory for the driver
	door                   uint32
	toDriver, toDaemon     rawlink.Socket
	driverPort, daemonPort atomic.Uint32
	harming                atomic.Bool

	mu        sync.Mutex
	names     map[uint32]string
	mayHaveTx map[string]map[uint64]bool // by radio and slot: some state was told to transmit
}

func startRelay(t *testing.T, runtimeDir string, reports, grants harm) *relay {
	t.Helper()
	r := &relay{dir: t.TempDir(), names: map[uint32]string{}, mayHaveTx: map[string]map[uint64]bool{}}
	var errs [4]error
	r.door, errs[0] = rawlink.PublishedPort(runtimeDir)
	r.toDriver, errs[1] = rawlink.Open(20 * time.Millisecond)
	r.toDaemon, errs[2] = rawlink.Open(20 * time.Millisecond)
	errs[3] = os.WriteFile(filepath.Join(r.dir, "port"), fmt.Appendln(nil, r.toDriver.Port), 0o644)
	if err := errors.Join(errs[:]...); err != nil {
		t.Fatal(err)
	}
	var pumps sync.WaitGroup
	pumps.Go(func() { r.pump(t.Context(), r.toDriver, reports, 1, r.passUp) })
	pumps.Go(func() { r.pump(t.Context(), r.toDaemon, grants, 2, r.passDown) })
	t.Cleanup(func() {
		pumps.Wait()
		r.toDriver.Close()
		r.toDaemon.Close()
	})
	return r
}

func (r *relay) pump(ctx context.Context, from rawlink.Socket, h harm, seed uint64, pass func(rawlink.Message)) {
	random := rand.New(rand.NewPCG(seed, 7))
	var held []rawlink.Message
	var release time.Duration
	for ctx.Err() == nil {
		messages, port, _ := from.Receive()
		if from == r.toDriver && port != 0 {
			r.driverPort.Store(port)
		}
		for _, m := range messages {
			harmed := r.harming.Load() && (m.Command == rawlink.CmdReport || m.Command == rawlink.CmdGrant)
			switch u := random.Float64(); {
			case !harmed || u >= h.lose+h.repeat+h.hold+h.stall:
				pass(m)
			case u < h.lose:
			case u < h.lose+h.repeat:
				pass(m)
				pass(m)
			case u < h.lose+h.repeat+h.hold:
				held = append(held, m)
			default:
				time.Sleep(longestHold)
				pass(m)
			}
		}
		if now() >= release {
			release = now() + time.Duration(random.Int64N(int64(longestHold)))
			random.Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
			for _, m := range held {
				pass(m)
			}
			held = nil
		}
	}
}

func (r *relay) passUp(m rawlink.Message) {
	switch m.Command {
	case rawlink.CmdHello:
		r.daemonPort.Store(r.door)
	case rawlink.CmdAttach:
		r.mu.Lock()
		r.names[binary.NativeEndian.Uint32(m.Attrs[rawlink.AttrRadio])] = strings.TrimSuffix(string(m.Attrs[rawlink.AttrName]), "\x00")
		r.mu.Unlock()
	}
	_ = r.toDaemon.SendTo(r.daemonPort.Load(), m.Bytes())
}

func (r *relay) passDown(m rawlink.Message) {
	switch m.Command {
	case rawlink.CmdWelcome:
		r.daemonPort.Store(binary.NativeEndian.Uint32(m.Attrs[rawlink.AttrPort]))
		m.Attrs[rawlink.AttrPort] = rawlink.U32(r.toDriver.Port)
	case rawlink.CmdGrant:
		r.noteGrant(m)
	}
	_ = r.toDriver.SendTo(r.driverPort.Load(), m.Bytes())
}

// noteGrant relies on masks of one byte, which B = 3 gives.
func (r *relay) noteGrant(m rawlink.Message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	name := r.names[binary.NativeEndian.Uint32(m.Attrs[rawlink.AttrRadio])]
	if r.mayHaveTx[name] == nil {
		r.mayHaveTx[name] = map[uint64]bool{}
	}
	for i, mask := range m.Attrs[rawlink.AttrMasks] {
		if mask != 0 {
			r.mayHaveTx[name][binary.NativeEndian.Uint64(m.Attrs[rawlink.AttrSlot])+uint64(i)] = true
		}
	}
}

func (r *relay) checkEverySendWasGranted(t *testing.T, rows []row) {
	t.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	for number, played := range rows {
		for i := range len(played.radios) {
			if sent(played.radios[i]) && !r.mayHaveTx[fmt.Sprint("emu", i)][uint64(number)] {
				t.Fatalf("radio %d sent in slot %d, which no grant on the wire allowed", i, number)
			}
		}
	}
}

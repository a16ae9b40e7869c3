package wifi

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"log/slog"
	"slices"
	"strings"
	"time"

	"slotgate/histories"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

const (
	ms        = time.Millisecond
	testSlot  = 20 * ms
	testGuard = 2 * ms
	firstSlot = 1_000_000
)

var (
	ourCard   = frame.Addr{2, 0, 0, 0, 0, 1}
	peerCard  = frame.Addr{2, 0, 0, 0, 0, 2}
	otherCard = frame.Addr{2, 0, 0, 0, 0, 3}

	bareRadiotap = []byte{0, 0, 8, 0, 0, 0, 0, 0}
	fullPayload  = strings.Repeat("x", 1500)
	noise        = append(slices.Clone(bareRadiotap), "a frame of another network"...)
)

// failer is a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// bench is a station's card, clock and daemon, in simulated time.
type bench struct {
	*station
	t      failer
	host   memoryTAP
	logged bytes.Buffer

	now, step time.Duration
	coming    []timedPacket
	injected  []timedPacket
	overran   bool
	injectErr error
	onListen  func()
	onInject  func(packet []byte) // by default, the frame is acknowledged after 1 ms

	verdict  nlbridge.Verdict
	outcomes map[uint64]histories.Outcome
	own      map[uint64]bool
	common   bool
	restarts int
}

type timedPacket struct {
	at     time.Duration
	packet []byte
}

// newBench returns a station at the start of a slot, having listened through the one before.
func newBench(t failer, address frame.Addr) *bench {
	b := &bench{t: t, now: (firstSlot - 1) * testSlot, verdict: nlbridge.Transmit, outcomes: map[uint64]histories.Outcome{}}
	b.own = map[uint64]bool{}
	b.onListen = func() {}
	b.onInject = func(packet []byte) { b.arrive(ms, echo(packet, true, 0)) }
	b.station = &station{
		timing: timing{slot: testSlot, guard: testGuard, rate: 6, attempts: 1},
		link:   newLink(&b.host, 32, &counts{}), warnings: newWarnings(slog.New(slog.NewTextHandler(&b.logged, nil))),
		address: address, antenna: b, clock: b, gate: b, trace: func(evidence) {},
	}
	b.run(1)
	return b
}

// run returns the outcome of the last slot.
func (b *bench) run(slots int) histories.Outcome {
	b.t.Helper()
	for range slots {
		if err := b.runSlot(); err != nil {
			b.t.Fatalf("slot %d: %v", b.current.number, err)
		}
	}
	if outcome, ok := b.outcomes[b.current.number]; ok {
		return outcome
	}
	return histories.Unknown
}

func (b *bench) arrive(after time.Duration, packet []byte) {
	b.coming = append(b.coming, timedPacket{b.now + after, packet})
	slices.SortStableFunc(b.coming, func(x, y timedPacket) int { return cmp.Compare(x.at, y.at) })
}

// offer has the host write one frame to the TAP.
func (b *bench) offer(to frame.Addr, payload string) {
	b.host.written = append(b.host.written, ethernet(to, b.address, payload))
}

// saturate has the host write full frames, more than any slot holds.
func (b *bench) saturate() {
	full := ethernet(peerCard, b.address, fullPayload)
	for range 64 - len(b.host.written) {
		b.host.written = append(b.host.written, full)
	}
}

// atNextListen does something once, as the station next goes to sleep.
func (b *bench) atNextListen(do func()) {
	b.onListen = func() {
		b.onListen = func() {}
		do()
	}
}

func (b *bench) wantLogged(text string, times int) {
	b.t.Helper()
	if got := strings.Count(b.logged.String(), text); got != times {
		b.t.Fatalf("%q was logged %d times; want %d:\n%s", text, got, times, &b.logged)
	}
}

func (b *bench) Listen(timeout time.Duration, heard func([]byte, time.Duration)) error {
	wake := b.now + max(timeout, 0)
	if len(b.coming) > 0 {
		wake = min(wake, max(b.coming[0].at, b.now))
	}
	b.now = wake
	b.onListen()
	for len(b.coming) > 0 && b.coming[0].at <= b.now {
		next := b.coming[0]
		b.coming = b.coming[1:]
		heard(next.packet, next.at)
	}
	return nil
}

func (b *bench) Inject(packet []byte) error {
	if b.injectErr == nil {
		b.injected = append(b.injected, timedPacket{b.now, bytes.Clone(packet)})
		b.onInject(bytes.Clone(packet))
	}
	return b.injectErr
}

func (b *bench) Overran() (overran bool) {
	overran, b.overran = b.overran, false
	return overran
}

func (b *bench) Stepped() (step time.Duration) {
	step, b.step = b.step, 0
	return step
}

func (b *bench) Now() time.Duration             { return b.now }
func (b *bench) Decide(uint64) nlbridge.Verdict { return b.verdict }
func (b *bench) SetCommonSlots(common bool)     { b.common = common }
func (b *bench) Restart()                       { b.restarts++ }

func (b *bench) Report(slot uint64, outcome histories.Outcome, ownNetwork bool) {
	b.outcomes[slot], b.own[slot] = outcome, ownNetwork
}

type memoryTAP struct {
	written   [][]byte // by the host
	delivered []string // the payloads that reached it
}

func (m *memoryTAP) Read(b []byte) (n int, _ error) {
	if len(m.written) > 0 {
		n, m.written = copy(b, m.written[0]), m.written[1:]
	}
	return n, nil
}

func (m *memoryTAP) Write(b []byte) (int, error) {
	m.delivered = append(m.delivered, string(b[frame.MinEthernet:]))
	return len(b), nil
}

func ethernet(to, from frame.Addr, payload string) []byte {
	return slices.Concat(to[:], from[:], []byte{0x08, 0x00}, []byte(payload))
}

func mpduOf(injected []byte) []byte { return injected[binary.LittleEndian.Uint16(injected[2:]):] }

// overTheAir is an injected packet as another card captures it.
func overTheAir(injected []byte) []byte { return slices.Concat(bareRadiotap, mpduOf(injected)) }

// echo is an injected packet as mac80211 hands it back: with a rate, TX flags and a count of retries.
func echo(injected []byte, acked bool, retries byte) []byte {
	var failed byte
	if !acked {
		failed = 1
	}
	return append([]byte{0, 0, 13, 0, 0x04, 0x80, 0x02, 0, 12, 0, failed, 0, retries}, mpduOf(injected)...)
}

func ackTo(card frame.Addr) []byte {
	return slices.Concat(bareRadiotap, []byte{0xd4, 0, 0, 0}, card[:])
}

// captured is the count-th frame that a card sends to ours, in a slot.
func captured(from frame.Addr, count, slot uint32) []byte {
	d := frame.Data{To: ourCard, From: from, Slot: slot, Ethernet: ethernet(ourCard, from, "x")}
	d.Sequence = frame.NewSequence(count, len(d.Ethernet))
	return overTheAir(d.AppendInjection(nil, 6))
}

func ctsTo(card frame.Addr) []byte {
	return slices.Concat(bareRadiotap, []byte{0xc4, 0, 0, 0}, card[:])
}

func rts(to, from frame.Addr) []byte {
	return slices.Concat(bareRadiotap, []byte{0xb4, 0, 0, 0}, to[:], from[:])
}

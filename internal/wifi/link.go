package wifi

import (
	"io"
	"math/rand/v2"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// maxPeers bounds what anyone on the air can make the adapter remember.
const maxPeers = 1024

// link joins the TAP interface to the frames on the air. It outlives the card.
type link struct {
	tap    io.ReadWriter // Read returns 0 when nothing waits
	queue  queue
	counts *counts

	peers  *simplelru.LRU[frame.Addr, *peer]
	behind *simplelru.LRU[frame.Addr, frame.Addr] // the card that leads to a bridged host
	buffer [frame.MaxEthernet + 1]byte
}

func newLink(tap io.ReadWriter, limit int, counts *counts) *link {
	l := &link{tap: tap, counts: counts, queue: queue{limit: limit, next: rand.Uint32()}}
	// These fail only for a size below 1.
	l.peers, _ = simplelru.NewLRU[frame.Addr, *peer](maxPeers, nil)
	l.behind, _ = simplelru.NewLRU[frame.Addr, frame.Addr](maxPeers, nil)
	return l
}

// collect queues what the host has written to the TAP, and drops what does not fit.
func (l *link) collect() error { return l.read(l.queue.limit + netdev.TAPSlack) }

// refill takes only what fits, as more room is about to come.
func (l *link) refill() error { return l.read(l.queue.limit - len(l.queue.frames)) }

func (l *link) read(frames int) error {
	for range frames {
		n, err := l.tap.Read(l.buffer[:])
		if n == 0 {
			return err
		}
		if n < frame.MinEthernet || n > frame.MaxEthernet || !l.queue.push(l.cardFor(frame.Addr(l.buffer[:])), l.buffer[:n]) {
			l.counts.dropped++
		}
	}
	return nil
}

func (l *link) cardFor(host frame.Addr) frame.Addr {
	if host.IsGroup() {
		return frame.Broadcast
	}
	if card, ok := l.behind.Get(host); ok {
		return card
	}
	return host
}

func (l *link) peer(card frame.Addr) *peer {
	p, ok := l.peers.Get(card)
	if !ok {
		p = &peer{}
		l.peers.Add(card, p)
	}
	return p
}

// mustGoUnchecked is true of a full frame with a VLAN tag, for a peer that has no room for the checksum too.
func (l *link) mustGoUnchecked(d *frame.Data) bool {
	return len(d.Ethernet) > frame.MaxPadded && l.peer(d.To).kind == released
}

// accept says whether a frame is intact. If it is also new and for this card, the host gets it.
func (l *link) accept(d *frame.Data, card frame.Addr) (intact bool) {
	intact, repeated := l.peer(d.From).admit(d)
	switch {
	case d.To != card && !d.To.IsGroup():
	case !intact:
		l.counts.damaged++
	case repeated:
		l.counts.copies++
	default:
		l.deliver(d)
	}
	return intact
}

func (l *link) deliver(d *frame.Data) {
	l.behind.Add(frame.Addr(d.Ethernet[6:]), d.From)
	if _, err := l.tap.Write(d.Ethernet); err != nil {
		l.counts.dropped++ // the TAP is down
		return
	}
	l.counts.received++
}

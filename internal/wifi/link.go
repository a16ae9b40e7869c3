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

	lastSequence *simplelru.LRU[frame.Addr, uint32]     // of each sender
	behind       *simplelru.LRU[frame.Addr, frame.Addr] // the card that leads to a bridged host
	buffer       [frame.MaxEthernet + 1]byte
}

func newLink(tap io.ReadWriter, limit int, counts *counts) *link {
	l := &link{tap: tap, counts: counts, queue: queue{limit: limit, next: rand.Uint32()}}
	// These fail only for a size below 1.
	l.lastSequence, _ = simplelru.NewLRU[frame.Addr, uint32](maxPeers, nil)
	l.behind, _ = simplelru.NewLRU[frame.Addr, frame.Addr](maxPeers, nil)
	return l
}

// collect queues what the host has written to the TAP, and drops what does not fit.
func (l *link) collect() error {
	for range l.queue.limit + netdev.TAPSlack {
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

// deliver passes a received frame to the host, unless it is a copy of the last one.
func (l *link) deliver(d frame.Data) {
	if last, ok := l.lastSequence.Get(d.From); ok && last == d.Sequence {
		l.counts.copies++
		return
	}
	l.lastSequence.Add(d.From, d.Sequence)
	l.behind.Add(frame.Addr(d.Ethernet[6:]), d.From)
	if _, err := l.tap.Write(d.Ethernet); err != nil {
		l.counts.dropped++ // the TAP is down
		return
	}
	l.counts.received++
}

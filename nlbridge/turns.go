package nlbridge

import (
	"context"
	"time"
)

const (
	leastCharge = 64                   // bytes of its link's turn that even an empty datagram uses up
	longestStay = 4 * time.Millisecond // in one link's socket, and so the longest that a job waits

	// An attachment costs as much as dozens of reports, so many new links are let in over several rounds.
	admissionsInRound = 64
)

func (p *slotPath) run(ctx context.Context) error {
	stopped := false
	defer context.AfterFunc(ctx, func() { p.poller.post(func() { stopped = true }) })()
	for !stopped {
		p.admitted = 0
		if err := p.poller.wait(p.serveReadable); err != nil {
			return err
		}
		p.stayWithOnlyLink()
	}
	return nil
}

// turn says how much of a link's traffic to serve at once.
type turn uint8

const (
	shared  turn = iota // others are ready too: up to maxDatagram bytes
	single              // it has the next turn too, so looking for a second datagram would only cost a call
	awaited             // one datagram, which may be yet to come
)

func (p *slotPath) serveReadable(fd int, alone bool) {
	switch l := p.links[fd]; {
	case l == nil: // closed earlier in this round
	case alone:
		p.serveLink(l, single)
	case len(l.radios) > 0:
		p.serveLink(l, shared)
	case p.admitted < admissionsInRound:
		p.serveLink(l, shared)
		p.admitted += len(l.radios)
	}
}

// stayWithOnlyLink sleeps in the socket instead of the poller, which saves one of a report's three system calls.
func (p *slotPath) stayWithOnlyLink() {
	if len(p.links) != 1 {
		return
	}
	for _, l := range p.links {
		for more := true; more && len(l.radios) > 0 && !p.poller.pending.Load(); {
			more = p.serveLink(l, awaited)
		}
	}
}

// serveLink gives a link its turn. Turns are measured in bytes, so that a driver
// with many small datagrams keeps up beside one that crams each to the limit.
func (p *slotPath) serveLink(l *link, turn turn) (more bool) {
	for served, size := 0, 0; l.ending == "" && served < maxDatagram; {
		size, more = p.serveDatagram(l, turn == awaited)
		if served += max(size, leastCharge); turn != shared || !more {
			break
		}
	}
	p.flush(l)
	p.keepSweeping()
	if l.ending != "" {
		p.close(l, l.ending)
	}
	return more
}

package nlbridge

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// The slot path reads no clock: its time limits and rates count these sweeps.
const sweepInterval = time.Second

const (
	// A driver may take a slot to read its WELCOME, and another to send its ATTACH.
	emptyLinkTimeout = 3 * maxSlot
	causeDriverGone  = "its driver is gone"
)

var (
	errRepeatedAttach = errors.New("an ATTACH repeats a RADIO number in use; take a new one each time")
	errTooManyRadios  = fmt.Errorf("the daemon is at its limit of %d radios; detach some, or run a second daemon", MaxRadios)
)

func (p *slotPath) open(l *link) {
	if err := cmp.Or(l.sock.allowWaiting(longestStay), p.poller.watch(l.sock.fd)); err != nil {
		p.refusals.add(reasonFull, l.peer, "", err)
		p.release(l)
		return
	}
	p.links[l.sock.fd] = l
	p.keepSweeping()
}

func (p *slotPath) close(l *link, cause string) {
	if p.links[l.sock.fd] != l {
		return
	}
	for _, radio := range l.radios {
		p.detach(radio, cause)
	}
	delete(p.links, l.sock.fd)
	p.poller.forget(l.sock.fd)
	p.release(l)
}

func (p *slotPath) closeAll() {
	for _, l := range p.links {
		p.close(l, "the daemon is stopping")
	}
	if p.sweeper != nil {
		p.sweeper.Stop()
	}
}

func (p *slotPath) serveAttach(l *link, m *message) {
	info := RadioInfo{
		Name:        string(m.name),
		Slot:        time.Duration(min(m.slotNs, math.MaxInt64)),
		Lookahead:   int(min(m.lookahead, math.MaxInt32)),
		CommonSlots: m.commonSlots,
	}
	if held := l.radios[m.radio]; held != nil {
		p.drop(l, reasonOutOfOrder, held.Name, errRepeatedAttach)
		return
	}
	if err := info.check(); err != nil {
		p.refuse(l, m.radio, reasonInvalid, "", err)
		return
	}
	if err := p.freeName(info.Name, l); err != nil {
		p.refuse(l, m.radio, reasonNameInUse, info.Name, err)
		return
	}
	if len(p.names) >= MaxRadios {
		p.refuse(l, m.radio, reasonFull, info.Name, errTooManyRadios)
		return
	}
	l.others++
	radio := &attachment{RadioInfo: info, id: m.radio, link: l, next: m.slot, session: p.handler.Attach(info, l.transport)}
	l.radios[radio.id], p.names[radio.Name] = radio, radio
	p.queueGrant(radio)
}

// freeName detaches the holder of a name if the claimant may take over from it.
func (p *slotPath) freeName(name string, claimant *link) error {
	switch holder := p.names[name]; {
	case holder == nil:
	case holder.link == claimant:
		p.detach(holder, "it attached again")
	case p.peerIsGone(holder.link):
		p.close(holder.link, causeDriverGone)
	default:
		return fmt.Errorf("a radio named %q is already attached (pid %d); choose another name", name, holder.link.peer.pid)
	}
	return nil
}

func (p *slotPath) serveDetach(l *link, m *message) {
	l.others++
	if radio := l.radios[m.radio]; radio != nil {
		p.detach(radio, "it left")
	}
}

func (p *slotPath) detach(radio *attachment, cause string) {
	delete(radio.link.radios, radio.id)
	delete(p.names, radio.Name)
	radio.unsent = nil
	radio.session.Detach(cause)
}

func (p *slotPath) keepSweeping() {
	if p.sweeper == nil {
		p.sweeper = time.AfterFunc(sweepInterval, func() { p.poller.post(p.sweep) })
	}
}

func (p *slotPath) sweep() {
	p.sweeper = nil
	for _, l := range p.links {
		p.sweepLink(l)
		if len(l.radios) > 0 || l.transport == transportUser {
			p.keepSweeping()
		}
	}
}

func (p *slotPath) sweepLink(l *link) {
	heard := false
	for _, radio := range l.radios {
		radio.quiet += sweepInterval
		if radio.reports > 0 {
			radio.quiet, radio.reports, heard = 0, 0, true
		}
		if radio.quiet > 2*radio.Lease()+2*time.Second {
			p.detach(radio, "it stopped reporting")
		}
	}
	p.sweepBacklog(l)
	l.others, l.quiet = 0, l.quiet+sweepInterval
	if len(l.radios) > 0 || l.transport == transportKernel {
		l.quiet = 0
	}
	if l.quiet > emptyLinkTimeout || !heard && p.peerIsGone(l) {
		p.close(l, causeDriverGone)
	}
}

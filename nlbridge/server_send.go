package nlbridge

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"
)

// queueGrant answers an ATTACH or a report.
func (p *slotPath) queueGrant(radio *attachment) {
	l := radio.link
	p.grant = Grant{First: radio.next}
	radio.session.Grant(&p.grant)
	queued := len(p.out)
	p.out = appendGrant(p.out, l.messageType, radio.id, &p.grant)
	p.spill(l, queued)
}

// spill sends the first queued bytes if the message after them overfills the datagram.
func (p *slotPath) spill(l *link, queued int) {
	if len(p.out) > maxDatagram && queued > 0 {
		p.sendOrHold(l, p.out[:queued])
		p.out = append(p.out[:0], p.out[queued:]...)
	}
}

func (p *slotPath) flush(l *link) {
	if len(p.out) > 0 {
		p.sendOrHold(l, p.out)
		p.out = p.out[:0]
	}
	p.sendBacklog(l)
}

// sendOrHold lets no grant overtake the backlog.
func (p *slotPath) sendOrHold(l *link, datagram []byte) {
	if len(l.backlog) == 0 && l.send(datagram) {
		return
	}
	for len(datagram) > 0 {
		var m message
		rest, _ := m.decode(datagram, l.messageType)
		bytes := datagram[:len(datagram)-len(rest)]
		if m.command == cmdGrant {
			p.hold(l.radios[m.radio], bytes)
		} else if !l.send(bytes) {
			p.refusals.add(reasonQueueFull, l.peer, "", errQueueFull)
		}
		datagram = rest
	}
}

// hold keeps a grant that the driver's queue has no room for. The backlog is first come,
// first served, and a radio's newer grant takes its older one's place, so no radio is starved.
func (p *slotPath) hold(radio *attachment, grant []byte) {
	if radio == nil { // detached since
		return
	}
	if len(radio.unsent) == 0 {
		radio.link.backlog = append(radio.link.backlog, radio)
	} else {
		p.refusals.add(reasonQueueFull, radio.link.peer, "", errQueueFull)
	}
	radio.unsent = append(radio.unsent[:0], grant...)
}

// sendBacklog sends held grants until the driver's queue is full.
func (p *slotPath) sendBacklog(l *link) {
	sent := 0
	for sent < len(l.backlog) {
		datagram, end := p.out[:0], sent
		for ; end < len(l.backlog) && (len(datagram) == 0 || len(datagram)+len(l.backlog[end].unsent) <= maxDatagram); end++ {
			datagram = append(datagram, l.backlog[end].unsent...)
		}
		if len(datagram) > 0 && !l.send(datagram) {
			break
		}
		for ; sent < end; sent++ {
			l.backlog[sent].unsent = l.backlog[sent].unsent[:0]
		}
	}
	l.backlog = slices.Delete(l.backlog, 0, sent)
}

// sweepBacklog serves a driver that waits for its grants before it reports again.
func (p *slotPath) sweepBacklog(l *link) {
	l.backlog = slices.DeleteFunc(l.backlog, func(radio *attachment) bool { return len(radio.unsent) == 0 })
	p.sendBacklog(l)
}

// send never waits.
func (l *link) send(datagram []byte) (sent bool) {
	err := l.sock.send(datagram)
	if errors.Is(err, unix.ECONNREFUSED) {
		l.ending = causeDriverGone
	}
	return err == nil
}

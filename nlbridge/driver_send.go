package nlbridge

import (
	"errors"
	"math"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// maxUpdateSize bounds what one radio adds to a datagram: an ATTACH or a REPORT.
const maxUpdateSize = 128 + 2*MaxLookahead

func (d *Driver) sendUpdates(now time.Time) {
	first := 0
	for i, radio := range d.radios {
		if radio.overdue(now) {
			if now.Sub(d.heard) > grantTimeout {
				d.out = d.out[:0]
				d.hangUp(errSilent, now)
				return
			}
			radio.forget(errSilent, now)
		}
		d.queueUpdate(radio, now)
		if len(d.out) > maxDatagram-maxUpdateSize || i == len(d.radios)-1 {
			if !d.flush(d.radios[first:i+1], now) {
				rotate(d.radios, first) // so that a full queue does not always cost the same radios
				return
			}
			first = i + 1
		}
	}
}

func rotate(radios []*Radio, first int) {
	slices.Reverse(radios[:first])
	slices.Reverse(radios[first:])
	slices.Reverse(radios)
}

func (d *Driver) queueUpdate(r *Radio, now time.Time) {
	switch {
	case r.id == 0 && r.started && !now.Before(r.retry):
		d.lastID = d.lastID%math.MaxUint32 + 1
		r.id, r.reported, r.late = d.lastID, r.gate.next, 0
		r.gate.Reset(r.reported)
		d.attached[r.id] = r
		d.out = append(d.out, attachMessage(r.id, r.info, r.reported)...)
	case r.id != 0 && r.reported < r.gate.next:
		d.queueReport(r)
	default:
		return
	}
	if r.waiting.IsZero() {
		r.waiting = now
	}
}

func (d *Driver) queueReport(r *Radio) {
	count := min(r.gate.next-r.reported, MaxLookahead)
	first, outcomes := r.gate.next-count, d.outcomes[:count]
	for i := range outcomes {
		outcomes[i] = byte(r.gate.recent[(first+uint64(i))%MaxLookahead])
	}
	var sources []byte
	if r.info.Sources {
		sources = d.sources[:count]
		for i, outcome := range outcomes {
			sources[i] = source(outcome, r.ownNetwork[(first+uint64(i))%MaxLookahead])
		}
	}
	d.out = appendReport(d.out, r.id, first, outcomes, sources, uint32(min(r.late, len(outcomes))))
}

// flush sends what was queued for some radios. If the daemon's queue is full,
// their outcomes go with the next report, and a lost ATTACH is refused as unknown and made again.
func (d *Driver) flush(radios []*Radio, now time.Time) (sent bool) {
	if len(d.out) == 0 {
		return true
	}
	err := d.sock.send(d.out)
	d.out = d.out[:0]
	switch {
	case err == nil:
		for _, radio := range radios {
			radio.reported, radio.late = radio.gate.next, 0
		}
	case !errors.Is(err, unix.EAGAIN):
		// A dying daemon's listener may outlast its links, and would never answer a HELLO.
		d.hangUp(d.unreachable(err), now.Add(reconnectDelay/10))
	}
	return err == nil
}

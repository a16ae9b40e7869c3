package nlbridge

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/histories"
)

const maxOtherMessages = 10000 // on one link in a second

var (
	errStranger     = errors.New("a datagram on a link came from another user than its HELLO")
	errLinkRate     = errors.New("over 10000 bad or control messages in a second on one link; fix the driver")
	errReportRate   = errors.New("a radio reports far more often than its slot length allows; batch reports, or declare the true slot length")
	errUnknownRadio = errors.New("a report came for a radio that is not attached; attach it again")
	errOldReport    = errors.New("a report repeats slots or comes out of order; attach again if slot numbers restart")
	errQueueFull    = errors.New("a queue overflowed, so grants or reports were lost; one end is not reading fast enough")
)

// slotPath turns reports into grants. Serving an attached radio allocates nothing.
type slotPath struct {
	*Server
	handler  Handler
	links    map[int]*link // by descriptor
	names    map[string]*attachment
	sweeper  *time.Timer // nil with nothing to time, so that an idle daemon never wakes
	admitted int         // radios that new links brought in this round

	in       inbox
	out      []byte
	outcomes [MaxLookahead]histories.Outcome
	sources  [MaxLookahead]byte
	report   Report
	grant    Grant
}

func (p *slotPath) serveDatagram(l *link, wait bool) (size int, more bool) {
	datagram, from, err := l.sock.receiveOrWait(&p.in, wait)
	switch {
	case err == nil && l.trusts(from):
		l.joined = true
		p.serveMessages(l, datagram)
	case err == nil:
		p.drop(l, reasonDenied, "", errStranger)
	case errors.Is(err, unix.EAGAIN):
		return 0, false
	case errors.Is(err, unix.ENOBUFS):
		p.refusals.add(reasonQueueFull, l.peer, "", errQueueFull)
	default:
		p.drop(l, receiveReason(err), "", err)
	}
	if l.others > maxOtherMessages {
		p.refuse(l, 0, reasonRate, "", errLinkRate)
		l.ending = "its driver floods the daemon"
	}
	return len(datagram), true
}

func (p *slotPath) serveMessages(l *link, datagram []byte) {
	for first := true; first || len(datagram) > 0; first = false {
		var m message
		var err error
		datagram, err = m.decode(datagram, l.messageType)
		switch {
		case err == nil:
			p.serveMessage(l, &m)
		case errors.Is(err, errControl):
			l.others++
		case errors.Is(err, errVersion):
			p.drop(l, reasonVersion, "", err)
		default:
			p.drop(l, reasonMalformed, "", err)
		}
	}
}

func (p *slotPath) serveMessage(l *link, m *message) {
	switch m.command {
	case cmdReport:
		p.serveReport(l, m)
	case cmdAttach:
		p.serveAttach(l, m)
	case cmdDetach:
		p.serveDetach(l, m)
	default:
		p.drop(l, reasonMalformed, "", errCommand)
	}
}

func (p *slotPath) serveReport(l *link, m *message) {
	radio := l.radios[m.radio]
	switch {
	case radio == nil:
		p.refuse(l, m.radio, reasonUnknownRadio, "", errUnknownRadio)
	case m.slot < radio.next:
		p.drop(l, reasonOutOfOrder, radio.Name, errOldReport)
	case radio.reports >= radio.reportLimit():
		p.refuse(l, m.radio, reasonRate, radio.Name, errReportRate)
		p.detach(radio, "it reports too often")
	default:
		p.accept(radio, m)
		p.queueGrant(radio)
	}
}

func (p *slotPath) accept(radio *attachment, m *message) {
	outcomes := p.outcomes[:len(m.outcomes)]
	for i, outcome := range m.outcomes {
		outcomes[i] = histories.Outcome(outcome)
	}
	p.report = Report{Missing: m.slot - radio.next, Outcomes: outcomes, Late: int(m.late), First: m.slot}
	if m.sources != nil {
		p.report.Sources = p.sources[:len(outcomes)]
		for i, value := range m.sources {
			p.sources[i] = source(m.outcomes[i], value == 1)
		}
	}
	radio.session.Report(&p.report)
	radio.next = m.slot + uint64(len(outcomes))
	radio.reports++
}

// drop counts a bad message that gets no answer.
func (p *slotPath) drop(l *link, why reason, radio string, cause error) {
	l.others++
	p.refusals.add(why, l.peer, radio, cause)
}

func (p *slotPath) refuse(l *link, id uint32, why reason, radio string, cause error) {
	p.drop(l, why, radio, cause)
	queued := len(p.out)
	p.out = append(p.out, refuseMessage(l.messageType, id, why, cause)...)
	p.spill(l, queued)
}

package nlbridge

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"golang.org/x/sys/unix"
)

func (d *Driver) receive(now time.Time) {
	for i := 0; i < receiveBatchSize && d.phase != offline; i++ {
		datagram, from, err := d.sock.receive(&d.in)
		if errors.Is(err, unix.EAGAIN) {
			return
		}
		if err != nil || from.uid != 0 && from.uid != d.daemonUID {
			continue
		}
		for len(datagram) > 0 && d.phase != offline {
			var m message
			if datagram, err = m.decode(datagram, userMessageType); err == nil {
				d.heard = now
				d.take(&m, now)
			}
		}
	}
}

func (d *Driver) take(m *message, now time.Time) {
	radio := d.attached[m.radio]
	switch {
	case m.command == cmdGrant && radio != nil:
		grant := m.grant()
		if radio.gate.Accept(&grant) == nil {
			radio.err, radio.waiting = nil, time.Time{}
		}
	case m.command == cmdWelcome && d.phase == greeting:
		d.phase, d.err = linked, nil
		if err := d.sock.connect(m.port); err != nil {
			d.hangUp(err, now.Add(reconnectDelay))
		}
	case m.command == cmdRefuse && m.radio == 0:
		d.hangUp(refusal(m), now.Add(refusalDelay))
	case m.command == cmdRefuse && radio != nil && m.reason == reasonUnknownRadio:
		radio.forget(errConnecting, now)
	case m.command == cmdRefuse && radio != nil:
		radio.forget(refusal(m), now.Add(refusalDelay))
	}
}

// ErrRefused is in a Radio's error when the daemon has turned it away.
var ErrRefused = errors.New("the daemon refused")

func refusal(m *message) error {
	text := strings.Map(func(c rune) rune {
		if unicode.IsPrint(c) {
			return c
		}
		return unicode.ReplacementChar
	}, string(m.text))
	return fmt.Errorf("%w: %s", ErrRefused, text)
}

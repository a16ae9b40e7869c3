package nlbridge

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

const (
	welcomeTimeout   = 500 * time.Millisecond
	reconnectDelay   = 100 * time.Millisecond
	refusalDelay     = time.Second
	grantTimeout     = time.Second // on top of the lease
	receiveBatchSize = 512         // more than a queue holds, yet a bound on one Exchange
)

var (
	errConnecting = errors.New("waiting for the daemon's answer")
	errSilent     = errors.New("the daemon does not answer; see whether it is stopped")
	errClosed     = errors.New("the radio is detached")
)

// Driver is one link to the daemon, for any number of radios. It connects and
// reattaches by itself. Only Wait blocks. It is not safe for concurrent use.
type Driver struct {
	runtimeDir string
	radios     []*Radio
	attached   map[uint32]*Radio
	lastID     uint32

	phase     phase
	sock      socket
	daemonUID uint32
	deadline  time.Time // offline: of the next try; greeting: for the WELCOME
	heard     time.Time // when the daemon last spoke
	err       error     // why there is no link

	in       inbox
	out      []byte
	outcomes [MaxLookahead]byte
	sources  [MaxLookahead]byte
}

type phase uint8

const (
	offline phase = iota
	greeting
	linked
)

// NewDriver returns a driver for the daemon that uses runtimeDir, which need not be running yet.
func NewDriver(runtimeDir string) *Driver {
	return &Driver{runtimeDir: runtimeDir, attached: map[uint32]*Radio{}, err: errConnecting}
}

// Attach adds a radio. The daemon hears of it once its first Decide or Report has named a slot.
func (d *Driver) Attach(info RadioInfo) (*Radio, error) {
	if err := info.check(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(d.radios, func(r *Radio) bool { return r.info.Name == info.Name }) {
		return nil, fmt.Errorf("this driver already has a radio named %q; choose another name", info.Name)
	}
	radio := &Radio{driver: d, info: info, err: errConnecting}
	d.radios = append(d.radios, radio)
	return radio, nil
}

// Exchange takes the grants that have come and sends the outcomes reported
// since the last call. Call it after each slot's reports, or after a batch.
func (d *Driver) Exchange() {
	now := time.Now()
	if d.phase == offline && len(d.radios) > 0 && !now.Before(d.deadline) {
		d.greet(now)
	}
	d.receive(now)
	switch {
	case d.phase == greeting && now.After(d.deadline):
		d.hangUp(errSilent, now)
	case d.phase == linked:
		d.sendUpdates(now)
	}
}

// Wait sleeps until a message comes or the timeout passes, and takes what has come.
func (d *Driver) Wait(timeout time.Duration) {
	if timeout > 0 {
		watched := [1]unix.PollFd{{Fd: -1, Events: unix.POLLIN}}
		if d.phase != offline {
			watched[0].Fd = int32(d.sock.fd)
		}
		limit := unix.NsecToTimespec(int64(timeout))
		_, _ = unix.Ppoll(watched[:], &limit, nil)
	}
	d.receive(time.Now())
}

// Close detaches every radio and closes the link.
func (d *Driver) Close() {
	for len(d.radios) > 0 {
		d.radios[len(d.radios)-1].Detach()
	}
	d.hangUp(errClosed, time.Time{})
}

func (d *Driver) greet(now time.Time) {
	port, owner, err := readPort(d.runtimeDir)
	if err == nil {
		d.sock, err = dialUser(port)
	}
	if err == nil {
		d.phase, d.daemonUID, d.deadline = greeting, owner, now.Add(welcomeTimeout)
		err = d.sock.send(helloMessage(userMessageType))
	}
	switch {
	case errors.Is(err, unix.EAGAIN):
		d.hangUp(errSilent, now.Add(reconnectDelay/10))
	case err != nil:
		d.hangUp(d.unreachable(err), now.Add(reconnectDelay))
	}
}

func (d *Driver) unreachable(cause error) error {
	return fmt.Errorf("no daemon answers at %s (%w); start one with 'systemctl start slotgate' or 'slotgate run', "+
		"in this network namespace", d.runtimeDir, cause)
}

// hangUp closes the link and silences every radio.
func (d *Driver) hangUp(cause error, retry time.Time) {
	if d.phase != offline {
		d.sock.close()
	}
	d.phase, d.err, d.deadline = offline, cause, retry
	for _, radio := range d.radios {
		radio.forget(errConnecting, time.Time{})
	}
}

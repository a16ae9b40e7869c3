package hwsim

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// kernel is the link to mac80211_hwsim. Frames come unasked, between a request
// and its answer too, so it reads the socket itself.
type kernel struct {
	conn   *genetlink.Conn
	fd     int
	family uint16

	arrived []transmission
	refused uint32 // the sequence number of the last request that failed
	errno   unix.Errno
	buffer  [16384]byte
}

// claim takes the medium over. The kernel gives the radios a perfect channel again when the socket closes.
func claim() (*kernel, error) {
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return nil, err
	}
	k := &kernel{conn: conn}
	if err := k.register(); err != nil {
		_ = conn.Close()
		return nil, explain(err)
	}
	return k, nil
}

func (k *kernel) register() error {
	family, err := k.conn.GetFamily(familyName)
	if err != nil {
		return err
	}
	raw, err := k.conn.SyscallConn()
	if err != nil {
		return err
	}
	if err := raw.Control(func(fd uintptr) { k.fd = int(fd) }); err != nil {
		return err
	}
	k.family = family.ID
	return k.request(genetlink.Message{Header: genetlink.Header{Command: cmdRegister}})
}

func explain(err error) error {
	switch {
	case errors.Is(err, os.ErrNotExist):
		return errors.New("mac80211_hwsim is not loaded; run 'modprobe mac80211_hwsim radios=2'")
	case errors.Is(err, unix.EOPNOTSUPP):
		return errors.New("a simulated radio has several channels; load mac80211_hwsim with channels=1")
	case errors.Is(err, unix.EBUSY):
		return errors.New("the simulated radios already have a medium; stop wmediumd, or the other 'slotgate emulate hwsim'")
	case errors.Is(err, os.ErrPermission):
		return errors.New("taking over the simulated medium needs CAP_NET_ADMIN; use sudo")
	}
	return fmt.Errorf("take over the simulated medium: %w", err)
}

// request relies on the kernel having queued any refusal by the time that the send returns.
func (k *kernel) request(m genetlink.Message) error {
	sent, err := k.conn.Send(m, k.family, netlink.Request)
	if err == nil {
		err = k.drain()
	}
	if err == nil && k.refused == sent.Header.Sequence && k.errno != 0 {
		return k.errno
	}
	return err
}

func (k *kernel) drain() error {
	for {
		n, from, err := unix.Recvfrom(k.fd, k.buffer[:], unix.MSG_DONTWAIT)
		switch {
		case errors.Is(err, unix.EAGAIN):
			return nil
		case errors.Is(err, unix.ENOBUFS): // the kernel has failed those frames itself
			continue
		case err != nil:
			return err
		}
		if sender, ok := from.(*unix.SockaddrNetlink); ok && sender.Pid == 0 {
			k.take(k.buffer[:n])
		}
	}
}

func (k *kernel) take(datagram []byte) {
	messages, _ := syscall.ParseNetlinkMessage(datagram)
	for _, m := range messages {
		switch {
		case m.Header.Type == unix.NLMSG_ERROR && len(m.Data) >= 4:
			k.refused, k.errno = m.Header.Seq, unix.Errno(-int32(binary.NativeEndian.Uint32(m.Data)))
		case m.Header.Type == k.family:
			if t, ok := decodeTransmission(m.Data); ok {
				t.at = k.Now()
				k.arrived = append(k.arrived, t)
			}
		}
	}
}

func (k *kernel) Now() time.Duration { return slotclock.Now(unix.CLOCK_TAI) }

func (k *kernel) Receive(timeout time.Duration) (arrived []transmission, err error) {
	if len(k.arrived) == 0 && netdev.Await(k.fd, timeout) {
		err = k.drain()
	}
	arrived, k.arrived = k.arrived, nil
	return arrived, err
}

func (k *kernel) Deliver(radio frame.Addr, t transmission) bool {
	return k.request(encodeDelivery(radio, t)) == nil
}

func (k *kernel) Finish(t transmission, acked bool) {
	_ = k.request(encodeStatus(t, acked)) // refused if the radio has gone down since
}

//go:build kernel

package guest

import (
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

// becomeNobody drops the user and all capabilities of the calling thread alone.
func becomeNobody() error {
	const nobody = 65534
	if _, _, errno := unix.RawSyscall(unix.SYS_SETRESUID, nobody, nobody, nobody); errno != 0 {
		return errno
	}
	return nil
}

func TestUnprivilegedSenderIsRefused(t *testing.T) {
	daemon, radio := attachedProbe(t)
	messages := [][]byte{vector(t, "hello"), vector(t, "grant"), vector(t, "refuse_link")}
	must(t, onOwnThread(func() error {
		if err := becomeNobody(); err != nil {
			return err
		}
		stranger := &peer{t: t, family: daemon.family}
		defer stranger.close()
		err := stranger.open()
		for _, message := range messages {
			expectAnswer(t, stranger.ask(message), unix.EPERM)
		}
		return err
	}))
	radio.expect(grantedSlot, nlbridge.NoGrant)
	must(t, daemon.ask(vector(t, "grant")))
}

func TestOnlyTheFirstDaemonIsHeard(t *testing.T) {
	daemon, radio := attachedProbe(t)
	second := openPeer(t)
	expectAnswer(t, second.ask(vector(t, "hello")), unix.EBUSY)
	expectAnswer(t, second.ask(vector(t, "grant")), unix.ENOTCONN)
	expectAnswer(t, second.ask(vector(t, "refuse_link")), unix.ENOTCONN)
	radio.expect(grantedSlot, nlbridge.NoGrant)

	second.close()
	must(t, daemon.ask(vector(t, "grant")))
	radio.expect(grantedSlot, nlbridge.Transmit)
}

func TestLeaseEndsWithTheSocket(t *testing.T) {
	daemon, radio := grantedProbe(t)
	daemon.close()
	radio.expect(grantedSlot, nlbridge.NoGrant)

	successor := linkedPeer(t)
	if id := successor.nextAttach(); id == 1 {
		t.Error("the radio took its old number again")
	}
	expectAnswer(t, successor.ask(vector(t, "grant")), unix.ENODEV)
	radio.expect(grantedSlot, nlbridge.NoGrant)
}

func TestCrossedMessagesGetNoAnswerUnasked(t *testing.T) {
	daemon, _ := grantedProbe(t)
	expectAnswer(t, daemon.ask(vector(t, "grant")), unix.ESTALE)
	expectAnswer(t, daemon.send(vector(t, "grant"), unix.NLM_F_REQUEST), errNoAnswer)
}

// reportUntilAttach keeps a radio's slots going, and returns the RADIO of its next ATTACH.
func reportUntilAttach(t *testing.T, daemon *peer, radio *probe, slot *uint64) (id uint32) {
	t.Helper()
	testkit.Eventually(t, "the radio attaches again", func() bool {
		radio.do("record %d 0", *slot)
		*slot++
		daemon.keep(daemon.receive(unix.MSG_DONTWAIT))
		for len(daemon.unread) > 0 && id == 0 {
			if message := daemon.next(); message[commandOffset] == cmdAttach {
				id = native.Uint32(message[radioOffset:])
			}
		}
		return id != 0
	})
	return id
}

func TestRadioAttachesAgain(t *testing.T) {
	const leastPause = 900 * time.Millisecond // the kernel counts in jiffies
	loadProbe(t)
	daemon, began, slot := linkedPeer(t), time.Now(), uint64(0)
	radio, err := tryProbe(t, "probe0", 1e6, 4, slot)
	must(t, err)
	daemon.nextAttach()

	id := reportUntilAttach(t, daemon, radio, &slot)
	if waited := time.Since(began); waited < leastPause {
		t.Errorf("with no grant, it attached again after only %v", waited)
	}

	for range 2 {
		began = time.Now()
		must(t, daemon.ask(refuseMessage(t, id, reasonNameInUse, "taken\x1b[2J\n")))
		id = reportUntilAttach(t, daemon, radio, &slot)
		if waited := time.Since(began); waited < leastPause {
			t.Errorf("once refused, it attached again after only %v", waited)
		}
	}
	if n := strings.Count(kernelLog(t), `probe0: refused by the daemon, reason 4: taken\e[2J\n`); n != 1 {
		t.Errorf("the refusal is in the log, escaped, %d times; want once", n)
	}

	must(t, daemon.ask(refuseMessage(t, id, reasonUnknownRadio, "")))
	daemon.nextAttach() // at once, with no report to prompt it
}

func TestRegisterChecksItsArguments(t *testing.T) {
	loadProbe(t)
	for _, c := range []struct {
		name      string
		slotNs    uint64
		lookahead int
		first     uint64
		want      error
	}{
		{strings.Repeat("n", 64), 10e3, 1, 0, nil},
		{"a", 10e9, 1024, 1<<63 - 1, nil},
		{"a", 1e6, 4, 0, unix.EEXIST},
		{strings.Repeat("n", 65), 1e6, 4, 0, unix.EINVAL},
		{"b\x1b", 1e6, 4, 0, unix.EINVAL},
		{"b", 10e3 - 1, 4, 0, unix.EINVAL},
		{"b", 10e9 + 1, 4, 0, unix.EINVAL},
		{"b", 1e6, 0, 0, unix.EINVAL},
		{"b", 1e6, 1025, 0, unix.EINVAL},
		{"b", 1e6, 4, 1 << 63, unix.EINVAL},
	} {
		_, err := tryProbe(t, c.name, c.slotNs, c.lookahead, c.first)
		expectAnswer(t, err, c.want)
	}
	_, err := tryProbe(t, "b", 1e6, 4, 0, flagSources<<1)
	expectAnswer(t, err, unix.EINVAL)
}

package systemd

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/expect"
)

// manager stands in for systemd's notification socket.
type manager struct {
	t    *testing.T
	conn *net.UnixConn
}

func newManager(t *testing.T) manager {
	t.Helper()
	dir, err := os.MkdirTemp("", "notify") // a test's own directory can be too long for an address
	expect.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	path := filepath.Join(dir, "socket")
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: path})
	expect.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	t.Setenv("NOTIFY_SOCKET", path)
	return manager{t, conn}
}

func (m manager) next() string {
	m.t.Helper()
	expect.NoError(m.t, m.conn.SetReadDeadline(time.Now().Add(30*time.Second)))
	message := make([]byte, 8192)
	n, err := m.conn.Read(message)
	expect.NoError(m.t, err)
	return string(message[:n])
}

// all returns what has been sent so far. Some kernels queue only ten messages.
func (m manager) all() (messages []string) {
	m.t.Helper()
	expect.NoError(m.t, notify("END"))
	for message := m.next(); message != "END"; message = m.next() {
		messages = append(messages, message)
	}
	return messages
}

func TestNotifications(t *testing.T) {
	m := newManager(t)
	expect.NoError(t, errors.Join(Ready(), Status("2 radios, η 2%"), Stopping()))
	expect.Same(t, []string{"READY=1", "STATUS=2 radios, η 2%", "STOPPING=1"}, m.all())
	expect.NoError(t, Reloading())
	if got := m.next(); !regexp.MustCompile(`^RELOADING=1\nMONOTONIC_USEC=[1-9]\d*\n?$`).MatchString(got) {
		t.Errorf("got %q", got)
	}
}

func TestAStatusStaysOneShortLine(t *testing.T) {
	m := newManager(t)
	expect.NoError(t, errors.Join(Status("wlan0\nMAINPID=1"), Status(strings.Repeat("x", 10_000))))
	expect.Same(t, []string{`STATUS=wlan0\nMAINPID=1`, "STATUS=" + strings.Repeat("x", maxStatus) + "..."}, m.all())
}

func TestNotificationsDoNothingOffSystemd(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", "")
	expect.NoError(t, errors.Join(Ready(), Reloading(), Status("x"), Stopping()))
}

func TestAMissingSocketIsAnError(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", filepath.Join(t.TempDir(), "absent"))
	if err := Ready(); err == nil || !strings.Contains(err.Error(), "notify systemd") {
		t.Errorf("got %v", err)
	}
}

func TestAStalledSystemdHoldsNobodyForLong(t *testing.T) {
	m := newManager(t)
	var err error
	sent := 0
	for ; err == nil; sent++ {
		err = Status("filling the queue")
	}
	if !errors.Is(err, errNotifyStalled) {
		t.Fatalf("got %v", err)
	}
	if err := Stopping(); !errors.Is(err, errNotifyStalled) {
		t.Errorf("behind a stranded notification, got %v", err)
	}
	for range sent {
		m.next()
	}
	expect.NoError(t, Ready())
	expect.Same(t, []string{"READY=1"}, m.all())
}

package systemd

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"slotgate/internal/base/printable"
)

const (
	notifyWait = time.Second
	maxStatus  = 1024 // systemd ignores a notification of more than 4096 bytes
)

var errNotifyStalled = errors.New("systemd is not reading its notification socket")

// notifying holds a token while a notification is on its way. That keeps them in order,
// and a stalled systemd strands one goroutine at most.
var notifying = make(chan struct{}, 1)

// Ready tells systemd that start-up, or a reload, has ended.
// Like every notification, it waits for a second at most.
func Ready() error {
	return notify(daemon.SdNotifyReady)
}

// Reloading tells systemd that a reload has begun. Ready must follow, even if it fails.
func Reloading() error {
	return notify(daemon.SdNotifyReloading + "\n" + daemon.SdNotifyMonotonicUsec())
}

// Stopping tells systemd that the service is shutting down.
func Stopping() error {
	return notify(daemon.SdNotifyStopping)
}

// Status sets the line that "systemctl status" shows.
func Status(text string) error {
	return notify("STATUS=" + printable.Clip(printable.Escape(text), maxStatus))
}

func notify(state string) error {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		return nil
	}
	timeout := time.After(notifyWait)
	select {
	case notifying <- struct{}{}:
	case <-timeout:
		return errNotifyStalled
	}
	sent := make(chan error, 1)
	go func() { // SdNotify takes no deadline
		_, err := daemon.SdNotify(false, state)
		<-notifying
		sent <- err
	}()
	select {
	case err := <-sent:
		if err != nil {
			return fmt.Errorf("notify systemd: %w", err)
		}
		return nil
	case <-timeout:
		return errNotifyStalled
	}
}

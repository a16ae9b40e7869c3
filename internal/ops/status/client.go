package status

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/printable"
)

const (
	fetchWait  = 5 * time.Second
	retryPause = 50 * time.Millisecond
	maxReply   = 64 << 20
)

// ErrNoDaemon means that nothing serves the runtime directory.
var ErrNoDaemon = errors.New("no daemon is running")

// Fetch asks the daemon in runtimeDir for a snapshot. It waits for five seconds at most.
func Fetch(ctx context.Context, runtimeDir string) (Snapshot, error) {
	s, _, err := fetch(ctx, runtimeDir)
	return s, err
}

// fetch also returns the daemon's process ID, as the kernel gives it.
func fetch(ctx context.Context, dir string) (Snapshot, int, error) {
	limited, cancel := context.WithTimeout(ctx, fetchWait)
	defer cancel()
	for {
		s, pid, err := fetchOnce(limited, dir)
		switch {
		case err == nil:
			return s, pid, nil
		case isAbsent(err):
			return s, 0, noDaemon(dir)
		case limited.Err() == nil && !turnedAway(err):
			return s, 0, fmt.Errorf("read %s: %w", filepath.Join(dir, statusSocket), err)
		}
		if sleep(limited, retryPause) == nil {
			continue
		}
		if errors.Is(ctx.Err(), context.Canceled) {
			return s, 0, ctx.Err()
		}
		return s, 0, fmt.Errorf("the daemon in %s does not answer: it is stopped, stuck or has too many clients; "+
			"see 'systemctl status slotgate'", dir)
	}
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.ECONNREFUSED)
}

func noDaemon(dir string) error {
	return fmt.Errorf("%w in %s; start one with 'systemctl start slotgate' or 'slotgate run', "+
		"or say where it is with --runtime-dir", ErrNoDaemon, dir)
}

// NotAttached is the error for a name that no radio has.
func NotAttached(radio string) error {
	return fmt.Errorf("no radio named %q is attached; 'slotgate status' lists those that are", radio)
}

// turnedAway reports whether the daemon was too busy, or was just going away.
func turnedAway(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.ECONNRESET)
}

func fetchOnce(ctx context.Context, dir string) (s Snapshot, pid int, err error) {
	conn, err := socket{dir, statusSocket}.dial()
	if err != nil {
		return s, 0, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	cred, err := peer(conn)
	if err != nil {
		return s, 0, err
	}
	r := reply{Snapshot: &s}
	if err := json.NewDecoder(io.LimitReader(conn, maxReply)).Decode(&r); err != nil {
		return Snapshot{}, 0, err
	}
	if r.Error != "" {
		return s, 0, errors.New(printable.Escape(r.Error))
	}
	return s, int(cred.Pid), nil
}

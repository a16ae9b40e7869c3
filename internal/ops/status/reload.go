package status

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/printable"
)

// Reload has the daemon in runtimeDir read its configuration again, and waits for the result.
// It returns the first snapshot after the reload, or the daemon's reason for refusing it.
func Reload(ctx context.Context, runtimeDir string) (Snapshot, error) {
	before, pid, err := fetch(ctx, runtimeDir)
	if err != nil {
		return Snapshot{}, err
	}
	if err := hangUp(pid); err != nil {
		return Snapshot{}, err
	}
	awaited := before.Reloads.Count + 1
	if before.Reloads.Running { // and may have read the file before it was edited
		awaited++
	}
	for sleep(ctx, retryPause) == nil {
		after, pidNow, err := fetch(ctx, runtimeDir)
		switch {
		case ctx.Err() != nil:
		case errors.Is(err, ErrNoDaemon), err == nil && pidNow != pid:
			return Snapshot{}, errors.New("the daemon ended during the reload; see 'journalctl -u slotgate'")
		case err != nil:
			return Snapshot{}, err
		case after.Reloads.Count < awaited:
		case after.Reloads.LastError != "":
			return after, fmt.Errorf("reload refused, and the old settings stay in force: %s",
				printable.Escape(after.Reloads.LastError))
		default:
			return after, nil
		}
	}
	return Snapshot{}, fmt.Errorf("the daemon has not finished the reload; see 'slotgate status': %w", context.Cause(ctx))
}

func hangUp(pid int) error {
	if pid <= 0 { // and kill(0) would signal our own process group
		return errors.New("the daemon is in another PID namespace; run the reload there")
	}
	err := unix.Kill(pid, unix.SIGHUP)
	if errors.Is(err, unix.EPERM) {
		return fmt.Errorf("only root and the daemon's own user may reload it (pid %d); try 'sudo systemctl reload slotgate'", pid)
	}
	if err != nil {
		return fmt.Errorf("signal the daemon (pid %d): %w", pid, err)
	}
	return nil
}

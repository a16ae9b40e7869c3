package status

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/expect"
)

// reloading serves as a daemon would whose reloads go from before to after at SIGHUP.
// The signal comes to this process, since that is who serves the socket.
func reloading(t *testing.T, before, after Reloads) (dir string) {
	t.Helper()
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP) // for good, as one may arrive after its test
	dir = t.TempDir()
	serve(t, dir, func() Snapshot {
		if len(hangUps) > 0 {
			return Snapshot{Reloads: after}
		}
		return Snapshot{Reloads: before}
	})
	return dir
}

func TestReloadWaitsForItsOwnResult(t *testing.T) {
	s, err := Reload(t.Context(), reloading(t, Reloads{Count: 1, LastError: "old"}, Reloads{Count: 2}))
	expect.NoError(t, err)
	expect.Same(t, 2, s.Reloads.Count)

	_, err = Reload(t.Context(), reloading(t, Reloads{}, Reloads{Count: 1, LastError: "eta = 2\x1b"}))
	mentions(t, err, "old settings stay", `eta = 2\x1b`)
}

func TestAReloadThatNeverEndsFails(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := Reload(ctx, reloading(t, Reloads{}, Reloads{})); err == nil {
		t.Error("succeeded")
	}
}

func TestADaemonWithNoPIDHereIsNotSignalled(t *testing.T) {
	mentions(t, hangUp(0), "another PID namespace")
}

package status

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/expect"
)

// recordingController ends a recording with its last interval, as the daemon does.
type recordingController struct{ started func() }

func (recordingController) Mute([]string, bool, uint32) error { return errors.New("no\x1b") }

func (c recordingController) Record(ctx context.Context, _ string, _ RecordLimit, send func(Recorded) error) error {
	const slot = 26_666_667 * time.Nanosecond
	if err := send(Recorded{Slot: slot, Busy: []Interval{{0, 1}}, Slots: 2}); err != nil {
		return err
	}
	c.started()
	<-ctx.Done()
	return send(Recorded{Slot: slot, Busy: []Interval{{3_000_000_000, 30}}, Slots: 3_000_000_030})
}

func serveControl(t *testing.T, c Controller) (dir string) {
	t.Helper()
	dir = t.TempDir()
	server, err := ListenControl(dir, c)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = server.Close() })
	return dir
}

func TestAnInterruptedRecordingKeepsItsEnd(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	var out strings.Builder
	totals, err := Record(ctx, serveControl(t, recordingController{interrupt}), "a\nb", RecordLimit{}, &out)
	expect.NoError(t, err)
	expect.Same(t, 3_000_000_030, totals.Slots)
	mentions(t, out.String(), "# radio: a\\nb\n", "\n# slot_s: 0.026666667\nstart_s,duration_s\n0,0.026666667\n80000001,0.80000001\n")
}

func TestTheControlSocketIsForThoseWhoMayReload(t *testing.T) {
	dir := serveControl(t, recordingController{})
	info, err := os.Stat(filepath.Join(dir, controlSocket))
	expect.NoError(t, err)
	expect.Same(t, 0o600, info.Mode().Perm())
	mentions(t, obey(t.Context(), recordingController{}, nil, uint32(os.Geteuid())+1), "only root")
	mentions(t, Mute(t.Context(), dir, nil, true), `no\x1b`)
	mentions(t, ask(t.Context(), dir, request{Command: "record"}, nil), "does not know the request")
}

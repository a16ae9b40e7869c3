package daemon_test

import (
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/expect"
	"slotgate/internal/testrig/testkit"
)

func TestSystemdAndTheJournalFollowTheVerdict(t *testing.T) {
	t.Parallel()
	path := filepath.Join(testkit.OpenDir(t), "notify")
	systemd, err := net.ListenPacket("unixgram", path)
	expect.NoError(t, err)
	defer systemd.Close()
	awaitStatus := func(line string) {
		t.Helper()
		expect.NoError(t, systemd.SetReadDeadline(time.Now().Add(testkit.Patience)))
		for buffer, text := make([]byte, 4096), ""; !strings.HasPrefix(text, "STATUS="+line); {
			n, _, err := systemd.ReadFrom(buffer)
			if err != nil {
				t.Fatalf("waiting for %q after %q: %v", line, text, err)
			}
			text = string(buffer[:n])
		}
	}
	d := testkit.NewDaemon(t, "mode = 'listen'")
	d.Start(func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "NOTIFY_SOCKET="+path) })
	d.Emulate("--users", "2", "--slot", "10ms", "--lookahead", "1000")
	awaitStatus("2 radios attached: 2 listening (emu0: It never transmits")
	expect.NoError(t, status.Mute(t.Context(), d.RuntimeDir, []string{"emu1"}, true))
	awaitStatus("2 radios attached: 1 muted, 1 listening (emu1: An operator")
	logged(t, d, "emu1", "verdict=muted", "old_verdict=listening")
}

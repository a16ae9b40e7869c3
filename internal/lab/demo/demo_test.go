package demo_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

// run is a demo whose temporary files all lie in one directory.
type run struct {
	*testkit.Process
	t       *testing.T
	scratch string
}

func start(t *testing.T, flags string, options ...func(*exec.Cmd)) run {
	t.Helper()
	r := run{t: t, scratch: testkit.OpenDir(t)}
	cmd := testkit.Command(t, append([]string{"demo"}, strings.Fields(flags)...)...)
	cmd.Env = append(cmd.Env, "TMPDIR="+r.scratch)
	for _, option := range options {
		option(cmd)
	}
	r.Process = testkit.Start(t, cmd)
	return r
}

// daemon returns the pid of the demo's daemon, once slots are being played.
func (r run) daemon() (pid int) {
	r.t.Helper()
	testkit.Eventually(r.t, "the demo plays", func() bool {
		dirs, _ := filepath.Glob(r.scratch + "/*")
		if len(dirs) == 0 {
			return false
		}
		snapshot, _ := status.Fetch(r.t.Context(), dirs[0])
		pid = snapshot.PID
		return len(snapshot.Radios) > 0 && snapshot.Radios[0].Slots.Total() > 0
	})
	return pid
}

func (r run) finish(code int) {
	r.t.Helper()
	if got := r.Wait(); got != code {
		r.t.Fatalf("the demo exited with %d, want %d: %s", got, code, &r.Stderr)
	}
	if left, _ := filepath.Glob(r.scratch + "/*"); len(left) > 0 {
		r.t.Errorf("the demo left %v", left)
	}
}

func (r run) object() (object map[string]any) {
	r.t.Helper()
	r.finish(0)
	r.Decode(&object)
	return object
}

func running(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}

func TestTwoDemosAtOnceEachFollowTheirOwnFlags(t *testing.T) {
	t.Parallel()
	hostile := func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "SLOTGATE_ETA=nonsense") }
	optimal := start(t, "--json --duration 1s --users 3 --gamma 1 --model paper --p1=false --p2 0", hostile)
	fixed := start(t, "--json --duration 1s --q 0.25 --r 0.5 --p2 2")
	for r, wantQ := range map[run]float64{optimal: 0.2974, fixed: 0.25} {
		got := r.object()
		for _, key := range strings.Fields("q r p_s t_col p_c c_s max_collisions jain slots late") {
			if _, isNumber := got[key].(float64); !isNumber {
				t.Fatalf("%s is %v", key, got[key])
			}
		}
		if math.Abs(got["q"].(float64)-wantQ) > 0.0005 || got["c_s"].(float64) == 0 {
			t.Errorf("got %v, want q = %g and some throughput", got, wantQ)
		}
		if played := got["slots"].(float64) + got["overruns"].(float64); played < 1000 {
			t.Errorf("1 s held only %g slots of 1 ms", played)
		}
	}
	if worst := fixed.object()["max_collisions"].(float64); worst > 2 {
		t.Errorf("an on period had %g collisions with B = 2", worst)
	}
}

func TestItNeedsNoRootAndPrintsPlainLinesToAPipe(t *testing.T) {
	t.Parallel()
	r := start(t, "--duration 1200ms --estimate all", func(cmd *exec.Cmd) { testkit.Unprivileged(t, cmd) })
	r.finish(0)
	text := r.Stdout.String()
	for _, want := range []string{"10 emulated radios", "s  slots ", "measured (95%)", "predicted", "estimated N̂"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
	if strings.Contains(text, "\x1b") {
		t.Errorf("a pipe got escape codes: %q", text)
	}
}

func TestASignalEndsItWithItsFiguresAndLeavesNothing(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		r := start(t, "--json --duration 0")
		daemon := r.daemon()
		r.Signal(signal)
		r.Signal(signal) // twice, as timeout(1) sends it
		if r.object()["slots"].(float64) == 0 || running(daemon) {
			t.Errorf("after %v the daemon runs on, or no slot was counted: %s", signal, &r.Stdout)
		}
	}
}

func TestItsDaemonDiesWithIt(t *testing.T) {
	t.Parallel()
	r := start(t, "--duration 0")
	daemon := r.daemon()
	r.Kill()
	testkit.Eventually(t, "the daemon is gone", func() bool { return !running(daemon) })
}

func TestItSaysSoIfItsDaemonDies(t *testing.T) {
	t.Parallel()
	r := start(t, "--json --duration 0")
	daemon := r.daemon()
	_ = syscall.Kill(daemon, syscall.SIGKILL)
	r.finish(1)
	if r.Stdout.String() != "" || !strings.Contains(r.Stderr.String(), "daemon ended") {
		t.Errorf("got %q and %q", &r.Stdout, &r.Stderr)
	}
}

func TestBadFlagsGetOneMessage(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]string{
		"--slot 1ns":              "slot",
		"--slot 5":                "with its unit",
		"--duration -1s":          "holds no slot",
		"--users 0":               "users",
		"--users 5000":            "slotgate simulate",
		"--lookahead 2000":        "look-ahead",
		"--t-pac 100 --t-int 100": "t_int",
		"--eta 2":                 "--eta",
		"--q 0.1":                 "--q and --r",
		"--estimate everything":   "users, primary or all",
		"extra":                   "extra",
	} {
		r := start(t, "--json "+flags)
		r.finish(1)
		if message := r.Stderr.String(); r.Stdout.String() != "" || strings.Count(message, "\n") != 1 || !strings.Contains(message, want) {
			t.Errorf("%s: got %q and %q, want one line with %q", flags, &r.Stdout, message, want)
		}
	}
}

func TestItPlaysEverySlotOfARecordingOnce(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "channel.csv")
	if err := os.WriteFile(path, []byte("# slot_s: 0.002\nstart_ms,duration_ms\n0,8\n100,2\n396,4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	asJSON, asText := start(t, "--json --recording "+path), start(t, "--users 1 --recording "+path)
	got := asJSON.object()
	if got["slots"] != 200.0 || got["attempts"] != 7.0 || fmt.Sprint(got["recording"]) != "map[bursts:3 busy_slots:7 slots:200]" {
		t.Errorf("got %v", got)
	}
	asText.finish(0)
	for _, want := range []string{"1 emulated radio over", "slots of 2ms", "Duty cycle 3.5%", "within η = 0.02", "played the recording once"} {
		if !strings.Contains(asText.Stdout.String(), want) {
			t.Errorf("no %q in:\n%s", want, &asText.Stdout)
		}
	}
}

//go:build sdr

package sdr

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"slotgate/configs"
	"slotgate/internal/testrig/testkit"
	"slotgate/policy"
)

const source = "../../drivers/gnuradio"

var (
	interpreter = cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3")
	seed        = flag.Uint64("seed", 1, "of the daemon's draws, the noise and the primary")
)

// figures is what the example prints. A share with no cases is 0.
type figures struct {
	Slots      int
	OnPeriods  int     `json:"on_periods"`
	Pc         float64 `json:"p_c"`
	PcError    float64 `json:"p_c_error"`
	Ps         float64 `json:"p_s"`
	PsError    float64 `json:"p_s_error"`
	FalseAlarm float64 `json:"false_alarm"`
	AckLoss    float64 `json:"ack_loss"`

	Agreement, Miss, Capture, Sources            float64
	Unknown, Ungranted, Bursts, Late             int
	Acknowledged, Delivered, Duplicated, Corrupt int
}

func python(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	path, err := filepath.Abs(source)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(interpreter, args...)
	cmd.Dir = path
	cmd.Env = append(os.Environ(), "PYTHONPATH="+path, "PYTHONDONTWRITEBYTECODE=1", "HOME="+t.TempDir())
	return cmd
}

// startDaemon runs a seeded daemon on the example's own config, with more after it.
func startDaemon(t *testing.T, more string) *testkit.Daemon {
	t.Helper()
	config, err := os.ReadFile(source + "/examples/iq_channel.toml")
	if err != nil {
		t.Fatal(err)
	}
	return testkit.StartSeededDaemon(t, string(config)+more, *seed)
}

func sensingMiss(miss float64) string { return fmt.Sprintf("\n[sensing]\nmiss = %v\n", miss) }

// predict returns the limit η of the daemon's config, and the model's figures for it.
func predict(t *testing.T, d *testkit.Daemon) (eta float64, _ policy.Solution) {
	t.Helper()
	c, err := configs.Load(d.ConfigFile)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := policy.Solve(policy.Problem{
		Channel: policy.Channel{Users: c.Users, TPac: c.TPac, TInt: c.TInt, Miss: c.Miss},
		Model:   c.Model, Eta: c.Eta, Theta: c.Theta, P1: c.P1, P2: c.P2,
	})
	if err != nil {
		t.Fatal(err)
	}
	return c.Eta, solution
}

func startExample(t *testing.T, d *testkit.Daemon, args ...string) *testkit.Process {
	t.Helper()
	args = append([]string{"examples/iq_channel", "--json", "--runtime-dir", d.RuntimeDir, "--seed", fmt.Sprint(*seed)}, args...)
	return testkit.Start(t, python(t, args...))
}

// replay runs the example with a clock that waits for every station and every grant, so the host's speed changes
// nothing. The long lease keeps either end from giving up on the other in a stall.
func replay(t *testing.T, d *testkit.Daemon, slots int, args ...string) figures {
	t.Helper()
	got := finish(t, startExample(t, d, append(args, "--slots", fmt.Sprint(slots), "--wait-for-grants", "--lookahead", "1024")...))
	t.Logf("%+v", got)
	return got
}

func succeed(t *testing.T, p *testkit.Process) {
	t.Helper()
	if code := p.Wait(); code != 0 {
		t.Fatalf("exit status %d:\n%s%s", code, &p.Stdout, &p.Stderr)
	}
}

func finish(t *testing.T, example *testkit.Process) (f figures) {
	t.Helper()
	succeed(t, example)
	example.Decode(&f)
	return f
}

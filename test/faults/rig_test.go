//go:build faults

// Package faults breaks real daemons, drivers and netlink queues, and checks
// the channel's own record for harm to the primary. It needs root.
package faults

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/testrig/testkit"
	"slotgate/policy"
)

const (
	users = 5
	bound = 3 // B
	slot  = 500 * time.Microsecond
)

// The users are bold and the bursts frequent, so that the bound B is reached
// many times a second and any slip in a user's memory shows.
var (
	air  = policy.Channel{Users: users, TPac: 5, TInt: 30}
	bold = policy.Protocol{Q: 0.25, R: 0.7, Theta: 0.1, P2: bound}

	seededAir = channel.Config{Users: users, Traffic: channel.Traffic{TPac: air.TPac, TInt: air.TInt}, Seed: 1}
)

func boldConfig(theta float64) string {
	return fmt.Sprintf("users = %d\nq = %g\nr = %g\ntheta = %g\np1 = false\np2 = %d\neta = 0.5\nprimary.t_pac = %g\nprimary.t_int = %g\n",
		users, bold.Q, bold.R, theta, bound, air.TPac, air.TInt)
}

var config = boldConfig(bold.Theta)

func predictedPs(t *testing.T) float64 {
	metrics, err := policy.Evaluate(policy.Exact, air, bold)
	check(t, err)
	return metrics.Ps
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func now() time.Duration { return slotclock.Now(unix.CLOCK_MONOTONIC) }

func TestMain(m *testing.M) {
	if role := os.Getenv(roleVariable); role != "" {
		playRole(role)
	}
	if os.Getuid() != 0 {
		fmt.Println("the fault suite needs root, to act as other users and to mount full disks")
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// emulated is a running channel and its record.
type emulated struct {
	*testkit.Process
	*truth
}

func emulate(t *testing.T, runtimeDir string, lookahead int, args ...string) emulated {
	t.Helper()
	trace, traceEnd, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd := testkit.Command(t, append([]string{
		"emulate", "--json", "--runtime-dir", runtimeDir, "--trace", "/dev/fd/3", "--users", strconv.Itoa(users),
		"--slot", slot.String(), "--lookahead", strconv.Itoa(lookahead), "--t-pac", fmt.Sprint(air.TPac), "--t-int", fmt.Sprint(air.TInt),
	}, args...)...)
	cmd.ExtraFiles = []*os.File{traceEnd}
	e := emulated{testkit.Start(t, cmd), &truth{t: t}}
	_ = traceEnd.Close()
	go func() {
		e.follow(trace)
		_ = trace.Close()
	}()
	return e
}

// stepped is a channel with no clock, and its record.
type stepped struct {
	*testkit.Lockstep
	*truth
}

func newStepped(t *testing.T, d *testkit.Daemon, config channel.Config) stepped {
	s := stepped{testkit.NewLockstep(t, d.RuntimeDir, config), &truth{t: t}}
	s.OnSlot = func(played channel.Slot) {
		marks := make([]byte, len(s.Outcomes))
		for i, outcome := range s.Outcomes {
			marks[i] = outcome.String()[0]
		}
		s.add(row{holder: emulator.HolderName(played.Holder), radios: string(marks)})
	}
	return s
}

// bystander is a channel, with the default lease of 100 ms, that a fault elsewhere must not disturb.
type bystander struct {
	emulated
	daemon *testkit.Daemon
	stalls *stalls
}

func startBystander(t *testing.T, d *testkit.Daemon) bystander {
	t.Helper()
	b := bystander{emulate(t, d.RuntimeDir, 200, "--name", "bystander"), d, watchForStalls(t)}
	b.from(0, 100)
	return b
}

func (b bystander) checkUndisturbed() {
	b.t.Helper()
	b.settle()
	rows := b.all()
	judged := b.stalls.setAside(rows)
	b.t.Logf("the bystanders' late share is %.5f over %d slots; the host stalled in %d more", lateShare(judged), len(judged), len(rows)-len(judged))
	if !(lateShare(judged) < 0.001) {
		b.t.Error("that is not under 0.1%")
	}
	unbroken := 0
	for _, radio := range b.daemon.Status().Radios {
		// The trace runs a little ahead of the last report.
		if strings.HasPrefix(radio.Name, "bystander") && radio.Slots.Missing == 0 && radio.Slots.Total()+200 >= uint64(len(rows)) {
			unbroken++
		}
	}
	if unbroken != users {
		b.t.Errorf("only %d bystanders kept one unbroken session", unbroken)
	}
}

//go:build faults

package faults

import (
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

const crashes = 100

func randomMoment(random *rand.Rand) {
	time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
}

// delays are how long each recovery from one kind of fault took.
type delays []time.Duration

// recovery is the channel's time from now until its radios are granted for longer than a lease.
func (e emulated) recovery() time.Duration {
	e.t.Helper()
	_, slots := e.awaitGranted(now(), 100)
	return time.Duration(slots) * slot
}

// check bounds the median, which a busy host hardly moves, and more widely the worst.
func (d delays) check(t *testing.T, what string, typical time.Duration) {
	t.Helper()
	const hostStall = 2 * time.Second
	slices.Sort(d)
	median, worst := d[len(d)/2], d[len(d)-1]
	t.Logf("%s: median %v and worst %v of %d", what, median, worst, len(d))
	if median > typical || worst > typical+hostStall {
		t.Errorf("%s: want a median within %v, and the worst within %v more", what, typical, hostStall)
	}
}

func TestTheDaemonIsKilledOrFrozen(t *testing.T) {
	t.Parallel()
	const lookahead = 64
	random := rand.New(rand.NewPCG(1, 1))
	d := testkit.StartDaemon(t, config)
	e := emulate(t, d.RuntimeDir, lookahead)
	var restarts, thaws delays
	for range crashes {
		e.awaitThroughput(100, 0.5)
		randomMoment(random)
		fail, repair, took := d.Kill, func() { d.Start() }, &restarts
		if random.IntN(2) == 0 {
			fail, repair, took = d.Freeze, func() { d.Signal(syscall.SIGCONT) }, &thaws
		}
		fail()
		// One slot may have been under way when the daemon failed.
		for i, r := range e.from(now(), lookahead+20)[lookahead+1:] {
			if r.anySent() || lateShare([]row{r}) < 1 {
				t.Fatalf("%d slots after the lease: %q", i, r.radios)
			}
		}
		repair()
		*took = append(*took, e.recovery())
	}
	e.settle()
	restarts.check(t, "grants after a restart", 130*time.Millisecond) // a driver tries every 100 ms
	thaws.check(t, "grants after a freeze", 30*time.Millisecond)
}

func TestADriverIsKilledOrFrozen(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	d := testkit.StartDaemon(t, config)
	others := startBystander(t, d)
	e := emulate(t, d.RuntimeDir, 64)
	var thaws, timeouts, returns delays
	for range crashes {
		e.awaitThroughput(100, 0.5)
		randomMoment(random)
		if random.IntN(2) == 0 {
			e.Kill()
			e.checkSafety()
			e = emulate(t, d.RuntimeDir, 64) // it exits if its names are still taken
			continue
		}
		e.Freeze()
		time.Sleep(time.Duration(random.IntN(100)) * time.Millisecond)
		e.Signal(syscall.SIGCONT)
		thaws = append(thaws, e.recovery())
	}
	for range 3 {
		e.awaitThroughput(100, 0.5)
		e.Freeze()
		frozen := now()
		testkit.Eventually(t, "the daemon gives up on the frozen radios", func() bool { return len(d.Status().Radios) == users })
		timeouts = append(timeouts, now()-frozen)
		e.Signal(syscall.SIGCONT)
		returns = append(returns, e.recovery())
	}
	e.settle()
	others.checkUndisturbed()
	thaws.check(t, "grants after a short freeze", 30*time.Millisecond)
	timeouts.check(t, "detaching a frozen driver", 4800*time.Millisecond) // four sweeps at most
	returns.check(t, "grants after that", 300*time.Millisecond)
}

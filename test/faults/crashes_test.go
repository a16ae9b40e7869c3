//go:build faults

package faults

import (
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

const crashes = 100

func randomMoment(random *rand.Rand) {
	time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
}

func TestTheDaemonIsKilledOrFrozen(t *testing.T) {
	t.Parallel()
	const lookahead = 64
	random := rand.New(rand.NewPCG(1, 1))
	d := testkit.StartDaemon(t, config)
	e := emulate(t, d.RuntimeDir, lookahead)
	for range crashes {
		e.awaitRecovery(100, 0.5)
		randomMoment(random)
		fail, mend := d.Kill, func() { d.Start() }
		if random.IntN(2) == 0 {
			fail, mend = d.Freeze, func() { d.Signal(syscall.SIGCONT) }
		}
		fail()
		// One slot may have been under way when the daemon failed.
		for i, r := range e.from(now(), lookahead+20)[lookahead+1:] {
			if r.anySent() || lateShare([]row{r}) < 1 {
				t.Fatalf("%d slots after the lease: %q", i, r.radios)
			}
		}
		mend()
	}
	e.settle()
}

func TestADriverIsKilledOrFrozen(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	d := testkit.StartDaemon(t, config)
	others := startBystander(t, d)
	e := emulate(t, d.RuntimeDir, 64)
	for round := range crashes {
		e.awaitRecovery(100, 0.5)
		randomMoment(random)
		if random.IntN(2) == 0 {
			e.Kill()
			e.checkSafety()
			e = emulate(t, d.RuntimeDir, 64)
			continue
		}
		e.Freeze()
		if time.Sleep(time.Duration(random.IntN(100)) * time.Millisecond); round >= crashes-5 {
			testkit.Eventually(t, "the daemon gives up on the frozen radios", func() bool { return len(d.Status().Radios) == users })
		}
		e.Signal(syscall.SIGCONT)
	}
	e.settle()
	others.checkUndisturbed()
}

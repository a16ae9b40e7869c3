//go:build faults

package faults

import (
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

type harmCase struct {
	reports, grants harm
	bit             func(status.Snapshot, []row) bool // shows that the fault reached the code
}

func TestHarmedMessages(t *testing.T) {
	outOfOrder := func(s status.Snapshot, _ []row) bool { return s.Refused["out_of_order"] > 0 }
	gaps := func(s status.Snapshot, _ []row) bool { return s.Radios[0].Slots.Missing > 0 }
	lateSlots := func(_ status.Snapshot, rows []row) bool { return lateShare(rows) > 0.01 }
	mixed := harm{lose: 0.3, repeat: 0.1, hold: 0.2, stall: 0.001}
	var cases sync.WaitGroup
	for name, c := range map[string]harmCase{
		"lost reports":                  {reports: harm{lose: 0.4}, bit: gaps},
		"repeated reports":              {reports: harm{repeat: 0.5}, bit: outOfOrder},
		"reordered reports":             {reports: harm{hold: 0.4}, bit: outOfOrder},
		"late reports":                  {reports: harm{stall: 0.003}, bit: lateSlots},
		"lost grants":                   {grants: harm{lose: 0.7}, bit: lateSlots},
		"repeated and reordered grants": {grants: harm{repeat: 0.1, hold: 0.9}, bit: lateSlots},
		"late grants":                   {grants: harm{stall: 0.003}, bit: lateSlots},
		"everything":                    {reports: mixed, grants: mixed, bit: lateSlots},
	} {
		cases.Go(func() { t.Run(name, c.run) }) // they mostly sleep
	}
	cases.Wait()
}

func (c harmCase) run(t *testing.T) {
	d := testkit.StartSeededDaemon(t, config, 1)
	ch := newRelayedChannel(t, d.RuntimeDir)
	ch.wire.up.harm, ch.wire.down.harm = c.reports, c.grants
	harmed := ch.play(6000, 1)
	if !c.bit(d.Status(), harmed) || usedShare(harmed) == 0 {
		t.Error("the fault had no effect, or left nothing to check")
	}

	ch.wire.up.harm, ch.wire.down.harm = harm{}, harm{}
	ch.play(2*longestHold+2, 1) // until both lanes are empty
	after := ch.play(12000, relayedLookahead/2)
	t.Logf("P_s %.2f and late share %.3f under the fault, then P_s %.3f", usedShare(harmed), lateShare(harmed), usedShare(after))
	if lateShare(after) > 0 || usedShare(after) < 0.9*predictedPs(t) {
		t.Errorf("afterwards the late share is %.4f; want 0, and P_s near %.3f", lateShare(after), predictedPs(t))
	}
	ch.checkSafety()
	ch.wire.checkEverySendWasGranted(ch.all())
}

// The radios declare slots so long that neither end's time limits can run out.
const relayedSlot, relayedLookahead = 10 * time.Second, 8

// relayedChannel plays slots with no clock, and unlike testkit.Lockstep does not wait for grants.
type relayedChannel struct {
	*truth
	air    *channel.Channel
	wire   *relay
	driver *nlbridge.Driver
	radios []*nlbridge.Radio
}

func newRelayedChannel(t *testing.T, runtimeDir string) *relayedChannel {
	ch, err := channel.New(seededAir)
	check(t, err)
	c := &relayedChannel{truth: &truth{t: t}, air: ch, wire: startRelay(t, runtimeDir)}
	c.driver = nlbridge.NewDriver(c.wire.dir)
	t.Cleanup(c.driver.Close)
	for i := range users {
		radio, err := c.driver.Attach(nlbridge.RadioInfo{
			Name: strconv.Itoa(i), Slot: relayedSlot, Lookahead: relayedLookahead, CommonSlots: true, Sources: true,
		})
		check(t, err)
		radio.Decide(0)
		c.radios = append(c.radios, radio)
	}
	testkit.Eventually(t, "the radios are attached", func() bool {
		c.exchange(0)
		return c.radios[users-1].Err() == nil
	})
	return c
}

func (c *relayedChannel) exchange(slot uint64) {
	c.driver.Exchange()
	c.wire.pump(slot)
	c.driver.Wait(0)
}

// play returns the slots that it played, with so many to a report.
func (c *relayedChannel) play(slots, batch int) []row {
	allowed, verdicts, outcomes := make([]bool, users), make([]nlbridge.Verdict, users), make([]histories.Outcome, users)
	for n := range slots {
		slot := uint64(len(c.rows))
		if n%batch == 0 {
			c.exchange(slot)
		}
		for i, radio := range c.radios {
			verdicts[i] = radio.Decide(slot)
			allowed[i] = verdicts[i] == nlbridge.Transmit
		}
		played := row{holder: emulator.HolderName(c.air.Step(allowed, outcomes).Holder)}
		for i, radio := range c.radios {
			radio.ReportSource(slot, outcomes[i], c.air.OwnNetwork(i))
			mark := outcomes[i].String()[:1]
			if verdicts[i] == nlbridge.NoGrant {
				mark = strings.ToUpper(mark)
			}
			played.radios += mark
		}
		c.add(played)
	}
	return c.rows[len(c.rows)-slots:]
}

func TestAFullQueueAtTheDaemon(t *testing.T) {
	d := testkit.StartDaemon(t, config)
	e := emulate(t, d.RuntimeDir, 200)
	e.from(0, 100)
	d.Freeze()
	// More slots than the queue holds reports, and than the driver can keep back for it.
	e.from(now(), 1700)
	d.Signal(syscall.SIGCONT)
	e.settle()
}

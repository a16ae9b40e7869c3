package wifi

import (
	"log/slog"
	"time"

	"slotgate/histories"
	"slotgate/nlbridge"
)

// daemonPatience keeps the moments of a first connection out of the log.
const daemonPatience = time.Second

// daemonGate asks the daemon, and logs when it comes and goes.
type daemonGate struct {
	driver *nlbridge.Driver
	radio  *nlbridge.Radio
	info   nlbridge.RadioInfo
	log    *slog.Logger

	unserved   time.Duration
	served     bool
	complained bool
}

func openGate(o Options, log *slog.Logger) (*daemonGate, error) {
	g := &daemonGate{
		driver: nlbridge.NewDriver(o.RuntimeDir), log: log,
		info: nlbridge.RadioInfo{Name: o.Name, Slot: o.Slot, Lookahead: o.Lookahead, CommonSlots: true, Sources: true},
	}
	var err error
	g.radio, err = g.driver.Attach(g.info)
	return g, err
}

func (g *daemonGate) Decide(slot uint64) nlbridge.Verdict { return g.radio.Decide(slot) }

func (g *daemonGate) Report(slot uint64, outcome histories.Outcome, ownNetwork bool) {
	g.radio.ReportSource(slot, outcome, ownNetwork)
	g.driver.Exchange()
	err := g.radio.Err()
	if err == nil {
		if !g.served {
			g.log.Info("the daemon grants slots")
		}
		g.served, g.complained, g.unserved = true, false, 0
		return
	}
	if g.unserved += g.info.Slot; g.unserved > daemonPatience && !g.complained {
		g.served, g.complained = false, true
		g.log.Warn("the radio is silent: " + err.Error())
	}
}

// SetCommonSlots attaches the radio again if its claim has changed. Slot numbers
// come from TAI, so they are common until a peer's frames show otherwise.
func (g *daemonGate) SetCommonSlots(common bool) {
	if common != g.info.CommonSlots {
		g.info.CommonSlots = common
		g.log.Info("the radio attaches again", "common_slots", common)
		g.Restart()
	}
}

// Restart detaches the radio. It attaches again with its next slot.
func (g *daemonGate) Restart() {
	g.radio.Detach()
	g.radio, _ = g.driver.Attach(g.info) // the same was accepted before
}

// closedGate is that of a node that only receives, and needs no daemon.
type closedGate struct{}

func (closedGate) Decide(uint64) nlbridge.Verdict         { return nlbridge.NoGrant }
func (closedGate) Report(uint64, histories.Outcome, bool) {}
func (closedGate) SetCommonSlots(bool)                    {}
func (closedGate) Restart()                               {}

package daemon

import (
	"context"
	"fmt"
	"time"

	"slotgate/internal/base/events"
	"slotgate/internal/base/printable"
	"slotgate/internal/ops/status"
	"slotgate/systemd"
)

const (
	roundInterval = time.Second
	keepInterval  = 5 * time.Minute // between saves of what attached radios have learned
	attachRounds  = 5               // that a section's radio gets to attach, once others have
)

// monitor does the daemon's periodic worm. With no radio attached it sleeps.
type monitor struct {
	registry   *registry
	watches    map[*session]*watch
	unmatched  map[string]int // rounds for which a section has matched no radio
	statusLine string
	lastKept   time.Time
}

func newMonitor(registry *registry) *monitor {
	return &monitor{registry: registry, lastKept: time.Now()}
}

func (m *monitor) run(ctx context.Context) {
	for ctx.Err() == nil {
		m.round(time.Now())
		if len(m.watches) > 0 {
			sleep(ctx, roundInterval)
		} else if m.registry.changed.wait(ctx) {
			sleep(ctx, roundInterval/10)
		}
	}
}

func (m *monitor) round(now time.Time) {
	config, sessions := m.registry.currentConfig(), m.registry.all()
	keep := now.Sub(m.lastKept) >= keepInterval
	if keep {
		m.lastKept = now
	}
	watches := make(map[*session]*watch, len(sessions))
	var tally status.Tally
	for _, s := range sessions {
		if watches[s] = m.watches[s]; watches[s] == nil {
			watches[s] = newWatch(s, now)
		}
		radio := s.snapshot(time.Now())
		tally.Add(&radio)
		watches[s].look(&radio, now, config.SummaryEvery)
		s.journalPlan()
		if keep {
			m.registry.store.keep(s)
		}
	}
	m.watches = watches
	if len(sessions) > 0 {
		m.warnOfUnmatched()
	}
	m.showStatus(fmt.Sprintf("%s; η = %g, θ = %g", describeRadios(len(sessions), &tally), config.Eta, config.Theta))
}

func (m *monitor) warnOfUnmatched() {
	rounds := map[string]int{}
	for _, name := range m.registry.unmatchedSections() {
		if rounds[name] = m.unmatched[name] + 1; rounds[name] == attachRounds {
			m.registry.log.write(events.ConfigWarning, name,
				fmt.Sprintf("no attached radio matches [radios.%s]; check the name against 'slotgate status'", name))
		}
	}
	m.unmatched = rounds
}

func (m *monitor) showStatus(line string) {
	if line != m.statusLine && systemd.Status(line) == nil {
		m.statusLine = line
	}
}

func describeRadios(radios int, tally *status.Tally) string {
	if radios == 0 {
		return "No radio attached"
	}
	r := tally.MostUrgent
	r.Explain()
	return fmt.Sprintf("%s attached: %s (%s: %s %s)", printable.Count(radios, "radio"), tally, r.Name, r.Reason, r.Advice)
}

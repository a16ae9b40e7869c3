package daemon

import (
	"context"
	"fmt"
	"time"

	"slotgate/systemd"
)

const (
	roundInterval = time.Second
	keepInterval  = 5 * time.Minute // between saves of what attached radios have learned
)

// keeper does the daemon's periodic work. With no radio attached it sleeps.
type keeper struct {
	roster     *roster
	watches    map[*session]*watch
	statusLine string
	lastKept   time.Time
}

func newKeeper(roster *roster) *keeper { return &keeper{roster: roster, lastKept: time.Now()} }

func (k *keeper) run(ctx context.Context) {
	for ctx.Err() == nil {
		k.round(time.Now())
		if len(k.watches) > 0 {
			sleep(ctx, roundInterval)
		} else if k.roster.changed.wait(ctx) {
			sleep(ctx, roundInterval/10)
		}
	}
}

func (k *keeper) round(now time.Time) {
	config, sessions := k.roster.currentConfig(), k.roster.all()
	keep := now.Sub(k.lastKept) >= keepInterval
	if keep {
		k.lastKept = now
	}
	watches := make(map[*session]*watch, len(sessions))
	for _, s := range sessions {
		if watches[s] = k.watches[s]; watches[s] == nil {
			watches[s] = &watch{session: s, summarised: now}
		}
		watches[s].look(now, config.SummaryEvery)
		s.journalPlan()
		if keep {
			k.roster.store.keep(s)
		}
	}
	k.watches = watches
	k.showStatus(fmt.Sprintf("%s; η = %g, θ = %g", describeRadios(sessions), config.Eta, config.Theta))
}

func (k *keeper) showStatus(line string) {
	if line != k.statusLine && systemd.Status(line) == nil {
		k.statusLine = line
	}
}

func describeRadios(sessions []*session) string {
	if len(sessions) == 0 {
		return "No radio attached"
	}
	first := sessions[0].snapshot()
	text := fmt.Sprintf("%d radios attached", len(sessions))
	if len(sessions) == 1 {
		text = "1 radio attached"
	}
	if first.Policy == nil {
		return text
	}
	return fmt.Sprintf("%s (%s: q = %.3g, r = %.3g, N̂ = %.0f)", text, first.Name, first.Policy.Q, first.Policy.R, first.NHat.Value)
}

package daemon

import (
	"fmt"
	"strings"
	"time"

	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
	"slotgate/internal/secondary"
)

// warningInterval is the least time between two warnings of a kind about one radio.
const warningInterval = time.Minute

// watch follows one radio for the journal's warnings and summaries.
type watch struct {
	session *session

	summarised     time.Time
	summarisedUpTo status.Slots

	late         warning[uint64]
	tightened    warning[bool]
	disagreement warning[secondary.Disagreement]
}

// warning remembers what was last said of one matter, and when.
type warning[T comparable] struct {
	told T
	at   time.Time
}

// due reports whether value is news that may be told now, and if so takes it as told.
func (w *warning[T]) due(value T, now time.Time) bool {
	var allWell T
	if value == allWell {
		w.told = value
	}
	if value == w.told || now.Sub(w.at) < warningInterval {
		return false
	}
	w.told, w.at = value, now
	return true
}

func (w *watch) look(now time.Time, summaryEvery time.Duration) {
	s := w.session
	s.mu.Lock()
	late, estimates, eta := s.late-s.lateAtAttach, s.user.Estimates(), s.settings.Eta
	s.mu.Unlock()

	if told := w.late.told; w.late.due(late, now) {
		w.write(events.LateGrants, "slots were lost for want of a grant; if this goes on, raise the driver's look-ahead",
			"late", late-told, "lookahead", s.info.Lookahead)
	}
	if w.tightened.due(estimates.Tightened, now) {
		w.write(events.Tightened, "the primary collides more often than η allows, so the policy is tightened",
			"live_p_c", estimates.Pc, "eta", eta, "aim", estimates.Aim)
	}
	if w.disagreement.due(estimates.Disagreement, now) {
		w.write(events.Disagreement, describeDisagreement(estimates))
	}
	if summaryEvery > 0 && now.Sub(w.summarised) >= summaryEvery {
		w.summarise(now)
	}
}

func (w *watch) summarise(now time.Time) {
	radio, before := w.session.snapshot(), w.summarisedUpTo
	w.summarised, w.summarisedUpTo = now, radio.Slots
	attrs := []any{
		"slots", radio.Slots.Total() - before.Total(), "successes", radio.Slots.Success - before.Success,
		"failures", radio.Slots.Failure - before.Failure, "late", radio.Slots.Late - before.Late,
		"n_hat", float64(radio.NHat.Value), "t_pac", float64(radio.TPac.Value), "t_int", float64(radio.TInt.Value),
	}
	if p := radio.Policy; p != nil {
		attrs = append(attrs, "q", p.Q, "r", p.R, "theta", p.Theta, "eta", p.Eta)
	}
	if radio.LivePc.Known() {
		attrs = append(attrs, "live_p_c", float64(radio.LivePc))
	}
	w.write(events.Summary, "summary", attrs...)
}

func (w *watch) write(event events.Event, message string, attrs ...any) {
	w.session.roster.log.write(event, w.session.info.Name, message, attrs...)
}

func describeDisagreement(e secondary.Estimates) string {
	var parts []string
	add := func(differs bool, key string, declared, observed float64) {
		if differs {
			parts = append(parts, fmt.Sprintf("%s is set to %g but looks like %.0f", key, declared, observed))
		}
	}
	add(e.Disagreement.Users, "users", e.Users, e.Observed.Users)
	add(e.Disagreement.TPac, "primary.t_pac", e.TPac, e.Observed.TPac)
	add(e.Disagreement.TInt, "primary.t_int", e.TInt, e.Observed.TInt)
	return strings.Join(parts, ", and ") + `; correct the config, or use "auto"`
}

package daemon

import (
	"fmt"
	"log/slog"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
	"slotgate/internal/secondary"
)

// warningInterval is the least time between two warnings of a kind about one radio.
const warningInterval = time.Minute

// watch follows one radio for the journal's warnings and summaries.
type watch struct {
	session *session

	verdict        status.Verdict // the last that the journal was told of
	verdictEntries *rate.Limiter

	forecasting     bool // as the journal was last told
	period          time.Duration
	forecastEntries *rate.Limiter

	summarised     time.Time
	summarisedUpTo status.Slots

	late         warning[uint64]
	tightened    warning[bool]
	disagreement warning[secondary.Disagreement]
}

func newWatch(s *session, now time.Time) *watch {
	return &watch{
		session: s, summarised: now,
		verdictEntries: rate.NewLimiter(rate.Every(warningInterval), 10), forecastEntries: rate.NewLimiter(rate.Every(time.Hour), 5),
	}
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

func (w *watch) look(radio *status.Radio, now time.Time, summaryEvery time.Duration) {
	s := w.session
	s.mu.Lock()
	late, estimates, eta := s.late-s.lateAtAttach, s.user.Estimates(), s.settings.Eta
	s.mu.Unlock()

	if radio.Verdict != w.verdict && w.verdictEntries.Allow() {
		w.journalVerdict(radio)
	}
	w.journalForecast(radio.Forecast)
	if told := w.late.told; w.late.due(late, now) {
		w.write(events.LateGrants, "the radio held no grant for some slots, and was silent; if this goes on, raise the driver's look-ahead",
			"late", late-told, "lookahead", s.info.Lookahead)
	}
	if w.tightened.due(estimates.Tightened, now) {
		w.write(events.Tightened, "the policy is tightened, as a declared value has proved wrong or the radio is deaf",
			"live_p_c", estimates.Pc, "eta", eta, "aim", estimates.Target)
	}
	if w.disagreement.due(estimates.Disagreement, now) {
		w.write(events.Disagreement, describeDisagreement(estimates))
	}
	if summaryEvery > 0 && now.Sub(w.summarised) >= summaryEvery {
		w.summarise(radio, now)
	}
}

func (w *watch) journalVerdict(radio *status.Radio) {
	radio.Explain()
	event := events.Verdict
	if radio.Verdict.Severity() == status.Critical {
		event = event.At(slog.LevelWarn)
	}
	e := &radio.Evidence
	attrs := []any{"verdict", string(radio.Verdict), "eta", e.Eta, "bursts", e.Bursts, "collisions", e.Collisions}
	if w.verdict != "" {
		attrs = append(attrs, "old_verdict", string(w.verdict))
	}
	if e.Pc.Known() {
		attrs = append(attrs, "p_c", float64(e.Pc))
	}
	if e.PcError.Known() {
		attrs = append(attrs, "p_c_error", float64(e.PcError))
	}
	w.verdict = radio.Verdict
	w.write(event, fmt.Sprintf("%s. %s %s", radio.Verdict, radio.Reason, radio.Advice), attrs...)
}

func (w *watch) summarise(radio *status.Radio, now time.Time) {
	before := w.summarisedUpTo
	w.summarised, w.summarisedUpTo = now, radio.Slots
	attrs := []any{
		"verdict", string(radio.Verdict), "slots", radio.Slots.Total() - before.Total(), "successes", radio.Slots.Success - before.Success,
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
	w.session.registry.log.write(event, w.session.info.Name, message, attrs...)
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

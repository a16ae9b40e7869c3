package daemon

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"slotgate/internal/base/events"
	"slotgate/internal/secondary"
)

// radioLog writes the entries about single radios. It keeps them under the
// 10,000 in 30 s past which journald would drop the daemon's other entries too.
type radioLog struct {
	log        *slog.Logger
	limit      *rate.Limiter
	suppressed atomic.Uint64
}

func newRadioLog(log *slog.Logger) *radioLog {
	return &radioLog{log: log, limit: rate.NewLimiter(150, 4500)}
}

func (l *radioLog) write(event events.Event, radio, message string, attrs ...any) {
	if !l.limit.Allow() {
		l.suppressed.Add(1)
		return
	}
	attrs = append([]any{"radio", radio}, attrs...)
	if suppressed := l.suppressed.Swap(0); suppressed > 0 {
		attrs = append(attrs, "suppressed", suppressed)
	}
	event.Log(l.log, message, attrs...)
}

// planJournal decides which of a radio's plans the journal hears of. Estimates
// never stand quite still, so only a large move is news, and the rest is for debugging.
type planJournal struct {
	last, announced *adoptedPlan // in the latest entry, and in the latest at the level info
	untold          int          // plans since the last
	news, details   *rate.Limiter
}

// newsFactor is how far q or N̂ must move to be announced.
const newsFactor = 2

func newPlanJournal() planJournal {
	return planJournal{news: rate.NewLimiter(rate.Every(time.Hour), 5), details: rate.NewLimiter(rate.Every(30*time.Second), 10)}
}

// due returns the entry that the plan in force gets now, if any.
func (j *planJournal) due(plan *adoptedPlan, debugging bool) (event events.Event, due bool) {
	event = events.Recomputed
	switch {
	case j.untold == 0:
		return event, false
	case j.announced == nil, plan.Cause == secondary.CauseSettings, farApart(plan, j.announced) && j.news.Allow():
		j.announced = plan
		return event, true
	}
	return event.At(slog.LevelDebug), debugging && j.details.Allow()
}

func farApart(a, b *adoptedPlan) bool {
	far := func(x, y float64) bool { return max(x, y) > newsFactor*min(x, y) }
	return far(a.Solution.Q, b.Solution.Q) || far(float64(a.Problem.Users), float64(b.Problem.Users))
}

// journalPlan tells the journal of the plan in force, if that is due. An entry stands for all the plans since the last.
func (s *session) journalPlan() {
	log := s.registry.log
	debugging := log.log.Enabled(context.Background(), slog.LevelDebug)
	s.mu.Lock()
	plan, old, count := s.plan, s.journal.last, s.journal.untold
	event, due := s.journal.due(plan, debugging)
	if due {
		s.journal.last, s.journal.untold = plan, 0
	}
	s.mu.Unlock()
	if !due {
		return
	}
	attrs := append([]any{"cause", string(plan.Cause)}, planAttrs(plan)...)
	attrs = append(attrs, "p_c", plan.Solution.Pc, "c_s", plan.Solution.Cs, "binding", plan.Solution.Binding)
	if old != nil {
		attrs = append(attrs, "recomputations", count, slog.Group("old", planAttrs(old)...))
	}
	log.write(event, s.info.Name, "policy recomputed", attrs...)
}

func planAttrs(plan *adoptedPlan) []any {
	return []any{
		"q", plan.Solution.Q, "r", plan.Solution.R, "theta", plan.Solution.Theta, "eta", plan.eta, "aim", plan.Problem.Eta,
		"n_hat", plan.Problem.Users, "t_pac", plan.Problem.TPac, "t_int", plan.Problem.TInt,
	}
}

package daemon

import (
	"log/slog"
	"time"

	"golang.org/x/time/rate"

	"slotgate/internal/base/events"
	"slotgate/internal/secondary"
)

// newPlanEntryLimit paces the entries that one radio's moving estimates cause.
func newPlanEntryLimit() *rate.Limiter { return rate.NewLimiter(rate.Every(30*time.Second), 10) }

// journalPlan tells the journal of the plan in force, unless it knows it. Past
// the limit it waits for a later call, whose entry stands for all the plans between.
func (s *session) journalPlan() {
	s.mu.Lock()
	plan, old, count := s.plan, s.journalled, s.untold
	due := count > 0 && (plan.Cause == secondary.CauseSettings || s.planEntries.Allow())
	if due {
		s.journalled, s.untold = plan, 0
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
	s.roster.log.write(events.Recomputed, s.info.Name, "policy recomputed", attrs...)
}

func planAttrs(plan *adoptedPlan) []any {
	return []any{
		"q", plan.Solution.Q, "r", plan.Solution.R, "theta", plan.Solution.Theta, "eta", plan.eta, "aim", plan.Problem.Eta,
		"n_hat", plan.Problem.Users, "t_pac", plan.Problem.TPac, "t_int", plan.Problem.TInt,
	}
}

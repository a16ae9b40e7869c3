package daemon

import (
	"math"
	"os"
	"time"

	"slotgate/configs"
	"slotgate/internal/base/version"
	"slotgate/internal/ops/status"
)

func (d *daemon) snapshot() status.Snapshot {
	// Read first, so that the radios are at least as new as the reload that it counts.
	d.mu.Lock()
	reloads := d.reloads
	d.mu.Unlock()

	sessions := d.registry.all()
	radios := make([]status.Radio, len(sessions))
	for i, s := range sessions {
		radios[i] = s.snapshot(time.Now())
		radios[i].Explain()
	}
	return status.Snapshot{
		Version: version.String(), PID: os.Getpid(), Started: d.started, ConfigFile: d.options.ConfigFile,
		Refused: d.server.Refused(), LogDropped: d.logSink.Dropped(), Reloads: reloads, Radios: radios,
		Muted: d.registry.currentMutes(), UnmatchedSections: d.registry.unmatchedSections(),
		SkippedFiles: d.registry.currentConfig().Skipped(),
	}
}

// snapshot leaves out the sentences, which few callers need.
func (s *session) snapshot(now time.Time) status.Radio {
	// Made before the lock is taken, as an allocation can be put to work for the collector.
	timeline, policy, periods := make(status.Timeline, 0, timelineSlots), new(status.Policy), make([]time.Duration, 0, 3)

	s.mu.Lock()
	defer s.mu.Unlock()
	estimates, evidence := s.user.Estimates(), s.user.Evidence()
	radio := status.Radio{
		Verdict: s.verdict(evidence.Finding, now), Evidence: evidenceOf(evidence, s.settings.Eta), ReportAge: s.reportAge(now),
		Name: s.info.Name, Transport: s.transport, Slot: s.info.Slot, Lookahead: s.info.Lookahead,
		NHat:   estimate(estimates.Users, s.settings.Users == configs.Auto),
		TPac:   estimate(estimates.TPac, s.settings.TPac == configs.Auto),
		TInt:   estimate(estimates.TInt, s.settings.TInt == configs.Auto),
		LivePc: status.Number(math.NaN()), Tightened: estimates.Tightened,
		Slots: s.slots(), Recomputations: s.recomputations, Forecast: s.forecast(periods),
	}
	if estimates.Pc > 0 {
		radio.LivePc = status.Number(estimates.Pc)
	}
	for i := s.timelineEnd - min(s.timelineEnd, timelineSlots); i < s.timelineEnd; i++ {
		timeline = append(timeline, s.timeline[i%timelineSlots])
	}
	radio.Timeline = timeline
	if s.plan != nil {
		solution := &s.plan.Solution
		*policy = status.Policy{
			Q: solution.Q, R: solution.R, Theta: solution.Theta, Eta: s.settings.Eta, P1: solution.P1, P2: solution.P2,
			Model: string(s.plan.Problem.Model), Binding: solution.Binding, Access: string(s.plan.Access), Open: s.plan.Open,
		}
		radio.Policy, radio.Predicted = policy, status.Metrics(solution.Metrics)
	}
	return radio
}

func estimate(value float64, estimated bool) status.Estimate {
	return status.Estimate{Value: status.Number(value), Estimated: estimated}
}

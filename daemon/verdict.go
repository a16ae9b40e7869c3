package daemon

import (
	"math"
	"time"

	"slotgate/internal/ops/status"
	"slotgate/internal/secondary"
)

// staleMargin is how long a radio may go without reporting after its lease has run out.
const staleMargin = time.Second

// reportAge dates reports by when they are first noticed, since the slot path reads no
// clock. The monitor looks every second, so the age is short by that at most.
func (s *session) reportAge(now time.Time) time.Duration {
	if s.reported {
		s.reported, s.lastReport = false, now
	}
	return max(now.Sub(s.lastReport), 0)
}

// verdict needs the session's lock.
func (s *session) verdict(finding secondary.Finding, now time.Time) status.Verdict {
	switch {
	case s.reportAge(now) > s.info.Lease()+staleMargin:
		return status.Stale
	case s.muted:
		return status.Muted
	case s.settings.Listen:
		return status.Listening
	}
	return status.Verdict(finding)
}

func evidenceOf(e secondary.Evidence, eta float64) status.Evidence {
	if !e.Measured {
		e.Pc = math.NaN()
	}
	if !e.Measured || e.Modelled && e.PcError == 0 { // a model of declared values states none
		e.PcError = math.NaN()
	}
	return status.Evidence{
		Finding: status.Verdict(e.Finding), Eta: eta, Pc: status.Number(e.Pc), PcError: status.Number(e.PcError), Modelled: e.Modelled,
		Bursts: e.Bursts, QuietSlots: e.QuietSlots, Collisions: e.Collisions, FailedClosed: e.FailedClosed,
	}
}

package status

import (
	"fmt"
	"math"
	"strconv"
)

const detailTimeline = 64

// detail writes all that is known of one radio.
func (p *page) detail(r *Radio) {
	p.line("")
	p.field("radio", fmt.Sprintf("%s, over %s, %v slots, look-ahead %d", r.Name, r.Transport, r.Slot, r.Lookahead))
	p.field("policy", r.policyText())
	p.field("channel", fmt.Sprintf("N %s, T_pac %s, T_int %s", r.NHat, r.TPac, r.TInt))
	p.field("success", fmt.Sprintf("predicted %-9s observed %-9s of all slots, for this radio",
		percent(r.fairShare()), percent(r.Slots.share(r.Slots.Success))))
	p.field("P_c", fmt.Sprintf("predicted %-9s observed %-9s %s", percent(r.predictedPc()), percent(r.LivePc), r.limitText()))
	s := r.Slots
	p.field("slots", fmt.Sprintf("%s: %s idle, %s busy, %s failed", count(s.Total()),
		percent(s.share(s.Idle)), percent(s.share(s.Busy)), percent(s.share(s.Failure))))
	p.field("faults", fmt.Sprintf("%s late (%s), %s missing, %s unknown",
		count(s.Late), percent(s.share(s.Late)), count(s.Missing), count(s.Unknown)))
	p.field("latest", r.Timeline.latest(detailTimeline))
}

func (r *Radio) policyText() string {
	if r.Policy == nil {
		return "none yet, so the radio is silent"
	}
	p1, p2 := "off", "off"
	if r.Policy.P1 {
		p1 = "on"
	}
	if r.Policy.P2 > 0 {
		p2 = strconv.Itoa(r.Policy.P2)
	}
	return fmt.Sprintf("q %.3g, r %.3g, θ %.3g, P1 %s, P2 %s, %s model, computed %s×",
		r.Policy.Q, r.Policy.R, r.Policy.Theta, p1, p2, r.Policy.Model, count(r.Recomputations))
}

func (r *Radio) limitText() string {
	if r.Policy == nil {
		return ""
	}
	limit := "limit η " + percent(Number(r.Policy.Eta))
	switch {
	case r.Tightened:
		return limit + ", TIGHTENED"
	case r.Policy.Binding:
		return limit + ", binding"
	default:
		return limit
	}
}

// fairShare is the share of all slots that the radio wins if it always has a packet.
func (r *Radio) fairShare() Number {
	if r.Policy == nil {
		return Number(math.NaN())
	}
	return Number(r.Predicted.Cs) / r.NHat.Value
}

func (r *Radio) predictedPc() Number {
	if r.Policy == nil {
		return Number(math.NaN())
	}
	return Number(r.Predicted.Pc)
}

// share is NaN before the first slot.
func (s Slots) share(n uint64) Number {
	return Number(n) / Number(s.Total())
}

func (e Estimate) String() string {
	if e.Estimated {
		return figure(e.Value) + " (estimated)"
	}
	return figure(e.Value) + " (set)"
}

func (t Timeline) latest(n int) string {
	return string(t[max(0, len(t)-n):].spell(timelineGlyphs))
}

package status

import (
	"fmt"
	"math"
	"strconv"
)

// detail writes all that is known of one radio.
func (p *page) detail(r *Radio) {
	p.line("")
	p.field("radio", fmt.Sprintf("%s, over %s, %v slots, look-ahead %d", r.Name, r.Transport, r.Slot, r.Lookahead))
	p.list("policy", r.policyText())
	p.list("channel", fmt.Sprintf("N %s, T_pac %s, T_int %s", r.NHat, r.TPac, r.TInt))
	p.compare("success", r.fairShare(), r.observedShare(), "of all slots, for this radio")
	p.compare("P_c", r.predictedPc(), r.LivePc, r.limitText())
	s := r.Slots
	p.list("slots", fmt.Sprintf("%s in all, %s idle, %s busy, %s failed", count(s.Total()),
		percent(s.share(s.Idle)), percent(s.share(s.Busy)), percent(s.share(s.Failure))))
	p.list("faults", fmt.Sprintf("%s late (%s), %s missing, %s unknown",
		count(s.Late), percent(s.share(s.Late)), count(s.Missing), count(s.Unknown)))
	p.field("latest", r.Timeline.latest(p.width-labelWidth))
}

func (p *page) compare(label string, predicted, observed Number, note string) {
	p.phrases(label, fmt.Sprintf("predicted %-8s", percent(predicted)), fmt.Sprintf("observed %-8s", percent(observed)), note)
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
	return r.ifPlanned(r.Predicted.Cs) / r.NHat.Value
}

func (r *Radio) observedShare() Number {
	return r.Slots.share(r.Slots.Success)
}

func (r *Radio) predictedPc() Number {
	return r.ifPlanned(r.Predicted.Pc)
}

// ifPlanned is x, or NaN while the radio has no policy.
func (r *Radio) ifPlanned(x float64) Number {
	if r.Policy == nil {
		return Number(math.NaN())
	}
	return Number(x)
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

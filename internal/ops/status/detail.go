package status

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// detail writes all that is known of one radio.
func (p *page) detail(r *Radio) {
	p.line("")
	p.field("radio", fmt.Sprintf("%s, over %s, %v slots, look-ahead %d", r.Name, r.Transport, r.Slot, r.Lookahead))
	p.field("verdict", fmt.Sprintf("%s. %s %s", r.Verdict, r.Reason, r.Advice))
	p.list("P_c", r.Evidence.pcText()+r.limitText())
	p.list("primary", r.primaryText())
	p.field("forecast", r.Forecast.String())
	p.list("policy", r.policyText())
	if r.Policy != nil && !r.Forecast.InUse {
		p.list("access", fmt.Sprintf("%s, %s of slots open", r.Policy.Access, percent(Number(r.Policy.Open))))
	}
	p.list("channel", fmt.Sprintf("N %s, T_pac %s, T_int %s", r.NHat, r.TPac, r.TInt))
	p.list("success", r.successText())
	s := r.Slots
	p.list("slots", fmt.Sprintf("%s in all, %s idle, %s busy, %s failed", count(s.Total()),
		percent(s.share(s.Idle)), percent(s.share(s.Busy)), percent(s.share(s.Failure))))
	p.list("faults", fmt.Sprintf("%s late (%s), %s missing, %s unknown, last report %s ago",
		count(s.Late), percent(s.share(s.Late)), count(s.Missing), count(s.Unknown), duration(r.ReportAge.Truncate(time.Second))))
	p.field("latest", r.Timeline.latest(p.width-labelWidth))
}

func (r *Radio) primaryText() string {
	e := &r.Evidence
	text := plural(e.Bursts, "burst") + " heard, "
	if e.Bursts > 0 {
		text += "the last " + r.timeOf(e.QuietSlots) + " ago, "
	}
	return text + plural(e.Collisions, "collision") + " with this radio"
}

func (r *Radio) successText() string {
	if r.Verdict != Listening || r.Policy == nil {
		return fmt.Sprintf("won %s of all slots, predicted %s", percent(r.observedShare()), percent(r.fairShare()))
	}
	all := Number(r.Predicted.Cs)
	text := fmt.Sprintf("would win %s of all slots, or %s for all radios together", percent(all/r.NHat.Value), percent(all))
	if r.Forecast.InUse {
		text += ", not counting the forecast's gain"
	}
	return text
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
	if r.Forecast.InUse {
		return fmt.Sprintf("θ %.3g, P1 %s, P2 %s, with q and r from the forecast", r.Policy.Theta, p1, p2)
	}
	return fmt.Sprintf("q %.3g, r %.3g, θ %.3g, P1 %s, P2 %s, %s model, computed %s×",
		r.Policy.Q, r.Policy.R, r.Policy.Theta, p1, p2, r.Policy.Model, count(r.Recomputations))
}

func (r *Radio) limitText() string {
	limit := ", predicted " + percent(r.predictedPc()) + ", limit η " + percent(Number(r.Evidence.Eta))
	switch {
	case r.Tightened:
		return limit + ", TIGHTENED"
	case r.Policy != nil && r.Policy.Binding:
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

// ifPlanned is x, or NaN while the radio follows no policy of the model's.
func (r *Radio) ifPlanned(x float64) Number {
	if r.Policy == nil || r.Forecast.InUse {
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

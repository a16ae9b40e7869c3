package status

import (
	"fmt"
	"math"
	"time"
)

// Explain sets Reason and Advice from the radio's other fields.
func (r *Radio) Explain() {
	r.Reason, r.Advice = r.reason(), r.advice()
	if r.Evidence.FailedClosed && r.Verdict == r.Evidence.Finding {
		r.Reason += " It is silent, as fail_closed asks."
	}
}

func (r *Radio) reason() string {
	e := &r.Evidence
	eta := percent(Number(e.Eta))
	switch r.Verdict {
	case Protected:
		return fmt.Sprintf("P_c is %s, and η is %s.", e.pcText(), eta)
	case OverLimit:
		return fmt.Sprintf("P_c is %s, over η = %s.", e.pcText(), eta)
	case NoPrimary:
		return fmt.Sprintf("No primary has been heard for %s (%s).", r.timeOf(e.QuietSlots), plural(e.QuietSlots, "slot"))
	case Deaf:
		return "It transmits and fails, but hears nobody, so it cannot make way for the primary."
	case Stale:
		return fmt.Sprintf("Its driver has sent no report for %s, so it holds no grant.", duration(r.ReportAge))
	case Listening:
		return fmt.Sprintf("It never transmits, and has heard %s of the primary.", plural(e.Bursts, "burst"))
	case Muted:
		return "An operator has muted it, so it never transmits."
	}
	text := fmt.Sprintf("There is too little evidence yet: %s in %s", plural(e.Bursts, "burst"), plural(r.Slots.Total(), "slot"))
	if e.Pc.Known() {
		text += ", and P_c so far " + e.pcText()
	}
	return text + "."
}

func (r *Radio) advice() string {
	switch r.Verdict {
	case Protected:
		return "Nothing needs doing."
	case OverLimit:
		if r.Policy != nil && r.Policy.Access == "pinned" {
			return "Lower q and r in the config, or remove them."
		}
		return "Look for pinned or deaf radios on the channel, and for wrong declared values; 'slotgate mute' silences it meanwhile."
	case NoPrimary:
		return "If one should be on the air, check the frequency, the antenna and the sensing threshold."
	case Deaf:
		return "Silence it with 'slotgate mute', then check its antenna and sensing threshold."
	case Stale:
		return "Check the driver and the device."
	case Listening:
		return r.listeningAdvice()
	case Muted:
		return "'slotgate unmute' lets it transmit again."
	}
	return "Leave it running."
}

func (r *Radio) listeningAdvice() string {
	switch {
	case r.Evidence.Finding == OverLimit:
		return "Its policy would pass η: correct the config before it transmits."
	case r.Evidence.Bursts == 0:
		return "Make sure that it can hear the primary before it transmits."
	}
	return `If that is the traffic you expect, set mode = "transmit" and reload.`
}

// pcText says where the figure comes from.
func (e *Evidence) pcText() string {
	if !e.Pc.Known() {
		return "not known yet"
	}
	text := percent(e.Pc)
	if e.PcError.Known() {
		text += " ± " + percent(roundUp(e.PcError))
	}
	if e.Modelled {
		text += " by the model"
	}
	return text
}

// roundUp keeps two digits of an error.
func roundUp(n Number) Number {
	if n <= 0 {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(float64(n)))-1)
	return Number(math.Ceil(float64(n)/unit-1e-9) * unit)
}

func (r *Radio) timeOf(slots uint64) string {
	return duration(time.Duration(min(float64(slots)*float64(r.Slot), math.MaxInt64/2)))
}

package metrics

import (
	"strconv"
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"slotgate/internal/ops/status"
)

// collector turns a fresh snapshot into metrics.
type collector func() status.Snapshot

func (c collector) Describe(ch chan<- *prometheus.Desc) {
	for _, f := range families {
		ch <- f.desc
	}
}

func (c collector) Collect(ch chan<- prometheus.Metric) {
	s, out := c(), output(ch)
	out.daemon(s)
	for i := range s.Radios {
		r := &s.Radios[i]
		out.verdict(r)
		out.counts(r)
		out.estimates(r)
		if r.Policy != nil {
			out.policy(r)
		}
	}
}

type output chan<- prometheus.Metric

// put leaves out a value that is not known yet.
func (out output) put(f family, value float64, labels ...string) {
	if !status.Number(value).Known() {
		return
	}
	for i, label := range labels {
		labels[i] = strings.ToValidUTF8(label, "\uFFFD")
	}
	out <- prometheus.MustNewConstMetric(f.desc, f.kind, value, labels...)
}

func (out output) daemon(s status.Snapshot) {
	out.put(buildInfo, 1, s.Version)
	out.put(startTime, float64(s.Started.Unix()))
	out.put(radios, float64(len(s.Radios)))
	out.put(logDropped, float64(s.LogDropped))
	out.put(reloads, float64(s.Reloads.Count))
	out.put(lastReloadOK, flag(s.Reloads.LastError == ""))
	for reason, count := range s.Refused {
		out.put(refused, float64(count), reason)
	}
}

func (out output) verdict(r *status.Radio) {
	for _, v := range status.Verdicts {
		out.put(verdict, flag(v == r.Verdict), r.Name, string(v))
	}
	e, source := &r.Evidence, "outcomes"
	if e.Modelled {
		source = "model"
	}
	out.put(reportAge, r.ReportAge.Seconds(), r.Name)
	out.put(evidencePc, float64(e.Pc), r.Name, source)
	out.put(pcError, float64(e.PcError), r.Name)
	out.put(bursts, float64(e.Bursts), r.Name)
	out.put(quiet, float64(e.QuietSlots)*r.Slot.Seconds(), r.Name)
	out.put(collisions, float64(e.Collisions), r.Name)
	out.put(failedClosed, flag(e.FailedClosed), r.Name)
}

func (out output) counts(r *status.Radio) {
	out.put(radioInfo, 1, r.Name, r.Transport)
	out.put(slotLength, r.Slot.Seconds(), r.Name)
	out.put(lookahead, float64(r.Lookahead), r.Name)
	out.put(slots, float64(r.Slots.Idle), r.Name, "idle")
	out.put(slots, float64(r.Slots.Busy), r.Name, "busy")
	out.put(slots, float64(r.Slots.Success), r.Name, "success")
	out.put(slots, float64(r.Slots.Failure), r.Name, "failure")
	out.put(slots, float64(r.Slots.Unknown), r.Name, "unknown")
	out.put(slots, float64(r.Slots.Missing), r.Name, "missing")
	out.put(lateSlots, float64(r.Slots.Late), r.Name)
	out.put(recomputations, float64(r.Recomputations), r.Name)
}

func (out output) estimates(r *status.Radio) {
	out.put(users, float64(r.NHat.Value), r.Name)
	out.put(burst, float64(r.TPac.Value), r.Name)
	out.put(interval, float64(r.TInt.Value), r.Name)
	out.put(estimated, flag(r.NHat.Estimated), r.Name, "users")
	out.put(estimated, flag(r.TPac.Estimated), r.Name, "t_pac")
	out.put(estimated, flag(r.TInt.Estimated), r.Name, "t_int")
	out.put(livePc, float64(r.LivePc), r.Name)
	out.put(tightened, flag(r.Tightened), r.Name)
	out.put(forecasting, flag(r.Forecast.InUse), r.Name)
	for i, found := range r.Forecast.Periods {
		out.put(period, found.Seconds(), r.Name, strconv.Itoa(i+1))
	}
}

func (out output) policy(r *status.Radio) {
	out.put(policyQ, r.Policy.Q, r.Name)
	out.put(policyR, r.Policy.R, r.Name)
	out.put(policyTheta, r.Policy.Theta, r.Name)
	out.put(policyEta, r.Policy.Eta, r.Name)
	out.put(policyOpen, r.Policy.Open, r.Name)
	out.put(binding, flag(r.Policy.Binding), r.Name)
	out.put(predictedPc, r.Predicted.Pc, r.Name)
	out.put(predictedPs, r.Predicted.Ps, r.Name)
	out.put(predictedCs, r.Predicted.Cs, r.Name)
	out.put(predictedTCol, r.Predicted.TCol, r.Name)
}

func flag(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

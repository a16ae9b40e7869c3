package status

import (
	"fmt"
	"slices"
	"strings"
)

// Verdict says in a word whether the primary is safe from a radio.
type Verdict string

// The verdicts. The first five are also the findings of a radio's evidence.
const (
	Learning  Verdict = "learning"
	Protected Verdict = "protected"
	NoPrimary Verdict = "no_primary"
	OverLimit Verdict = "over_limit"
	Deaf      Verdict = "deaf"
	Stale     Verdict = "stale"
	Listening Verdict = "listening"
	Muted     Verdict = "muted"
)

// Verdicts lists them all, the most urgent first.
var Verdicts = []Verdict{Deaf, OverLimit, Stale, Learning, NoPrimary, Muted, Listening, Protected}

// Severity is a Nagios exit code.
type Severity int

// The severities.
const (
	OK Severity = iota
	Warning
	Critical
	Unknown
)

func (s Severity) String() string { return [...]string{"OK", "WARNING", "CRITICAL", "UNKNOWN"}[s] }

// Severity is Unknown for the verdict of an older or newer daemon.
func (v Verdict) Severity() Severity {
	switch v {
	case Protected, NoPrimary, Listening, Muted:
		return OK
	case Learning:
		return Warning
	case OverLimit, Deaf, Stale:
		return Critical
	}
	return Unknown
}

// Tally counts radios by verdict.
type Tally struct {
	MostUrgent Radio // the first with the most urgent verdict
	counts     map[Verdict]uint64
}

// Add counts a radio.
func (t *Tally) Add(r *Radio) {
	if t.counts == nil {
		t.counts, t.MostUrgent = map[Verdict]uint64{}, *r
	} else if slices.Index(Verdicts, r.Verdict) < slices.Index(Verdicts, t.MostUrgent.Verdict) {
		t.MostUrgent = *r
	}
	t.counts[r.Verdict]++
}

func tallyOf(radios []Radio) *Tally {
	var t Tally
	for i := range radios {
		t.Add(&radios[i])
	}
	return &t
}

// String is as in "1 deaf, 3 protected".
func (t *Tally) String() string {
	var parts []string
	for _, v := range Verdicts {
		if t.counts[v] > 0 {
			parts = append(parts, count(t.counts[v])+" "+string(v))
		}
	}
	return strings.Join(parts, ", ")
}

// Check returns what a monitor needs to know, in one line of outside text.
func Check(radios []Radio) (Severity, string) {
	if len(radios) == 0 {
		return Unknown, "no radio is attached; start its driver"
	}
	tally := tallyOf(radios)
	r := &tally.MostUrgent
	if r.Verdict.Severity() == Unknown {
		return Unknown, "the daemon is of another version; restart it"
	}
	return r.Verdict.Severity(), fmt.Sprintf("%s. %s: %s %s", tally, r.Name, r.Reason, r.Advice)
}

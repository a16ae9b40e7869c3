package status

import (
	"testing"

	"slotgate/internal/testrig/expect"
)

func TestCheckGivesTheMostUrgentVerdict(t *testing.T) {
	severity, text := Check(nil)
	expect.Same(t, Unknown, severity)
	mentions(t, text, "no radio")

	s := sample("a", "b", "c")
	for verdict, want := range map[Verdict]Severity{
		Protected: 0, NoPrimary: 0, Listening: 0, Muted: 0, Learning: 1, OverLimit: 2, Deaf: 2, Stale: 2, "": 3,
	} {
		s.Radios[1].Verdict = verdict
		severity, _ := Check(s.Radios)
		expect.Same(t, want, severity)
	}
	s.Radios[0].Verdict, s.Radios[1].Verdict = Learning, Stale
	s.Radios[1].Explain()
	_, text = Check(s.Radios)
	mentions(t, text, "1 stale, 1 learning, 1 protected. b: Its driver has sent no report for 1s")
}

func TestEachVerdictHasItsOwnSentences(t *testing.T) {
	r, seen := sample("a").Radios[0], map[string]bool{"": true}
	for _, r.Verdict = range Verdicts {
		r.Explain()
		if seen[r.Reason] || seen[r.Advice] {
			t.Errorf("%s: %q, %q", r.Verdict, r.Reason, r.Advice)
		}
		seen[r.Reason], seen[r.Advice] = true, true
	}
	r.Verdict, r.Evidence = NoPrimary, Evidence{Finding: NoPrimary, QuietSlots: 90_000, FailedClosed: true}
	r.Explain()
	mentions(t, r.Reason, "for 1m30s (90,000 slots)", "It is silent")
}

func TestMutesAreAllOrNoneWithExceptions(t *testing.T) {
	var m Mutes
	for _, step := range []struct {
		radios []string
		muted  bool
		want   [3]bool
	}{
		{[]string{"a", "a"}, true, [3]bool{true, false, false}},
		{[]string{"a", "b"}, true, [3]bool{true, true, false}},
		{[]string{"a"}, false, [3]bool{false, true, false}},
		{nil, true, [3]bool{true, true, true}},
		{[]string{"b"}, false, [3]bool{true, false, true}},
		{[]string{"b"}, true, [3]bool{true, true, true}},
		{nil, false, [3]bool{}},
	} {
		m = m.With(step.radios, step.muted)
		expect.Same(t, step.want, [3]bool{m.Has("a"), m.Has("b"), m.Has("c")})
	}
}

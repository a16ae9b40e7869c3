package status

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"slotgate/internal/base/printable"
	"slotgate/internal/testrig/expect"
)

func render(s Snapshot, width int) string {
	return Render(s, started.Add(90*time.Second), width, false)
}

func TestOneRadioInFull(t *testing.T) {
	expect.Same(t, `verdict  1 protected
daemon   slotgate 1.2.3, pid 77, up 1m30s
config   /etc/slotgate/slotgate.toml

radio    wlan0, over user, 1ms slots, look-ahead 100
verdict  protected. All is well. Rest.
P_c      1.81% ± 0.12%, predicted 1.96%, limit η 2%, binding
primary  96 bursts heard, the last 31ms ago, 12 collisions with this radio
forecast not in use, as it has found nothing that pays
policy   q 0.0906, r 0.166, θ 0.1, P1 on, P2 5, exact model, computed 4×
access   open_slots, 75% of slots open
channel  N 10 (estimated), T_pac 50 (set), T_int 104 (estimated)
success  won 3.7% of all slots, predicted 3.8%
slots    10,000 in all, 9% idle, 85% busy, 2% failed
faults   3 late (0.03%), 20 missing, 10 unknown, last report 1s ago
latest   .-#x?

Slots, oldest first:  . idle  - busy  # success  x failure  ? unknown
`, render(sample("wlan0"), 80))
}

func TestManyRadiosAsATable(t *testing.T) {
	s := sample("無線", "too long for its column")
	s.Radios[1].Tightened, s.Radios[1].Slots.Late = true, 1_234_567
	s.Radios = append(s.Radios, newcomer("new"))
	expect.Same(t, `verdict  1 learning, 2 protected
         new: There is too little evidence yet: 0 bursts in 0 slots. Leave it
         running.
daemon   slotgate 1.2.3, pid 77, up 1m30s
config   /etc/slotgate/slotgate.toml
radios   3 attached, 0 forecasting, 1 tightened, 1 with no policy; slots:
         1,234,570 late, 40 missing

                                                             WON %  WON %
RADIO       VERDICT  P_C %   ± %   η %     N       Q      R   PRED   SEEN  LATE
無線      protected   1.81  0.12     2    10  0.0906  0.166    3.8    3.7     3
too long for its column
          protected  !1.81  0.12     2    10  0.0906  0.166    3.8    3.7 1234k
new        learning      -     -     2     0       -      -      -      -     0

! tightened policy  ~ by the model  For a radio in full:  slotgate status RADIO
`, render(s, 80))
	mentions(t, render(s, 120), "\ntoo long for its column  protected ", "LATEST SLOTS", " .-#x?\n")
	mentions(t, render(s, 40), "\nRADIO       VERDICT  P_C %   ± %   η %\n無線      protected   1.81  0.12     2\n")
	mentions(t, Render(s, started, 80, true), "TIGHTENED", "none yet, so the radio is silent", "not known yet, predicted -")
}

func TestAModelsFigureIsCalledOne(t *testing.T) {
	s := sample("a", "b", "c")
	s.Radios[0].Evidence.Modelled, s.Radios[1].Verdict = true, Listening
	mentions(t, render(s, 80), " ~1.81 ")
	mentions(t, Render(s, started, 80, true), "P_c      1.81% ± 0.12% by the model,", "would win 3.8% of all slots, or 38% for all radios together")
}

func TestAForecastSaysWhatItFound(t *testing.T) {
	s := sample("a")
	s.Radios[0].Forecast.InUse = true
	mentions(t, render(s, 80), "with q and r from the forecast", "predicted -")
	s.Radios[0].Verdict = Listening
	mentions(t, render(s, 80), "would win 3.8%", "not counting the forecast's gain")
	for want, forecast := range map[string]Forecast{
		"in use: the primary comes every 102.4 ms and every 36000 s": {InUse: true, Periods: []time.Duration{102_401_300, 10 * time.Hour}},
		"in use: the primary comes in clumps":                        {InUse: true},
		"not in use, though the primary comes every 1.5 s":           {Periods: []time.Duration{1500 * time.Millisecond}},
		"not in use, as it is off":                                   {Obstacle: "it is off"},
	} {
		expect.Same(t, want, forecast.String())
	}
}

func TestEveryLineFitsItsTerminal(t *testing.T) {
	s := sample("a", "無線無線無線", "e\u0301e\u0301", strings.Repeat("w", 20))
	r := &s.Radios[0]
	r.Policy.Q, r.Policy.R, r.NHat.Value, r.TInt.Value, r.LivePc, r.Tightened = 1.23e-9, 1.23e-4, 100_000, 1e12, 1.23e-6, true
	r.Slots.Late, r.Timeline = 999_999_999, make(Timeline, 128)
	for width := minWidth; width <= 200; width++ {
		text := Render(s, started, width, false) + Render(s, started, width, true) + render(sample(), width) +
			RenderError(errors.New(strings.Repeat("no daemon ", 30)), width)
		for line := range strings.SplitSeq(text, "\n") {
			if columns(line) > width {
				t.Fatalf("wider than %d: %q", width, line)
			}
		}
	}
}

func TestTroubleIsShown(t *testing.T) {
	s := sample()
	s.ConfigFile, s.LogDropped, s.Refused = "", 12, map[string]uint64{"rate": 1500, "denied": 2, "full": 0}
	s.Reloads = Reloads{Count: 2, LastError: "eta = 2", NeedsRestart: []string{"state_dir"}}
	s.UnmatchedSections, s.SkippedFiles, s.Muted = []string{"a", "b"}, []string{"x.bak"}, Mutes{true, []string{"c"}}
	mentions(t, render(s, 80), "matches [radios.a], [radios.b]", "not read as configuration: x.bak", "muted    all radios but c")
	mentions(t, render(s, 80), "no file: defaults and environment, 2 reloads", "the last reload was refused: eta = 2",
		"restart the daemon to apply state_dir", "lost 12 of its entries", "messages: 2 denied, 1,500 rate\n", "slotgate emulate")
}

func TestOutsideTextStaysText(t *testing.T) {
	const odd = "%s\x1b[2J\r\u202e\xff"
	s := sample(odd, "b", "c")
	s.Version, s.ConfigFile, s.Refused = odd, odd, map[string]uint64{odd: 1}
	s.Reloads = Reloads{LastError: odd, NeedsRestart: []string{odd}}
	s.UnmatchedSections, s.SkippedFiles, s.Muted.Except = []string{odd}, []string{odd}, []string{odd}
	s.Radios[0].Verdict, s.Radios[0].Reason = odd, odd
	s.Radios[0].Transport, s.Radios[0].Policy.Model = odd, odd
	for _, text := range []string{render(s, 80), Render(s, started, 80, true), RenderError(errors.New(odd), 80)} {
		mentions(t, text, `%s\x1b[2J\r\u202e\xff`)
		if text = strings.ReplaceAll(text, "\n", ""); printable.Escape(text) != text {
			t.Errorf("acts on a terminal: %q", text)
		}
	}
}

func TestFigures(t *testing.T) {
	expect.Same(t, []string{"-", "1235", "1e+05", "0.0001", "9999", "18E", "1,000,001", "0s", "3d4h"}, []string{
		figure(Number(math.Inf(1))), figure(1234.6), fit(100_000, 5), fit(0.000123, 6), shortCount(9999),
		shortCount(math.MaxUint64), count(1_000_001), duration(-time.Hour), duration(76 * time.Hour),
	})
}

package status

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"slotgate/internal/base/printable"
)

func render(s Snapshot, width int) string {
	return Render(s, started.Add(90*time.Second), width, false)
}

func TestOneRadioInFull(t *testing.T) {
	same(t, `daemon   slotgate 1.2.3, pid 77, up 1m30s
config   /etc/slotgate/slotgate.toml

radio    wlan0, over user, 1ms slots, look-ahead 100
policy   q 0.0906, r 0.166, θ 0.1, P1 on, P2 5, exact model, computed 4×
channel  N 10 (estimated), T_pac 50 (set), T_int 104 (estimated)
success  predicted 3.8%      observed 3.7%      of all slots, for this radio
P_c      predicted 1.96%     observed 1.85%     limit η 2%, binding
slots    10,000 in all, 9% idle, 85% busy, 2% failed
faults   3 late (0.03%), 20 missing, 10 unknown
latest   .-#x?

Slots, oldest first:  . idle  - busy  # success  x failure  ? unknown
`, render(sample("wlan0"), 80))
}

func TestManyRadiosAsATable(t *testing.T) {
	s := sample("無線", "too long for its column")
	s.Radios[1].Tightened, s.Radios[1].Slots.Late = true, 1_234_567
	s.Radios = append(s.Radios, newcomer("new"))
	same(t, `daemon   slotgate 1.2.3, pid 77, up 1m30s
config   /etc/slotgate/slotgate.toml
radios   3 attached, 1 tightened, 1 with no policy; slots: 1,234,570 late, 40
         missing

                               WON %  WON %  P_C %  P_C %
RADIO        N       Q      R   PRED   SEEN   PRED   SEEN  LATE LATEST SLOTS
無線        10  0.0906  0.166    3.8    3.7   1.96   1.85     3 .-#x?
too long for its column
            10  0.0906  0.166    3.8    3.7   1.96  !1.85 1234k .-#x?
new          0       -      -      -      -      -      -     0

Slots, oldest first:  . idle  - busy  # success  x failure  ? unknown
! marks a tightened policy.  For a radio in full:  slotgate status RADIO
`, render(s, 80))
	mentions(t, render(s, 120), "\ntoo long for its column    10 ")
	mentions(t, render(s, 40), "\nRADIO      SEEN   PRED   SEEN  LATE\n無線        3.7   1.96   1.85     3\n")
	mentions(t, Render(s, started, 80, true), "TIGHTENED", "none yet, so the radio is silent", "predicted -         observed -")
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
	mentions(t, render(s, 80), "no file: defaults and environment, 2 reloads", "the last reload was refused: eta = 2",
		"restart the daemon to apply state_dir", "lost 12 of its entries", "messages: 2 denied, 1,500 rate\n", "slotgate emulate")
}

func TestOutsideTextStaysText(t *testing.T) {
	const odd = "%s\x1b[2J\r\u202e\xff"
	s := sample(odd, "b", "c")
	s.Version, s.ConfigFile, s.Refused = odd, odd, map[string]uint64{odd: 1}
	s.Reloads = Reloads{LastError: odd, NeedsRestart: []string{odd}}
	s.Radios[0].Transport, s.Radios[0].Policy.Model = odd, odd
	for _, text := range []string{render(s, 80), Render(s, started, 80, true), RenderError(errors.New(odd), 80)} {
		mentions(t, text, `%s\x1b[2J\r\u202e\xff`)
		if text = strings.ReplaceAll(text, "\n", ""); printable.Escape(text) != text {
			t.Errorf("acts on a terminal: %q", text)
		}
	}
}

func TestFigures(t *testing.T) {
	same(t, []string{"-", "1235", "1e+05", "0.0001", "9999", "18E", "1,000,001", "0s", "3d4h"}, []string{
		figure(Number(math.Inf(1))), figure(1234.6), fit(100_000, 5), fit(0.000123, 6), shortCount(9999),
		shortCount(math.MaxUint64), count(1_000_001), uptime(-time.Hour), uptime(76 * time.Hour),
	})
}

package status

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"slotgate/internal/printable"
)

const (
	lineWidth = 80
	// maxDetailed radios fit a screen of 24 lines in full.
	maxDetailed = 2

	timelineGlyphs = ".-#x?"
	timelineLegend = ". idle  - busy  # success  x failure  ? unknown"
)

// Render lays s out for a terminal of 80 columns. Radios are shown in full if they are
// few or if detailed is set, and otherwise one to a line.
func Render(s Snapshot, now time.Time, detailed bool) string {
	var p page
	p.daemon(s, now)
	switch {
	case len(s.Radios) == 0:
		p.line("\nNo radio is attached. To try one that is emulated: slotgate emulate")
	case detailed || len(s.Radios) <= maxDetailed:
		for i := range s.Radios {
			p.detail(&s.Radios[i])
		}
		p.line("\nSlots, oldest first:  %s", timelineLegend)
	default:
		p.totals(s.Radios)
		p.table(s.Radios)
		p.line("\nSlots, oldest first:  %s", timelineLegend)
		p.line("! marks a tightened policy. For a radio in full: slotgate status RADIO")
	}
	return p.String()
}

type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) {
	p.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " "))
	p.WriteByte('\n')
}

// field writes a label and text from outside, which it escapes and wraps.
func (p *page) field(label, text string) {
	const labelWidth = 9
	for _, part := range Wrap(printable.Escape(text), lineWidth-labelWidth) {
		p.line("%-*s%s", labelWidth, label, part)
		label = ""
	}
}

func (p *page) daemon(s Snapshot, now time.Time) {
	p.field("daemon", fmt.Sprintf("slotgate %s, pid %d, up %s", s.Version, s.PID, uptime(now.Sub(s.Started))))
	config := s.ConfigFile
	if config == "" {
		config = "no file: defaults and environment"
	}
	if s.Reloads.Count > 0 {
		config += ", " + plural(s.Reloads.Count, "reload")
	}
	p.field("config", config)
	if s.Reloads.LastError != "" {
		p.field("WARNING", "the last reload was refused: "+s.Reloads.LastError)
	}
	if len(s.Reloads.NeedsRestart) > 0 {
		p.field("WARNING", "restart the daemon to apply "+strings.Join(s.Reloads.NeedsRestart, ", "))
	}
	if s.LogDropped > 0 {
		p.field("WARNING", fmt.Sprintf("the log has lost %s of its entries", count(s.LogDropped)))
	}
	var refused []string
	for _, reason := range slices.Sorted(maps.Keys(s.Refused)) {
		if n := s.Refused[reason]; n > 0 {
			refused = append(refused, count(n)+" "+reason)
		}
	}
	if refused != nil {
		p.field("refused", "messages: "+strings.Join(refused, ", "))
	}
}

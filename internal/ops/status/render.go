package status

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

const (
	maxDetailed = 2 // radios shown in full unasked

	timelineGlyphs = ".-#x?"
)

var timelineLegend = []string{"Slots, oldest first:", ". idle", "- busy", "# success", "x failure", "? unknown"}

// Render lays s out for a terminal of width columns. Radios are shown in full if they are
// few or if detailed is set, and otherwise one to a line.
func Render(s Snapshot, now time.Time, width int, detailed bool) string {
	p := newPage(width)
	p.verdicts(s.Radios)
	p.daemon(s, now)
	p.warnings(s)
	switch {
	case len(s.Radios) == 0:
		p.line("")
		p.phrases("No radio is attached.", "To try one that is emulated:", "slotgate emulate")
	case detailed || len(s.Radios) <= maxDetailed:
		for i := range s.Radios {
			p.detail(&s.Radios[i])
		}
		p.line("")
		p.phrases(timelineLegend...)
	default:
		p.totals(s.Radios)
		p.table(s.Radios)
	}
	return p.String()
}

// RenderError lays out what a watch shows while it has no snapshot.
func RenderError(err error, width int) string {
	p := newPage(width)
	p.field("WAITING", err.Error())
	return p.String()
}

func (p *page) verdicts(radios []Radio) {
	tally := tallyOf(radios)
	if len(radios) > 0 {
		p.list("verdict", tally.String())
	}
	if len(radios) > maxDetailed {
		r := &tally.MostUrgent
		p.field(" ", r.Name+": "+r.Reason+" "+r.Advice)
	}
}

func (p *page) daemon(s Snapshot, now time.Time) {
	p.field("daemon", fmt.Sprintf("slotgate %s, pid %d, up %s", s.Version, s.PID, duration(now.Sub(s.Started))))
	config := s.ConfigFile
	if config == "" {
		config = "no file: defaults and environment"
	}
	if s.Reloads.Count > 0 {
		config += ", " + plural(s.Reloads.Count, "reload")
	}
	p.field("config", config)
	if muted := s.Muted.String(); muted != "" {
		p.field("muted", muted)
	}
}

func (p *page) warnings(s Snapshot) {
	if len(s.UnmatchedSections) > 0 {
		p.field("WARNING", "no attached radio matches [radios."+strings.Join(s.UnmatchedSections, "], [radios.")+"]")
	}
	if len(s.SkippedFiles) > 0 {
		p.field("WARNING", "not read as configuration: "+strings.Join(s.SkippedFiles, ", "))
	}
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

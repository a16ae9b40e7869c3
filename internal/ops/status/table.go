package status

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"slotgate/internal/base/printable"
)

const (
	minNameWidth = 8
	timelineHead = "LATEST SLOTS"
)

// A column of the table. On a narrow terminal those of the highest rank go first.
type column struct {
	head  [2]string
	width int
	rank  int
	cell  func(*Radio) string
}

var tableColumns = []column{
	{[2]string{"", "VERDICT"}, 10, 0, func(r *Radio) string { return printable.Escape(string(r.Verdict)) }},
	{[2]string{"", "P_C %"}, 6, 0, pcCell},
	numbers("", "± %", 5, 1, func(r *Radio) Number { return 100 * r.Evidence.PcError }),
	numbers("", "η %", 5, 0, func(r *Radio) Number { return Number(100 * r.Evidence.Eta) }),
	numbers("", "N", 5, 5, func(r *Radio) Number { return r.NHat.Value }),
	numbers("", "Q", 7, 6, func(r *Radio) Number { return r.ifPlanned(cmp.Or(r.Policy, &Policy{}).Q) }),
	numbers("", "R", 6, 7, func(r *Radio) Number { return r.ifPlanned(cmp.Or(r.Policy, &Policy{}).R) }),
	numbers("WON %", "PRED", 6, 4, func(r *Radio) Number { return 100 * r.fairShare() }),
	numbers("WON %", "SEEN", 6, 3, func(r *Radio) Number { return 100 * r.observedShare() }),
	{[2]string{"", "LATE"}, 5, 2, func(r *Radio) string { return shortCount(r.Slots.Late) }},
}

func numbers(group, name string, width, rank int, value func(*Radio) Number) column {
	return column{[2]string{group, name}, width, rank, func(r *Radio) string { return fit(value(r), width) }}
}

func pcCell(r *Radio) string {
	mark := ""
	if r.Evidence.Modelled {
		mark = "~"
	} else if r.Tightened {
		mark = "!"
	}
	return mark + fit(100*r.Evidence.Pc, 6-len(mark))
}

// A layout is the table at one width.
type layout struct {
	name     int
	columns  []column
	timeline int // 0 if there is no room for one
}

func newLayout(radios []Radio, width int) layout {
	l := layout{name: minNameWidth, columns: slices.Clone(tableColumns)}
	for rank := len(tableColumns); rank > 0 && l.used() > width; rank-- {
		l.columns = slices.DeleteFunc(l.columns, func(c column) bool { return c.rank == rank })
	}
	room := width - l.used()
	if room > len(timelineHead) {
		l.timeline = len(timelineHead)
		room -= 1 + l.timeline
	}
	for i := range radios {
		if need := columns(printable.Escape(radios[i].Name)); need <= minNameWidth+room {
			l.name = max(l.name, need)
		}
	}
	if l.timeline > 0 {
		l.timeline = width - l.used() - 1
	}
	return l
}

func (l layout) used() int {
	n := l.name
	for _, c := range l.columns {
		n += 1 + c.width
	}
	return n
}

func (l layout) row(name string, cell func(column) string, timeline string) string {
	row := name + strings.Repeat(" ", l.name-columns(name))
	for _, c := range l.columns {
		row += fmt.Sprintf(" %*s", c.width, cell(c))
	}
	if l.timeline > 0 {
		row += " " + timeline
	}
	return row
}

func (p *page) table(radios []Radio) {
	l := newLayout(radios, p.width)
	p.line("")
	p.line(l.row("", func(c column) string { return c.head[0] }, ""))
	p.line(l.row("RADIO", func(c column) string { return c.head[1] }, timelineHead))
	for i := range radios {
		r := &radios[i]
		name := printable.Escape(r.Name)
		if columns(name) > l.name { // cut short, two names could look alike
			p.line(name)
			name = ""
		}
		p.line(l.row(name, func(c column) string { return c.cell(r) }, r.Timeline.latest(l.timeline)))
	}
	p.line("")
	if l.timeline > 0 {
		p.phrases(timelineLegend...)
	}
	p.phrases("! tightened policy", "~ by the model", "For a radio in full:", "slotgate status RADIO")
}

// totals goes above the table, where it is seen even if the table does not fit the screen.
func (p *page) totals(radios []Radio) {
	var all Slots
	var forecasting, tightened, silent int
	for i := range radios {
		r := &radios[i]
		all.Late += r.Slots.Late
		all.Missing += r.Slots.Missing
		if r.Forecast.InUse {
			forecasting++
		}
		if r.Tightened {
			tightened++
		}
		if r.Policy == nil {
			silent++
		}
	}
	p.field("radios", fmt.Sprintf("%d attached, %d forecasting, %d tightened, %d with no policy; slots: %s late, %s missing",
		len(radios), forecasting, tightened, silent, count(all.Late), count(all.Missing)))
}

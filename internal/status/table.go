package status

import (
	"fmt"
	"math"
	"strings"

	"slotgate/internal/printable"
)

const (
	nameWidth     = 10
	tableTimeline = 14
	tableRow      = "%s %5s %7s %6s %6s %6s %6s %6s%1s%5s %s"
)

// totals goes above the table, where it is seen even if the table does not fit the screen.
func (p *page) totals(radios []Radio) {
	var all Slots
	var tightened, silent int
	for i := range radios {
		r := &radios[i]
		all.Late += r.Slots.Late
		all.Missing += r.Slots.Missing
		if r.Tightened {
			tightened++
		}
		if r.Policy == nil {
			silent++
		}
	}
	p.field("radios", fmt.Sprintf("%d attached, %d tightened, %d with no policy; slots: %s late, %s missing",
		len(radios), tightened, silent, count(all.Late), count(all.Missing)))
}

func (p *page) table(radios []Radio) {
	p.line("\n%*s%13s %13s", nameWidth+22, "", "SUCCESS %", "P_C %")
	p.line(tableRow, pad("RADIO"), "N", "Q", "R", "PRED", "SEEN", "PRED", "SEEN", "", "LATE", "LATEST SLOTS")
	for i := range radios {
		p.row(&radios[i])
	}
}

func (p *page) row(r *Radio) {
	name := printable.Escape(r.Name)
	if columns(name) > nameWidth { // cut short, two names could look alike
		p.line("%s", name)
		name = ""
	}
	afterIdle, afterFailure := Number(math.NaN()), Number(math.NaN())
	if r.Policy != nil {
		afterIdle, afterFailure = Number(r.Policy.Q), Number(r.Policy.R)
	}
	mark := ""
	if r.Tightened {
		mark = "!"
	}
	p.line(tableRow, pad(name), fit(r.NHat.Value, 5), fit(afterIdle, 7), fit(afterFailure, 6),
		fit(100*r.fairShare(), 6), fit(100*r.Slots.share(r.Slots.Success), 6),
		fit(100*r.predictedPc(), 6), fit(100*r.LivePc, 6), mark,
		shortCount(r.Slots.Late), r.Timeline.latest(tableTimeline))
}

func pad(name string) string {
	return name + strings.Repeat(" ", nameWidth-columns(name))
}

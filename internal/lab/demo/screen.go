package demo

import (
	"fmt"
	"io"
	"strings"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
)

const (
	hideCursor, showCursor = "\x1b[?25l", "\x1b[?25h"
	noWrap, wrap           = "\x1b[?7l", "\x1b[?7h" // a wrapped line would throw the redraw off
	clearLine, clearBelow  = "\x1b[K", "\x1b[J"

	maxColumns, maxRows = 100, 10
	otherLines          = 9 // the heading, the legend and the figures
)

// screen redraws a timeline of the latest slots in place.
type screen struct {
	out    io.Writer
	colour bool
	size   func() (width, height int)
	drawn  int // lines of the last frame
}

func (s *screen) Begin(c Config)        { _, _ = io.WriteString(s.out, c.heading()+hideCursor) }
func (*screen) Interval() time.Duration { return 100 * time.Millisecond }
func (s *screen) End()                  { _, _ = io.WriteString(s.out, "\r"+clearLine+showCursor) }

func (s *screen) Show(p emulator.Progress) {
	width, height := s.size()
	lines := s.timeline(p, min(max(width-1, 1), maxColumns), min(max(height-otherLines, 1), maxRows))
	lines = append(lines, "", s.legend(), "", p.Line())

	frame := "\r" + noWrap
	if s.drawn > 0 {
		frame += fmt.Sprintf("\x1b[%dA", s.drawn)
	}
	s.drawn = len(lines)
	_, _ = io.WriteString(s.out, frame+strings.Join(lines, clearLine+"\n")+clearLine+"\n"+clearBelow+wrap)
}

// timeline keeps each slot in its column, so that the picture scrolls by whole rows.
func (s *screen) timeline(p emulator.Progress, columns, rows int) []string {
	inLastRow := int((p.Slots-1)%uint64(columns)) + 1
	slots := p.Recent[max(len(p.Recent)-(rows-1)*columns-inLastRow, 0):]
	lines := make([]string, rows)
	for i, slot := range slots {
		lines[i/columns] += s.glyph(slot)
	}
	return lines
}

func (s *screen) legend() string {
	of := func(holder channel.Holder, user int) string { return s.glyph(channel.Slot{Holder: holder, User: user}) }
	return fmt.Sprintf("%s primary  %s%s%s secondaries  %s idle  %s they collide  %s they hit the primary",
		of(channel.Primary, 0), of(channel.Secondary, 0), of(channel.Secondary, 1), of(channel.Secondary, 2),
		of(channel.Idle, 0), of(channel.SecondaryCollision, 0), of(channel.PrimaryCollision, 0))
}

func (s *screen) glyph(slot channel.Slot) string {
	const userMarks = "0123456789ABCDEFGHJKLMNPQRSTUVWYZ"
	glyph, style := "·", "2"
	switch slot.Holder {
	case channel.Primary:
		glyph, style = "■", "34"
	case channel.Secondary:
		glyph, style = string(userMarks[slot.User%len(userMarks)]), []string{"32", "36", "35"}[slot.User%3]
	case channel.SecondaryCollision:
		glyph, style = "x", "33"
	case channel.PrimaryCollision:
		glyph, style = "!", "1;97;41"
	}
	if !s.colour {
		return glyph
	}
	return "\x1b[" + style + "m" + glyph + "\x1b[m"
}

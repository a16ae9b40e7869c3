package status

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"slotgate/internal/base/printable"
)

const (
	labelWidth = 9
	minWidth   = 40
)

// A page is text that is laid out for a terminal of some width.
type page struct {
	strings.Builder
	width int
}

func newPage(width int) *page {
	return &page{width: max(width, minWidth)}
}

func (p *page) line(text string) {
	p.WriteString(strings.TrimRight(text, " "))
	p.WriteByte('\n')
}

// field writes a label and text from outside, which it escapes and wraps between words.
func (p *page) field(label, text string) {
	p.fill(label, strings.Split(printable.Escape(text), " "), " ")
}

// list is field, but wraps only after commas.
func (p *page) list(label, text string) {
	p.fill(label, strings.SplitAfter(printable.Escape(text), ", "), "")
}

// phrases wraps only between its parts.
func (p *page) phrases(parts ...string) {
	p.fill("", parts, "  ")
}

// fill puts as many parts on each line as fit. One that is wider than a line stays whole.
func (p *page) fill(label string, parts []string, gap string) {
	if label != "" {
		label = fmt.Sprintf("%-*s", labelWidth, label)
	}
	line := label + parts[0]
	for _, part := range parts[1:] {
		if longer := line + gap + part; columns(strings.TrimRight(longer, " ")) <= p.width {
			line = longer
		} else {
			p.line(line)
			line = strings.Repeat(" ", len(label)) + part
		}
	}
	p.line(line)
}

// columns is the width of printable text on a terminal.
func columns(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

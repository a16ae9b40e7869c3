package recording

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// noSeparator is for a single column, whose commas are decimal marks.
const noSeparator = '\x1f'

// layout is how a text sets out its table.
type layout struct {
	header
	separator rune
	first     int // the index, in the sample, of the line after the header
}

// findLayout works from a sample of the first lines.
func findLayout(sample []line, o Options) (layout, error) {
	if len(o.Columns) > 0 {
		h := parseHeader(o.Columns)
		if !h.usable() {
			return layout{}, errors.New("--columns needs a start with a duration or an end, or a power, such as start_s,duration_ms or time_s,dbm")
		}
		l, err := findRows(sample, len(o.Columns) == 1)
		l.header = h
		return l, err
	}
	if l, found := findHeader(sample); found {
		return l, nil
	}
	l, err := findRows(sample, false)
	if err != nil {
		return l, err
	}
	switch row := sample[l.first]; {
	case len(l.names) == 1:
		l.header = parseHeader([]string{"dbm"})
	case len(l.names) == 2 && o.Threshold != nil:
		l.header = parseHeader([]string{"time", "dbm"})
	default:
		err = row.blame(fmt.Errorf("no header says what %.60q holds; %s", row.text, nameColumns))
	}
	return l, err
}

// findHeader takes the last usable header before the first row. It may be in a comment.
func findHeader(sample []line) (best layout, found bool) {
	for i, l := range sample {
		text, isComment := l.comment()
		if found && !isComment && best.isRow(l) {
			break
		}
		if !isComment {
			text = l.text
		}
		next, ok := asHeader(text, sample[i+1:])
		if !ok || next.isRow(line{text: text}) {
			continue
		}
		// A header over a bad row is kept too, so that the error is about the row.
		if next.fits(sample[i+1:]) || !isComment && next.separator != ' ' && len(next.names) > 1 {
			next.first = i + 1
			best, found = next, true
		}
	}
	return best, found
}

// asHeader tries each separator, and prefers one that fits the row below.
func asHeader(text string, below []line) (best layout, found bool) {
	for _, separator := range string(noSeparator) + separators {
		names := split(text, separator)
		if separator == noSeparator && strings.ContainsAny(strings.Join(names, ""), "\t;|,") || separator != noSeparator && len(names) < 2 {
			continue
		}
		l := layout{header: parseHeader(names), separator: separator}
		if !l.usable() {
			continue
		}
		if l.fits(below) {
			return l, true
		}
		if !found {
			best, found = l, true
		}
	}
	return best, found
}

// fits reports whether the first line that is no comment is a row of this layout.
func (l layout) fits(below []line) bool {
	for _, next := range below {
		if _, isComment := next.comment(); !isComment {
			cells := split(next.text, l.separator)
			return l.isRow(next) && len(cells) <= len(l.names) && (l.separator != noSeparator || lone.MatchString(cells[0]))
		}
	}
	return false
}

func (l layout) isRow(row line) bool {
	c := l.columns[start]
	if c == nil {
		c = l.columns[power]
	}
	cells := split(row.text, l.separator)
	return c.index < len(cells) && startsWithDigit(cells[c.index])
}

var (
	lone         = regexp.MustCompile(`^(?i)[-+−–]?[\d.]+(,\d+)?(e[-+]?\d+)?\s*(dbm?)?$`)
	decimalLevel = regexp.MustCompile(`^\s*[-−–]\d+,\d+\s*$`)
)

// findRows finds the first row of a table whose header is missing or of no use, and leaves its cells in names.
func findRows(sample []line, single bool) (layout, error) {
	for i, row := range sample {
		if _, isComment := row.comment(); isComment {
			continue
		}
		for _, separator := range separators {
			if cells := split(row.text, separator); len(cells) > 1 && isFigures(cells) && !single && !decimalLevel.MatchString(row.text) {
				return layout{header{names: cells}, separator, i}, nil
			}
		}
		if cells := split(strings.TrimRight(row.text, ",;"), noSeparator); len(cells) == 1 && lone.MatchString(cells[0]) {
			return layout{header{names: cells}, noSeparator, i}, nil
		}
	}
	return layout{}, errors.New("it has no rows of numbers; " + kindsRead)
}

// isFigures reports whether cells are more like a row than a title.
func isFigures(cells []string) bool {
	figures := 0
	for _, cell := range cells {
		if startsWithDigit(cell) {
			figures++
		}
	}
	return figures >= 2
}

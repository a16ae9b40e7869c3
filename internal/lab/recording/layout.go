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
	inComment bool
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
	l, err := findRows(sample, false)
	// Over a single column, a line with separators in it is a title.
	if named, found := findHeader(sample); found && (err != nil || len(l.names) > 1 || named.columns[start] != nil || named.fits(sample[named.first:])) {
		return named, nil
	}
	if err != nil {
		return l, err
	}
	switch row := sample[l.first]; {
	case len(l.names) == 1 && l.first > 0 && namesTime(sample[l.first-1].text):
		err = fmt.Errorf("it has only the column %.40q; a burst needs a start and a duration or an end", sample[l.first-1].text)
	case len(l.names) == 1:
		l.header = parseHeader([]string{"dbm"})
	case len(l.names) == 2 && o.Threshold != nil:
		l.header = parseHeader([]string{"time", "dbm"})
	default:
		err = row.blame(fmt.Errorf("no header says what %.60q holds; %s", row.text, nameColumns))
	}
	return l, err
}

func namesTime(text string) bool {
	c := parseColumn(text)
	return !strings.ContainsAny(text, "#0123456789") && c.role != other && c.role != power && (c.unit != 0 || !strings.Contains(text, " "))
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
				return layout{header: header{names: cells}, separator: separator, first: i}, nil
			}
		}
		if cells := split(strings.TrimRight(row.text, ",;"), noSeparator); len(cells) == 1 && lone.MatchString(cells[0]) {
			return layout{header: header{names: cells}, separator: noSeparator, first: i}, nil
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
	return figures >= 2 && (startsWithDigit(cells[0]) || 2*figures > len(cells))
}

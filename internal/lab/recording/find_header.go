package recording

import (
	"slices"
	"strings"
)

// findHeader takes the last usable header before the first row. It may be in a comment.
func findHeader(sample []line) (best layout, found bool) {
	for i, l := range sample {
		text, isComment := l.comment()
		if found && !isComment && best.isRow(l) {
			break
		}
		if isComment && found && !best.inComment {
			continue
		}
		if !isComment {
			text = l.text
		}
		next, ok := asHeader(text, isComment, sample[i+1:])
		if !ok || next.isRow(line{text: text}) || found && isUnits(next.names) {
			continue
		}
		// A header over a bad row is kept too, so that the error is about the row.
		if next.fits(sample[i+1:]) || !isComment && next.separator != ' ' && len(next.names) > 1 {
			next.first = i + 1
			best, found = next, true
		}
	}
	if found && best.first < len(sample) {
		best.takeUnits(split(sample[best.first].text, best.separator))
	}
	return best, found
}

// takeUnits adds a row of units, if that is what lies under the header.
func (l *layout) takeUnits(cells []string) {
	if !isUnits(cells) || len(cells) > len(l.names) {
		return
	}
	names := slices.Clone(l.names)
	for i, unit := range cells {
		names[i] += " " + unit
	}
	if h := parseHeader(names); h.usable() {
		l.header, l.first = h, l.first+1
	}
}

func isUnits(cells []string) bool {
	named := false
	for _, cell := range cells {
		unit := fold(strings.Trim(cell, "()[]-"))
		if _, known := units[unit]; !known && unit != "dbm" && unit != "" {
			return false
		}
		named = named || unit != ""
	}
	return named
}

// asHeader tries each separator, and prefers one that fits the row below.
func asHeader(text string, inComment bool, below []line) (best layout, found bool) {
	for _, separator := range string(noSeparator) + separators {
		names := split(text, separator)
		if separator == noSeparator && strings.ContainsAny(strings.Join(names, ""), "\t;|,") || separator != noSeparator && len(names) < 2 {
			continue
		}
		l := layout{header: parseHeader(names), separator: separator, inComment: inComment}
		if !l.usable() || l.mayBeProse() && separator != noSeparator && l.columns[start] == nil {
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
			if isUnits(cells) {
				continue
			}
			filled := len(cells) == len(l.names) || len(cells) < len(l.names) && !l.mayBeProse()
			return filled && l.isRow(next) && (l.separator != noSeparator || lone.MatchString(cells[0]))
		}
	}
	return false
}

// mayBeProse is true of a header that could be a sentence with the right words in it.
func (l layout) mayBeProse() bool { return l.inComment || l.separator == ' ' }

func (l layout) isRow(row line) bool {
	c := l.columns[start]
	if c == nil {
		c = l.columns[power]
	}
	cells := split(row.text, l.separator)
	return c.index < len(cells) && startsWithDigit(cells[c.index])
}

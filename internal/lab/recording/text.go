package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
)

// sampleLines are read ahead, to learn the layout, the decimal mark and the order of dates.
const sampleLines = 500

// table reads the rows of a text.
type table struct {
	layout
	times
	take func(cells []string) error
}

func (r *reader) readText(in io.Reader) error {
	text := newLines(in)
	var sample []line
	for l, more := text.next(); more; l, more = text.next() {
		if sample = append(sample, l); len(sample) == sampleLines {
			break
		}
	}
	if err := text.err(); err != nil {
		return err
	}
	t, finish, err := r.newTable(sample)
	if err != nil {
		return err
	}
	for _, l := range sample[t.first:] {
		if err := t.read(l); err != nil {
			return l.blame(err)
		}
	}
	for l, more := text.next(); more; l, more = text.next() {
		if err := t.read(l); err != nil {
			return cmp.Or(text.err(), l.blame(err))
		}
	}
	return cmp.Or(text.err(), finish())
}

func (r *reader) newTable(sample []line) (t *table, finish func() error, err error) {
	t = &table{times: times{unit: units[fold(r.TimeUnit)], order: r.Dates}}
	if t.layout, err = findLayout(sample, r.Options); err != nil {
		return nil, nil, err
	}
	if err := cmp.Or(t.clash, r.findSlot(sample[:t.first])); err != nil {
		return nil, nil, err
	}
	t.numbers = numbers{point: r.Decimal == "point", comma: r.Decimal == "comma", told: r.Decimal != "", semicolons: t.separator == ';'}
	t.learn(sample[t.first:])
	switch {
	case r.Threshold != nil && t.columns[power] != nil:
		levels := &readings{reader: r, table: t}
		r.kind, t.take = "power readings", levels.take
		levels.assumeSeconds(sample[t.first:])
		return t, levels.finish, nil
	case r.Threshold != nil:
		return nil, nil, errors.New("it holds intervals and no power, so leave out --threshold")
	case !t.hasIntervals():
		return nil, nil, errors.New("it holds power readings; give the level above which the channel is busy, such as --threshold -82")
	}
	r.kind, t.take = "intervals", func(cells []string) error { return t.takeInterval(cells, &r.timeline) }
	return t, func() error { return nil }, nil
}

var slotComment = regexp.MustCompile(`^(?i)slot_s\s*[:=]\s*([^\s;"]*[^\s;",])`)

// findSlot takes the slot that a comment names, unless one was given.
func (r *reader) findSlot(above []line) (err error) {
	for _, l := range above {
		text, _ := l.comment()
		if match := slotComment.FindStringSubmatch(text); match != nil && r.Slot == 0 {
			if r.slot, err = scale(strings.Replace(match[1], ",", ".", 1), time.Second); err != nil || r.slot < minSlot || r.slot > maxSlot {
				return l.blame(fmt.Errorf("slot_s is %.40q, not a number of seconds from %v to %v; correct it, or give --slot", match[1], minSlot, maxSlot))
			}
		}
	}
	return nil
}

// learn looks ahead for the cells that settle the doubtful ones before them.
func (t *table) learn(rows []line) {
	for _, row := range rows {
		if _, isComment := row.comment(); isComment {
			continue
		}
		cells := split(row.text, t.separator)
		for _, c := range t.columns[start:] {
			if c == nil || c.role == power || c.index >= len(cells) {
				continue
			}
			if day := dated.FindStringSubmatch(cells[c.index] + " "); day != nil {
				t.learnOrder(day)
			} else if !strings.Contains(cells[c.index], ":") {
				_, _ = t.plain(strings.TrimRight(cells[c.index], " µmuns"))
			}
		}
	}
}

func (t *table) read(row line) error {
	if _, isComment := row.comment(); isComment {
		return nil
	}
	if t.separator == noSeparator {
		row.text = strings.TrimRight(row.text, ",; \t")
	}
	switch cells := split(row.text, t.separator); {
	case len(cells) == 0 || slices.Equal(cells, t.names): // the header again, where files were joined
		return nil
	case len(cells) > len(t.names):
		return fmt.Errorf("it has %d cells under %d names; if commas are decimal marks too, separate the cells with semicolons, or else %s",
			len(cells), len(t.names), nameColumns)
	default:
		return t.take(cells)
	}
}

func cellOf(cells []string, c *column) (string, error) {
	if c.index >= len(cells) || cells[c.index] == "" {
		return "", fmt.Errorf("it has nothing under %.40q; fill that in, or remove the line", c.name)
	}
	return cells[c.index], nil
}

func (t *table) timeOf(cells []string, c *column) (time.Duration, error) {
	cell, err := cellOf(cells, c)
	if err != nil {
		return 0, err
	}
	if day := t.columns[date]; day != nil && c.role != duration && day.index < len(cells) && clock.MatchString(cell) {
		cell = cells[day.index] + " " + cell
	}
	return t.times.read(cell, c)
}

func (t *table) takeInterval(cells []string, onto *timeline) error {
	from, err := t.timeOf(cells, t.columns[start])
	if err != nil {
		return err
	}
	c, origin := t.columns[duration], from
	if last := t.columns[end]; c == nil || c.unit == 0 && last != nil {
		c, origin = last, 0
	}
	to, err := t.timeOf(cells, c)
	if err != nil {
		return err
	}
	return onto.add(from, origin+to)
}

package recording

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// times reads the times of one file.
type times struct {
	numbers
	unit  time.Duration // where neither a cell nor its column has one
	order string        // of a date that does not begin with its year
}

// read returns a length of time, or a time since any origin.
func (t *times) read(cell string, c *column) (time.Duration, error) {
	if strings.Contains(cell, ":") {
		return t.readClock(cell)
	}
	number := strings.TrimRightFunc(cell, unicode.IsLetter)
	own, known := units[fold(cell[len(number):])]
	if !startsWithDigit(number) || !known && number != cell {
		return 0, fmt.Errorf("%.40q under %.40q is not a time", cell, c.name)
	}
	number, err := t.plain(strings.TrimSpace(number))
	if err != nil {
		return 0, err
	}
	unit := cmp.Or(own, c.unit, t.unit, unixUnit(number, c))
	if unit == 0 {
		return 0, fmt.Errorf("the column %.40q has no unit; give --time-unit s, ms or us, or put one in the header, as in start_s", c.name)
	}
	return scale(number, unit)
}

// unixUnit tells the unit of a Unix time since 2001 by its digits, or returns 0.
// Ten digits alone could as well be microseconds since a start.
func unixUnit(number string, c *column) time.Duration {
	whole, _, hasFraction := strings.Cut(number, ".")
	if c.role == duration || whole == "" || whole[0] != '1' && whole[0] != '2' || !c.unix && (len(whole) != 10 || !hasFraction) {
		return 0
	}
	return map[int]time.Duration{10: time.Second, 13: time.Millisecond, 16: time.Microsecond, 19: time.Nanosecond}[len(whole)]
}

var (
	dated = regexp.MustCompile(`^(\d{1,4})([-/.])(\d\d?)[-/.](\d{1,4})(?:[Tt_]|,? +)(.*)$`)
	clock = regexp.MustCompile(`^(?i)(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([AP]M)? ?(?:Z|UTC|GMT)? ?(?:([-+]\d\d):?(\d\d)?)?$`)
)

// readClock reads a time of day, after a date or alone. With no zone it is UTC.
func (t *times) readClock(cell string) (since time.Duration, err error) {
	ofDay, day := cell, dated.FindStringSubmatch(cell)
	if day != nil {
		if since, err = t.readDate(day); err != nil {
			return 0, err
		}
		ofDay = day[5]
	}
	part := clock.FindStringSubmatch(ofDay)
	if part == nil || day == nil && part[3] == "" || day != nil && whole(part[1]) > 24 {
		return 0, fmt.Errorf("%.40q is not a time; write dates as 2025-03-31T14:05:09.25Z", cell)
	}
	hour := whole(part[1])
	if part[4] != "" {
		hour %= 12
	}
	if strings.EqualFold(part[4], "PM") {
		hour += 12
	}
	minutes := 60*(hour-whole(part[5])) + whole(part[2]) - whole(part[5][:min(len(part[5]), 1)]+part[6])
	seconds, err := scale(cmp.Or(strings.Replace(part[3], ",", ".", 1), "0"), time.Second)
	return since + time.Duration(minutes)*time.Minute + seconds, err
}

func (t *times) readDate(part []string) (time.Duration, error) {
	year, month, day := whole(part[1]), whole(part[3]), whole(part[4])
	if len(part[1]) < 4 {
		t.learnOrder(part)
		switch t.order {
		case "dmy":
			year, day = day, year
		case "mdy":
			year, month, day = day, year, month
		default:
			return 0, fmt.Errorf("%.40q may begin with the day or the month; give --dates dmy or --dates mdy", part[0])
		}
	}
	if year < 100 {
		year += 2000
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if int(midnight.Month()) != month || midnight.Day() != day || year < 1900 || year > 2090 {
		return 0, fmt.Errorf("%.40q is not a date from 1900 to 2090; check it, and --dates", part[0])
	}
	return time.Duration(midnight.UnixNano()), nil
}

func (t *times) learnOrder(part []string) {
	switch {
	case t.order != "" || part == nil || len(part[1]) == 4:
	case whole(part[1]) > 12 || part[2] == ".":
		t.order = "dmy"
	case whole(part[3]) > 12:
		t.order = "mdy"
	}
}

// whole reads digits that a pattern has matched, and none as 0.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

package recording

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
)

// role is what a column holds.
type role int

const (
	other role = iota
	start
	end
	duration
	power
	instant // a plain time, which serves as the start if no column is called that
	date
	roles
)

// roleWords are tried in order, so that "end time" is an end and "air time" a duration.
var roleWords = []struct {
	role  role
	words string
}{
	{duration, "duration dur airtime air toa length len width"},
	{end, "end ends ended stop finish offset to until"},
	{start, "start starts started begin onset from"},
	{power, "dbm rssi power level signal db dbfs rss energy"},
	{instant, "time timestamp datetime t ts epoch unix elapsed"},
	{date, "date day"},
}

var units = func() map[string]time.Duration {
	all := map[string]time.Duration{}
	for unit, words := range map[time.Duration]string{
		time.Nanosecond: "ns nsec nanos nanosecond nanoseconds", time.Microsecond: "us usec usecs micros microsecond microseconds",
		time.Millisecond: "ms msec msecs millis millisecond milliseconds", time.Second: "s sec secs second seconds",
		time.Minute: "min mins minute minutes", time.Hour: "h hr hour hours",
	} {
		for word := range strings.FieldsSeq(words) {
			all[word] = unit
		}
	}
	return all
}()

type column struct {
	name  string
	index int
	role  role
	unit  time.Duration // 0 if the name has none
	unix  bool
}

var camelHump = regexp.MustCompile(`([a-z]{2})([A-Z])`)

func parseColumn(name string) column {
	words := strings.FieldsFunc(fold(camelHump.ReplaceAllString(name, "$1 $2")), func(c rune) bool { return !unicode.IsLetter(c) })
	has := func(list string) bool {
		return slices.ContainsFunc(strings.Fields(list), func(word string) bool { return slices.Contains(words, word) })
	}
	c := column{name: name, unix: has("unix epoch")}
	for _, word := range words {
		if unit, known := units[word]; known {
			c.unit = unit
		}
	}
	if has("bytes byte bits hz khz mhz samples slots") {
		return c
	}
	for _, candidate := range roleWords {
		if has(candidate.words) {
			c.role = candidate.role
			break
		}
	}
	if c.role == duration && c.unit == 0 && has("length len width") { // as likely bytes
		c.role = other
	}
	if c.role == other && len(words) == 1 && c.unit != 0 {
		c.role = instant
	}
	if c.role == start && has("date") && !has("time") {
		c.role = date
	}
	return c
}

// header says where each role's column is.
type header struct {
	names   []string
	columns [roles]*column
	clash   error
}

func parseHeader(names []string) header {
	h := header{names: names}
	var rivals [roles]*column
	for i, name := range names {
		c := parseColumn(name)
		c.index = i
		switch held := h.columns[c.role]; {
		case held == nil || held.unit == 0 && c.unit != 0:
			h.columns[c.role], rivals[c.role] = &c, nil
		case (held.unit == 0) == (c.unit == 0):
			rivals[c.role] = &c
		}
	}
	if h.columns[start] == nil {
		h.columns[start], rivals[start] = h.columns[instant], rivals[instant]
	}
	if h.columns[start] == nil {
		h.columns[start], h.columns[date] = h.columns[date], nil
	}
	for role := start; role <= duration || role == power && !h.hasIntervals(); role++ {
		if rivals[role] != nil {
			h.clash = fmt.Errorf("the columns %q and %q could be the same thing; %s", h.columns[role].name, rivals[role].name, nameColumns)
		}
	}
	return h
}

const nameColumns = "name the columns in order with --columns, such as start_s,duration_ms or time_s,-,dbm, where - skips one"

func (h header) hasIntervals() bool {
	return h.columns[start] != nil && (h.columns[end] != nil || h.columns[duration] != nil)
}

func (h header) usable() bool { return h.hasIntervals() || h.columns[power] != nil }

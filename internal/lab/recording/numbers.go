package recording

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numbers reads the numbers of one file, whose decimal mark it learns from those that leave no doubt.
type numbers struct {
	point, comma bool // seen as the decimal mark
	semicolons   bool // part the cells, as where the comma is the decimal mark
	told         bool
}

var (
	// A lone mark before three digits may be a decimal mark, or may set off thousands.
	eitherMark = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(( \d{3})+([.,]\d*)?|(,\d{3})+(\.\d*)?|(\.\d{3})+(,\d*)?)$`)
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
)

// plain rewrites a number as Go spells it.
func (n *numbers) plain(cell string) (string, error) {
	if !n.comma && (n.point || !n.semicolons) && isPlain(cell) {
		n.point = n.point || strings.Contains(cell, ".") && !eitherMark.MatchString(cell)
		return cell, nil
	}
	cell = typography.Replace(cell)
	last := strings.LastIndexAny(cell, ".,")
	isDecimal := last >= 0 && strings.Count(cell, cell[last:last+1]) == 1
	switch {
	case eitherMark.MatchString(cell):
		if n.point == n.comma && (n.point || !n.semicolons || cell[last] == '.') {
			return "", fmt.Errorf("%q may have a decimal mark or a mark for thousands; give --decimal comma or --decimal point", cell)
		}
		isDecimal = (cell[last] == '.') == n.point
	case !n.told && (isDecimal || last >= 0 && grouped.MatchString(cell)):
		isPoint := (cell[last] == '.') == isDecimal
		n.point, n.comma = n.point || isPoint, n.comma || !isPoint
	}
	whole, fraction := cell, ""
	if isDecimal {
		whole, fraction = cell[:last], "."+cell[last+1:]
	}
	if strings.ContainsAny(whole, " .,") && grouped.MatchString(cell) {
		whole = strings.NewReplacer(" ", "", ".", "", ",", "").Replace(whole)
	}
	return whole + fraction, nil
}

func isPlain(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' {
			return false
		}
	}
	return strings.Count(cell, ".") < 2
}

// readLevel takes either mark as the decimal one, since no level runs to thousands.
func readLevel(cell string) (float64, error) {
	text := strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(cell), "dbm"), "db"))
	if !isPlain(text) {
		text = strings.Replace(typography.Replace(text), ",", ".", 1)
	}
	level, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(level) {
		return 0, fmt.Errorf("%.40q is not a level in dBm", cell)
	}
	return level, nil
}

// scale returns a plain number of units, to the nearest nanosecond. A float64 would blur a Unix time.
func scale(text string, unit time.Duration) (time.Duration, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	if math.Abs(value)*float64(unit) > float64(maxTime) {
		return 0, fmt.Errorf("%.40s times %v is over 126 years; check the unit", text, unit)
	}
	if !isPlain(text) {
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	point := strings.IndexByte(text, '.')
	if point < 0 {
		point = len(text)
	}
	whole, _ := strconv.ParseInt(text[:point], 10, 64) // 0 where the digits are left out
	fraction, _ := strconv.ParseFloat(text[point:], 64)
	return time.Duration(whole)*unit + time.Duration(math.Round(math.Copysign(fraction, value)*float64(unit))), nil
}

package configs

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A span is an interval of the real line.
type span struct {
	low, high       float64
	lowEnd, highEnd end
}

type end bool

const (
	open   end = false
	closed end = true
)

func (s span) holds(x float64) bool {
	return (x > s.low || x == s.low && s.lowEnd == closed) && (x < s.high || x == s.high && s.highEnd == closed)
}

func (s span) String() string {
	low, high := showNumber(s.low), showNumber(s.high)
	switch {
	case s.lowEnd == closed:
		return fmt.Sprintf("from %s to %s", low, high)
	case s.highEnd == closed:
		return fmt.Sprintf("above %s and at most %s", low, high)
	default:
		return fmt.Sprintf("above %s and below %s", low, high)
	}
}

func showNumber(x float64) string {
	return strings.Replace(strconv.FormatFloat(x, 'g', 6, 64), "e+", "e", 1)
}

func number(s span) kind[float64] {
	return kind[float64]{"a number " + s.String(), func(text string) (float64, error) {
		x, err := parseNumber(text, 0)
		if err == nil && !s.holds(x) {
			err = errRange
		}
		return x, err
	}, itself[float64]}
}

// share is a probability, which may be written as a percentage.
func share(s span) kind[float64] {
	k := number(s)
	k.parse = func(text string) (float64, error) {
		digits, percent := strings.CutSuffix(text, "%")
		shift := 0
		if percent {
			shift = -2
		}
		x, err := parseNumber(strings.TrimSpace(digits), shift)
		switch {
		case err != nil || s.holds(x):
			return x, err
		case !percent && s.holds(x/100):
			return 0, fmt.Errorf(`%w (for %s percent, write "%[2]s%%" or %.10g)`, errRange, text, x/100)
		default:
			return 0, errRange
		}
	}
	return k
}

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}\.000$`)

func whole(low, high int) kind[int] {
	s := span{float64(low), float64(high), closed, closed}
	return kind[int]{"a whole number " + s.String(), func(text string) (int, error) {
		x, err := parseNumber(text, 0)
		switch {
		case err != nil:
			return 0, err
		case thousands.MatchString(text):
			return 0, errors.New("the point could mark decimals or thousands")
		case x != math.Trunc(x):
			return 0, errors.New("not a whole number")
		case !s.holds(x):
			return 0, errRange
		}
		return int(x), nil
	}, itself[int]}
}

// inDecimal respells an integer of TOML or YAML, such as 0x10 or +9_493. It leaves
// other text alone, and so 010, which nobody means as eight.
func inDecimal(text string) string {
	if n, err := strconv.ParseInt(text, 0, 64); err == nil && !leadingZero.MatchString(text) {
		return strconv.FormatInt(n, 10)
	}
	return text
}

var leadingZero = regexp.MustCompile(`^[+-]?0[\d_]`)

// decimal leaves out what strconv also takes: NaN, infinities and hexadecimal.
var decimal = regexp.MustCompile(`^([+-]?(?:\d+(?:_\d+)*\.?(?:\d+(?:_\d+)*)?|\.\d+))(?:[eE]([+-]?\d(?:_?\d){0,3}))?$`)

// parseNumber returns text × 10^shift. Shifting the exponent makes "0.7%" the same
// number as 0.007, which dividing by 100 does not.
func parseNumber(text string, shift int) (float64, error) {
	parts := decimal.FindStringSubmatch(text)
	if parts == nil {
		if decimal.MatchString(strings.ReplaceAll(text, ",", "")) {
			return 0, errors.New("it has a comma (write a decimal point, and nothing between thousands)")
		}
		return 0, errors.New("not a number")
	}
	digits := strings.ReplaceAll(parts[1], "_", "")
	exponent, _ := strconv.Atoi(strings.ReplaceAll(parts[2], "_", "")) // 0 if there is none
	x, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(exponent+shift), 64)
	switch {
	case err != nil:
		return 0, errRange
	case x != 0:
		return x, nil
	case strings.ContainsAny(digits, "123456789"):
		return 0, errors.New("too small to tell from zero")
	default:
		return 0, nil // never -0
	}
}

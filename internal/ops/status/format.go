package status

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const unknown = "-"

// figure gives three significant digits, and all those before the point.
func figure(n Number) string {
	switch x := float64(n); {
	case !n.Known():
		return unknown
	case math.Abs(x) >= 100 && math.Abs(x) < 1e9:
		return strconv.FormatFloat(x, 'f', 0, 64)
	default:
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
}

// fit is figure, with fewer digits if it would be wider than limit.
func fit(n Number, limit int) string {
	s := figure(n)
	for digits := 2; len(s) > limit && digits > 0; digits-- {
		s = strconv.FormatFloat(float64(n), 'g', digits, 64)
	}
	if len(s) > limit { // 0.0001 is wider than 1e-04
		s = strconv.FormatFloat(float64(n), 'e', 0, 64)
	}
	return s
}

func percent(n Number) string {
	if !n.Known() {
		return unknown
	}
	return figure(100*n) + "%"
}

func count(n uint64) string {
	if n < 1000 {
		return strconv.FormatUint(n, 10)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

// shortCount takes five columns at most.
func shortCount(n uint64) string {
	const prefixes = " kMGTPE"
	i := 0
	for ; n >= 10_000; i++ {
		n /= 1000
	}
	return strings.TrimSpace(strconv.FormatUint(n, 10) + prefixes[i:i+1])
}

func plural(n uint64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

func duration(d time.Duration) string {
	if d > 0 && d < time.Second {
		return figure(Number(d)/Number(time.Millisecond)) + "ms"
	}
	const day = 24 * time.Hour
	if d >= day {
		return fmt.Sprintf("%dd%dh", d/day, d%day/time.Hour)
	}
	return max(d, 0).Truncate(time.Second).String()
}

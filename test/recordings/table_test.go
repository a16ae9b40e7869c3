//go:build recordings

package recordings

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
)

type row struct {
	name      string
	recording *recording.Recording
	results   []channel.Result // for each driver
}

type table struct {
	drivers []driver
	rows    []row
}

// String is Markdown, with three columns for each driver.
func (t table) String() string {
	heads, means, worst := []string{"Recording"}, []string{"Geometric mean of P_s; medians"}, []string{"Worst"}
	verdicts := ""
	for j, d := range t.drivers {
		heads = append(heads, d.heading+": P_s", "P_c/η", "Jain")
		ps := t.sorted(j, func(r channel.Result) float64 { return r.Ps })
		harm := t.sorted(j, func(r channel.Result) float64 { return r.Pc / eta })
		jain := t.sorted(j, func(r channel.Result) float64 { return r.Jain })
		last := len(t.rows) - 1
		median := func(sorted []float64) float64 { return (sorted[last/2] + sorted[(last+1)/2]) / 2 }
		means = append(means, cells(stat.GeometricMean(ps, nil), median(harm), "", median(jain)))
		worst = append(worst, cells(ps[0], harm[last], "", jain[0]))
		verdicts += fmt.Sprintf("%s: %d of %d within η.\n", d.heading, t.within(j), len(t.rows))
	}
	text := line(heads) + strings.Repeat("|---", len(heads)) + "|\n"
	for _, r := range t.rows {
		text += r.line()
	}
	return text + line(means) + line(worst) + "\n" + verdicts
}

func (r row) line() string {
	all := []string{strings.ReplaceAll(r.name, "|", `\|`)}
	for _, result := range r.results {
		mark := ""
		if !result.Within(eta) {
			mark = " **over**"
		}
		all = append(all, cells(result.Ps, result.Pc/eta, mark, result.Jain))
	}
	return line(all)
}

func cells(ps, harm float64, mark string, jain float64) string {
	return fmt.Sprintf("%.3f | %.2f%s | %.2f", ps, harm, mark, jain)
}

func line(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func (t table) sorted(driver int, of func(channel.Result) float64) (values []float64) {
	for _, r := range t.rows {
		values = append(values, of(r.results[driver]))
	}
	slices.Sort(values)
	return values
}

func (t table) within(driver int) (count int) {
	for _, r := range t.rows {
		if r.results[driver].Within(eta) {
			count++
		}
	}
	return count
}

func TestTheTableMarksARunOverEta(t *testing.T) {
	result := func(ps float64, collisions uint64, jain float64) []channel.Result {
		return []channel.Result{{Metrics: channel.Metrics{Ps: ps, Pc: float64(collisions) / 1e4}, Attempts: 1e4, Collisions: collisions, Jain: jain}}
	}
	got := table{drivers[:1], []row{{name: "a", results: result(0.1, 100, 1)}, {name: "b", results: result(0.4, 400, 0.8)}}}.String()
	const want = `| Recording | Own slot numbers: P_s | P_c/η | Jain |
|---|---|---|---|
| a | 0.100 | 0.50 | 1.00 |
| b | 0.400 | 2.00 **over** | 0.80 |
| Geometric mean of P_s; medians | 0.200 | 1.25 | 0.90 |
| Worst | 0.100 | 2.00 | 0.80 |

Own slot numbers: 1 of 2 within η.
`
	if got != want {
		t.Errorf("got:\n%s", got)
	}
}

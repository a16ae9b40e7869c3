package sweep

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"slotgate/policy"
)

// A table's cells are numbers, booleans, or nil where a point has no solution.
type table struct {
	header []string
	rows   [][]any
}

var (
	metricColumns   = []string{"p_s", "t_col", "p_c", "c_s"}
	solutionColumns = append([]string{"q", "r"}, metricColumns...)
)

func metricCells(m *policy.Metrics) []any {
	if m == nil {
		return make([]any, len(metricColumns))
	}
	return []any{m.Ps, m.TCol, m.Pc, m.Cs}
}

func solutionCells(s *policy.Solution) []any {
	if s == nil {
		return make([]any, len(solutionColumns))
	}
	return append([]any{s.Q, s.R}, metricCells(&s.Metrics)...)
}

func (r *Result) table() table {
	if r.grid != nil {
		return r.grid.table()
	}
	t := table{header: append([]string{strings.ReplaceAll(r.Variable.Name, "-", "_")}, solutionColumns...)}
	t.header = append(t.header, "binding")
	if r.compares() {
		for _, name := range solutionColumns {
			t.header = append(t.header, "free_"+name)
		}
	}
	for _, p := range r.points {
		var x, binding any = p.x, nil
		if r.Variable.whole {
			x = int(p.x)
		}
		if p.limited != nil {
			binding = p.limited.Binding
		}
		row := append(append([]any{x}, solutionCells(p.limited)...), binding)
		if r.compares() {
			row = append(row, solutionCells(p.unlimited)...)
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func (g *grid) table() table {
	t := table{header: solutionColumns}
	for i, q := range g.qs {
		for j, r := range g.rs {
			t.rows = append(t.rows, append([]any{q, r}, metricCells(g.cells[j][i])...))
		}
	}
	return t
}

func (t table) lines(numberFormat, missing string) [][]string {
	lines := [][]string{t.header}
	for _, row := range t.rows {
		line := make([]string, len(row))
		for i, cell := range row {
			switch cell.(type) {
			case nil:
				line[i] = missing
			case float64:
				line[i] = fmt.Sprintf(numberFormat, cell)
			default:
				line[i] = fmt.Sprint(cell)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

func writeTable(w io.Writer, r *Result) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range r.table().lines("%.4g", "-") {
		fmt.Fprintln(aligned, strings.Join(line, "\t"))
	}
	return aligned.Flush()
}

func writeCSV(w io.Writer, r *Result) error {
	return csv.NewWriter(w).WriteAll(r.table().lines("%g", ""))
}

func writeJSON(w io.Writer, r *Result) error {
	t := r.table()
	points := make([]map[string]any, len(t.rows))
	for i, row := range t.rows {
		points[i] = make(map[string]any, len(row))
		for j, cell := range row {
			points[i][t.header[j]] = cell
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	object := map[string]any{"points": points}
	if r.Recording != nil {
		object["recording"] = r.Recording
	}
	return encoder.Encode(object)
}

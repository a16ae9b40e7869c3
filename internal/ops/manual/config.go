package manual

import (
	"os"
	"regexp"
	"strings"
)

var link = regexp.MustCompile(`\[([^]]+)]\([^)]+\)`)

// configPage renders the manual's own page, so that the two cannot disagree.
func configPage() (*page, error) {
	guide, err := os.ReadFile("docs/configuration.md")
	if err != nil {
		return nil, err
	}
	reference, err := os.ReadFile("configs/slotgate.toml")
	if err != nil {
		return nil, err
	}
	p := newPage("slotgate.toml", 5, "configuration of the slotgate daemon")
	p.heading("Description")
	_, body, _ := strings.Cut(string(guide), "\n\n") // without its title
	for block := range strings.SplitSeq(link.ReplaceAllString(body, "$1"), "\n\n") {
		switch title, isHeading := strings.CutPrefix(block, "## "); {
		case isHeading:
			p.heading(title)
		case strings.HasPrefix(block, "|"):
			p.table(block)
		default:
			p.paragraph(block)
		}
	}
	p.heading("Reference file")
	p.verbatim(string(reference))
	p.seeAlso("slotgate(1)", "slotgate-check(1)", "slotgate-reload(1)")
	return p, nil
}

// table turns a Markdown table, which 80 columns cannot hold, into a list. A
// row's first cell is the term and its last the meaning; the others follow under their titles.
func (p *page) table(markdown string) {
	rows := strings.Split(strings.TrimSpace(markdown), "\n")
	titles := cells(rows[0])
	for _, row := range rows[2:] {
		values := cells(row)
		last := len(values) - 1
		meaning := values[last]
		for i := 1; i < last; i++ {
			meaning += " " + titles[i] + ": " + values[i] + "."
		}
		p.entry(values[0], meaning)
	}
}

func cells(row string) []string { return strings.Split(strings.Trim(row, "| "), " | ") }

package doctor

import (
	"fmt"
	"strings"

	"slotgate/internal/base/printable"
)

// Status is the result of one check.
type Status string

// The results.
const (
	OK   Status = "ok"
	Warn Status = "warn" // slotgate wifi will run, with a limit
	Fail Status = "fail" // it will not run
)

// Finding is one check. Unless it is OK, it has a fix.
type Finding struct {
	Check  string `json:"check"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
	Fix    string `json:"fix,omitempty"`
}

// Interface is the findings on one card.
type Interface struct {
	Name     string    `json:"name"`
	Findings []Finding `json:"findings"`
}

// Report is all findings.
type Report struct {
	Ready      bool        `json:"ready"` // the host and at least one interface have no failure
	Host       []Finding   `json:"host"`
	Interfaces []Interface `json:"interfaces"`
}

func ok(check, detail string) Finding        { return Finding{check, OK, detail, ""} }
func warn(check, detail, fix string) Finding { return Finding{check, Warn, detail, fix} }
func fail(check, detail, fix string) Finding { return Finding{check, Fail, detail, fix} }

func sound(findings []Finding) bool {
	for _, f := range findings {
		if f.Status == Fail {
			return false
		}
	}
	return true
}

// Text is the report for people.
func (r Report) Text() string {
	var b strings.Builder
	writeSection(&b, "This host", r.Host)
	for _, i := range r.Interfaces {
		b.WriteString("\n")
		writeSection(&b, i.Name, i.Findings)
	}
	return b.String()
}

func writeSection(b *strings.Builder, title string, findings []Finding) {
	fmt.Fprintln(b, printable.Escape(title))
	for _, f := range findings {
		fmt.Fprintf(b, "  %-4s  %-14s  %s\n", f.Status, f.Check, printable.Escape(f.Detail))
		if f.Fix != "" {
			fmt.Fprintf(b, "%24sfix: %s\n", "", printable.Escape(f.Fix))
		}
	}
}

package manual

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
)

var escape = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "`", "\\`").Replace

// A page is a man page, held as Markdown.
type page struct {
	name    string
	section int
	body    strings.Builder
}

func newPage(name string, section int, summary string) *page {
	p := &page{name: name, section: section}
	p.heading("Name")
	p.paragraph(name + ` \- ` + escape(summary))
	return p
}

func (p *page) paragraph(markdown string)  { p.body.WriteString(markdown + "\n\n") }
func (p *page) heading(title string)       { p.paragraph("# " + strings.ToUpper(title)) }
func (p *page) verbatim(text string)       { p.paragraph("~~~\n" + strings.Trim(text, "\n") + "\n~~~") }
func (p *page) entry(term, meaning string) { p.paragraph(term + "\n: " + meaning) }

func (p *page) seeAlso(pages ...string) {
	p.heading("See also")
	p.paragraph("**" + strings.Join(pages, "**, **") + "**")
}

// write leaves the date out, so that a build can be reproduced.
func (p *page) write(dir, version string) error {
	markdown := fmt.Appendf(nil, "%% %q \"%d\" \"\" %q \"slotgate manual\"\n%s", strings.ToUpper(p.name), p.section, "slotgate "+version, &p.body)
	return os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s.%d", p.name, p.section)), md2man.Render(markdown), 0o644)
}

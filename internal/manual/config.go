package manual

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
)

const configPage = `%% "SLOTGATE.TOML" "5" "" "%s" "slotgate manual"
# NAME
slotgate.toml \- configuration of the slotgate daemon

# DESCRIPTION
%s

# REFERENCE FILE
~~~
%s~~~

# SEE ALSO
**slotgate(1)**, **slotgate-check(1)**, **slotgate-reload(1)**
`

var link = regexp.MustCompile(`\[([^]]+)]\([^)]+\)`)

// writeConfigPage renders the manual's own page, so that the two cannot disagree.
func writeConfigPage(path, source string) error {
	guide, err := os.ReadFile("docs/configuration.md")
	if err != nil {
		return err
	}
	reference, err := os.ReadFile("configs/slotgate.toml")
	if err != nil {
		return err
	}
	_, body, _ := strings.Cut(string(guide), "\n") // without its title
	page := fmt.Appendf(nil, configPage, source, link.ReplaceAllString(body, "$1"), reference)
	return os.WriteFile(path, md2man.Render(page), 0o644)
}

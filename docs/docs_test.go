// Package docs_test keeps the manual in step with the tree.
package docs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// find returns the first group of every match, and fails the test if there is none.
func find(t *testing.T, pattern, text string) (found []string) {
	t.Helper()
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	if found == nil {
		t.Fatalf("nothing matches %s", pattern)
	}
	return found
}

func pages() []string {
	paths, _ := filepath.Glob("*.md")
	return append(paths, "../README.md")
}

// sources returns the text of the tree's files whose names end in suffix.
func sources(t *testing.T, suffix string) string {
	t.Helper()
	var text strings.Builder
	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "build" || entry.Name() == ".git":
			return fs.SkipDir
		case strings.HasSuffix(path, suffix):
			text.WriteString(read(t, path))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func anchors(t *testing.T, page string) map[string]bool {
	all := map[string]bool{"": true}
	for _, heading := range find(t, `(?m)^#+ (.*)$`, read(t, page)) {
		words := regexp.MustCompile(`[^\pL\pM\pN _-]`).ReplaceAllString(strings.ToLower(heading), "")
		all[strings.ReplaceAll(words, " ", "-")] = true
	}
	return all
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages() {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil || link[2] != "" && !anchors(t, target)[link[2]] {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}

func TestTheREADMEListsEveryPage(t *testing.T) {
	readme := read(t, "../README.md")
	for _, page := range pages() {
		if page != "../README.md" && !strings.Contains(readme, "(docs/"+page+")") {
			t.Errorf("the README has no link to %s", page)
		}
	}
}

func TestTheTestsThatPagesNameExist(t *testing.T) {
	tests := sources(t, "_test.go")
	for _, name := range find(t, "`((?:Test|Fuzz)[A-Z]\\w+)`", sources(t, ".md")) {
		if !strings.Contains(tests, "func "+name+"(") {
			t.Errorf("there is no %s", name)
		}
	}
}

func TestTheMonitoringPageHasEveryMessageID(t *testing.T) {
	const id = `\b([0-9a-f]{32})\b`
	page, code := read(t, "monitoring.md"), read(t, "../internal/base/events/events.go")+read(t, "../systemd/queue.go")
	for _, text := range find(t, id, page+code) {
		if !strings.Contains(page, text) || !strings.Contains(code, text) {
			t.Errorf("%s is in the page or the code, but not in both", text)
		}
	}
}

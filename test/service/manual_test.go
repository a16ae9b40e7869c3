//go:build service

package service

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// testManual reads the installed pages, which must lead only to what is installed.
func (h *host) testManual(t *testing.T) {
	const docs = "/usr/share/doc/slotgate/"
	installed := strings.Fields(h.Must(t, "dpkg -L slotgate"))
	for _, file := range installed {
		if strings.HasSuffix(file, ".go") {
			t.Errorf("the package ships %s", file)
		}
	}
	links := regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`).FindAllStringSubmatch(h.Must(t, "cat "+docs+"*.md"), -1)
	if len(links) == 0 {
		t.Fatal("the manual has no links")
	}
	for _, link := range links {
		if !slices.Contains(installed, path.Join(docs, link[1])) {
			t.Errorf("the manual links to %s, which is not installed", link[1])
		}
	}
}

// recipe returns a named block of commands from the install guide.
func recipe(t *testing.T, name string) string {
	t.Helper()
	_, rest, found := strings.Cut(read(t, "../../docs/install.md"), "```sh "+name+"\n")
	if !found {
		t.Fatalf("docs/install.md has no block %q", name)
	}
	block, _, _ := strings.Cut(rest, "```")
	return block
}

func TestTheGuideStartsWithARecording(t *testing.T) {
	cmd := exec.Command("bash", "-ec", recipe(t, "try"))
	cmd.Dir = "../.."
	wantText(t, run(t, cmd), "P_c")
}

func (h *host) testListenFirst(t *testing.T) {
	const sudo = `sudo() { "$@"; }; `
	h.Must(t, sudo+recipe(t, "listen"))
	radios := h.emulate(t, longLookahead)
	h.Await(t, patience, fmt.Sprintf(`sleep 1; test $(slotgate status --json | grep -c '"verdict": "listening"') = %d`, radioCount))
	for _, radio := range h.status(t).Radios {
		if radio.Slots.Success+radio.Slots.Failure != 0 {
			t.Errorf("%s transmitted while listening: %+v", radio.Name, radio.Slots)
		}
	}
	h.Must(t, sudo+recipe(t, "transmit"))
	radios.awaitSuccess(t)
}

const driver = `package main

import (
	"fmt"
	"time"

	"slotgate/nlbridge"
)

func main() {
	radio, err := nlbridge.NewDriver("no-daemon").Attach(nlbridge.RadioInfo{Name: "sdr0", Slot: time.Millisecond, Lookahead: 8})
	fmt.Println("error:", err, "transmit:", radio.Decide(0) == nlbridge.Transmit)
}
`

func TestAnotherModuleCanImportTheBridge(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "driver")
	source, err := filepath.Abs("../..")
	check(t, err)
	check(t, os.Mkdir(dir, 0o755))
	check(t, os.Symlink(source, filepath.Join(dir, "../slotgate")))
	check(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(driver), 0o644))

	// What this tree has downloaded and checked is not fetched again.
	const fromCache = `export GOSUMDB=off GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"` + "\n"
	cmd := exec.Command("bash", "-ec", fromCache+"go mod init example.org/driver\n"+recipe(t, "import")+"go run .")
	cmd.Dir = dir
	wantText(t, run(t, cmd), "error: <nil> transmit: false")
}

//go:build wifi

package wifi

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

// manualBlock returns the commands that a page of the manual marks with a name.
func manualBlock(t *testing.T, page, name string) string {
	text, err := os.ReadFile("/root/" + page)
	must(t, err)
	_, rest, found := strings.Cut(string(text), "```sh "+name+"\n")
	if !found {
		t.Fatalf("%s has no block %q", page, name)
	}
	block, _, _ := strings.Cut(rest, "```")
	return block
}

// testGuide types the guide's commands into a shell.
func testGuide(t *testing.T) {
	cmd := exec.Command("timeout", "300", "bash", "-ec", manualBlock(t, "wifi.md", "try-it")+manualBlock(t, "wifi.md", "clear-up"))
	cmd.Env = append(cmd.Environ(), testkit.SeedVariable+"=guide")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	wantText(t, string(out), "bytes from 10.77.0.2", "from 2 radios", "of the primary's attempts collided")
}

//go:build wifi

package wifi

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

const guestGuide = "/root/wifi.md"

// testGuide types the guide's commands into a shell.
func testGuide(t *testing.T) {
	guide, err := os.ReadFile(guestGuide)
	must(t, err)
	var script string
	for _, name := range []string{"try-it", "clear-up"} {
		_, rest, _ := strings.Cut(string(guide), "```sh "+name+"\n")
		block, _, _ := strings.Cut(rest, "```")
		script += block
	}
	out, err := exec.Command("timeout", "120", "bash", "-ec", script).CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Error(err)
	}
	wantText(t, string(out), "bytes from 10.77.0.2", "from 2 radios", "of the primary's attempts collided")
}

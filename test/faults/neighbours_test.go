//go:build faults

package faults

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

func TestBadNeighbours(t *testing.T) {
	for role, reason := range map[string]string{
		"floods with reports": "queue_full", "floods with junk": "rate", "never reads": "queue_full", "stranger floods": "denied",
	} {
		t.Run(role, func(t *testing.T) {
			d := testkit.StartDaemon(t, config)
			others := startBystander(t, d)
			startRole(t, role, d.RuntimeDir)
			testkit.Eventually(t, "the daemon counts "+reason, func() bool { return d.Status().Refused[reason] > 0 })
			others.from(now(), 5000)

			emulate(t, d.RuntimeDir, 200, "--name", "newcomer").settle()
			others.checkUndisturbed()
			t.Logf("the daemon holds %.0f MB, and refused %v", d.ResidentMB(), d.Status().Refused)
		})
	}
}

func TestADriverIgnoresADaemonOfAnotherUser(t *testing.T) {
	t.Parallel()
	dir := testkit.OpenDir(t)
	impostor := startRole(t, "impostor", dir)
	testkit.Eventually(t, "the impostor listens", func() bool { return impostor.Stdout.String() != "" })

	// While the port file is its own it is the daemon's user, and the harm that it does shows.
	obedient := emulate(t, dir, 64)
	if len(breaches(obedient.from(0, 200))) == 0 {
		t.Error("granting every slot broke no guarantee")
	}
	obedient.Kill()

	// Now it merely holds a port that somebody else published.
	if err := os.Chown(filepath.Join(dir, "port"), 0, 0); err != nil {
		t.Fatal(err)
	}
	wary := emulate(t, dir, 64, "--duration", "1s")
	if code := wary.Wait(); code == 0 || len(wary.all()) != 0 || !strings.Contains(wary.Stderr.String(), "does not answer") {
		t.Errorf("the emulator played %d slots and exited with %d: %s", len(wary.all()), code, &wary.Stderr)
	}
}

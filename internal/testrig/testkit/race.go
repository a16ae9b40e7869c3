package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

// Race tells whether the test, and so the binary that it runs, has the race detector.
var Race = hasRaceDetector()

func hasRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// failOnRace fails the test if the command, or a child of it, reports a race.
// The exit code would not do: most daemons are killed when their test ends.
func failOnRace(t testing.TB, cmd *exec.Cmd) {
	t.Helper()
	dir := OpenDir(t)
	cmd.Env = append(cmd.Env, "GORACE=atexit_sleep_ms=0 log_path="+filepath.Join(dir, "race"))
	t.Cleanup(func() {
		reports, _ := filepath.Glob(filepath.Join(dir, "race.*"))
		for _, path := range reports {
			report, _ := os.ReadFile(path)
			t.Errorf("%v has a race:\n%s", cmd.Args, report)
		}
	})
}

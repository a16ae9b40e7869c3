//go:build compat

// Package compat builds a release from the git history, and checks that all it promised still works.
package compat

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

const releaseCommit = "fe813c5"

// build is one version's source tree and program.
type build struct{ tree, binary string }

var release build

func today(t *testing.T) build { return build{"../..", testkit.Binary(t)} }

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "slotgate-release")
	if err != nil {
		panic(err)
	}
	release = build{dir, filepath.Join(dir, "slotgate")}
	code := 1
	if output, err := buildRelease(dir); err != nil {
		fmt.Printf("cannot build release %s: %v\n%s\nIn a shallow clone, run 'git fetch --unshallow'.\n", releaseCommit, err, output)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

func buildRelease(dir string) ([]byte, error) {
	const script = `git -C ../.. archive "$0" | tar -x -C "$1"; cd "$1"; CGO_ENABLED=0 go build -buildvcs=false ./cmd/slotgate`
	return exec.Command("bash", "-eo", "pipefail", "-c", script, releaseCommit, dir).CombinedOutput()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b build) takeOver(cmd *exec.Cmd) { cmd.Path = b.binary }

func (b build) start(t *testing.T, args ...string) *testkit.Process {
	t.Helper()
	cmd := testkit.Command(t, args...)
	b.takeOver(cmd)
	return testkit.Start(t, cmd)
}

func (b build) run(t *testing.T, args ...string) string {
	t.Helper()
	p := b.start(t, args...)
	if code := p.Wait(); code != 0 {
		t.Fatalf("%s %q exited with %d:\n%s", b.binary, args, code, &p.Stderr)
	}
	return p.Stdout.String()
}

func (b build) startDaemon(t *testing.T, config string) *testkit.Daemon {
	t.Helper()
	d := testkit.NewDaemon(t, config)
	d.Start(b.takeOver)
	return d
}

func (b build) read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(b.tree, path))
	check(t, err)
	return string(text)
}

// names is a set of things that a build offers.
type names map[string]bool

// requireKept fails for each name that the release has and today's build lacks.
// The release must show at least so many, or the listing itself is broken.
func requireKept(t *testing.T, least int, list func(*testing.T, build) names) {
	t.Helper()
	promised, offered := list(t, release), list(t, today(t))
	if t.Logf("the release has %d, and today's build %d", len(promised), len(offered)); len(promised) < least {
		t.Errorf("want at least %d in the release, not only %v", least, promised)
	}
	maps.DeleteFunc(promised, func(name string, _ bool) bool { return offered[name] })
	if len(promised) > 0 {
		t.Errorf("gone or changed:\n%s", strings.Join(slices.Sorted(maps.Keys(promised)), "\n"))
	}
}

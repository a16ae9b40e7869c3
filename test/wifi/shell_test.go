//go:build wifi

package wifi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

// patience is in the guest's time, and matters only when a test fails.
const patience = 2 * time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func try(format string, args ...any) (output string, err error) {
	out, err := exec.Command("sh", "-ec", fmt.Sprintf(format, args...)).CombinedOutput()
	return string(bytes.TrimSpace(out)), err
}

func sh(t *testing.T, format string, args ...any) string {
	t.Helper()
	out, err := try(format, args...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", fmt.Sprintf(format, args...), err, out)
	}
	return out
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v for %s", patience, what)
		}
	}
}

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(name), 0o755))
	must(t, os.WriteFile(name, []byte(text), 0o644))
}

func wantText(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

// background is a command that runs until it is stopped, or the test ends.
type background struct {
	cmd    *exec.Cmd
	output testkit.Output
}

func (r radio) start(t *testing.T, command string) *background {
	b := &background{cmd: exec.CommandContext(t.Context(), "ip", append([]string{"netns", "exec", r.namespace()}, strings.Fields(command)...)...)}
	b.cmd.Stdout, b.cmd.Stderr = &b.output, &b.output
	must(t, b.cmd.Start())
	t.Cleanup(func() { _ = b.cmd.Wait() })
	return b
}

func (b *background) awaitText(t *testing.T, text string) *background {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Log(b.output.String())
		}
	}()
	eventually(t, fmt.Sprintf("%q from %v", text, b.cmd), func() bool { return strings.Contains(b.output.String(), text) })
	return b
}

func (b *background) stop(t *testing.T) (output string) {
	t.Helper()
	must(t, b.cmd.Process.Signal(syscall.SIGTERM))
	if err := b.cmd.Wait(); err != nil {
		t.Errorf("%v: %v\n%s", b.cmd, err, b.output.String())
	}
	return b.output.String()
}

package configs

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"slotgate/internal/testrig/expect"
)

func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, variablePrefix) || serviceDirs[name] != "" {
			_ = os.Unsetenv(name)
		}
	}
	m.Run()
}

// write makes a directory of files, given as name and content in turn, and returns the first one's path.
func write(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(files[i+1]), 0o644))
	}
	return filepath.Join(dir, files[0])
}

func load(t *testing.T, files ...string) Config {
	t.Helper()
	c, err := Load(write(t, files...))
	must(t, err)
	return c
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

var must = expect.NoError

func same(t *testing.T, want, got Config) {
	t.Helper()
	expect.Same(t, want, got, cmpopts.IgnoreUnexported(Config{}))
}

// refused checks that loading path fails with an error that has every one of parts.
func refused(t *testing.T, path string, parts ...string) {
	t.Helper()
	_, err := Load(path)
	if err == nil {
		t.Fatalf("accepted; want an error with %q", parts)
	}
	mentions(t, err.Error(), parts...)
}

func mentions(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

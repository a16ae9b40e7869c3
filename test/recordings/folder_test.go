//go:build recordings

package recordings

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"slotgate/internal/base/printable"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
)

// companion matches the files that lie beside recordings.
var companion = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e)|\.(md|sigmf-data)$`)

func readFolder(t *testing.T, folder, patterns string) (rows []row) {
	t.Helper()
	for pattern := range strings.FieldsSeq(patterns) {
		pattern, slot, hasSlot := strings.Cut(pattern, "@")
		length, err := time.ParseDuration(slot)
		names, _ := fs.Glob(os.DirFS(folder), pattern)
		if hasSlot && err != nil || len(names) == 0 {
			t.Fatalf("%s matches nothing in %s, or its slot is not a length such as 5ms", pattern, folder)
		}
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(folder, name)); err != nil || !info.IsDir() && !companion.MatchString(name) {
				rows = append(rows, readRow(t, filepath.Join(folder, name), length))
			}
		}
	}
	if len(rows) == 0 {
		t.Fatalf("%s holds no recordings", folder)
	}
	return rows
}

func readRow(t *testing.T, path string, slot time.Duration) row {
	t.Helper()
	primary, err := recording.Open(t.Context(), path, recording.Options{Slot: slot}, nil)
	if err != nil {
		t.Fatal(err)
	}
	name := printable.Escape(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	if slot != 0 {
		name += fmt.Sprint(", at ", slot)
	}
	return row{name: name, recording: primary}
}

func writeSynthetic(t *testing.T) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for name, bursts := range map[string]channel.Bursts{
		"beacon": channel.Clocks{{Period: 204.8, Length: 2}},
		"clumps": channel.Clumps{Random: channel.Random{Length: 5, Gap: 20}, Size: 10, Pause: 500},
		"random": channel.Random{Length: 20, Gap: 100},
	} {
		var text strings.Builder
		text.WriteString("start_ms,duration_ms\n")
		next := bursts.Play(rand.New(rand.NewPCG(1, 1)))
		for now := uint64(0); now < 150_000; {
			gap, length := next()
			fmt.Fprintf(&text, "%d,%d\n", now+gap, length)
			now += gap + length
		}
		if err := os.WriteFile(filepath.Join(folder, name+".csv"), []byte(text.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

package statefile_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"slotgate/configs"
	"slotgate/internal/ops/statefile"
	"slotgate/internal/secondary"
)

// then is when the checked-in file was written.
var then = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func sample(t *testing.T) statefile.Radio {
	t.Helper()
	radios, err := statefile.Load("testdata/v1", then)
	if err != nil {
		t.Fatal(err)
	}
	return radios["wlan0"]
}

// The file in testdata/v1 stands for those on operators' disks. Never change it.
func TestAVersion1FileStillStartsAUserWarm(t *testing.T) {
	radio, user := sample(t), secondary.New(secondary.Settings(configs.Default().Settings), false, [32]byte{})
	if err := radio.Usable(time.Millisecond, then); err != nil {
		t.Fatal(err)
	}
	if err := user.Restore(radio.Learned); err != nil {
		t.Fatal(err)
	}
	if e := user.Estimates(); e.Users != 25 || math.Abs(e.TPac-50) > 5 || math.Abs(e.TInt-100) > 10 {
		t.Errorf("the user believes %+v", e)
	}
}

func TestWhatIsSavedLoadsAgain(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "not", "yet")
	if radios, err := statefile.Load(dir, then); err != nil || radios == nil || len(radios) > 0 {
		t.Errorf("with no file: %v, %v", radios, err)
	}
	saved := map[string]statefile.Radio{"a": sample(t), "\"é\n": sample(t)}
	if err := statefile.Save(dir, saved); err != nil {
		t.Fatal(err)
	}
	if loaded, err := statefile.Load(dir, then); err != nil || !maps.Equal(loaded, saved) {
		t.Errorf("got %+v, %v", loaded, err)
	}
	if err := statefile.Save(filepath.Join(dir, statefile.Name), saved); err == nil {
		t.Error("a file served as the directory")
	}
}

func TestAReaderNeverSeesHalfAFile(t *testing.T) {
	dir, radios := t.TempDir(), map[string]statefile.Radio{}
	for i := range 100 {
		radios[fmt.Sprint(i)] = sample(t)
	}
	save := func() {
		if err := statefile.Save(dir, radios); err != nil {
			t.Error(err)
		}
	}
	save()
	var writer sync.WaitGroup
	writer.Go(func() {
		for range 20 {
			save()
		}
	})
	for range 50 {
		if loaded, err := statefile.Load(dir, then); err != nil || len(loaded) != len(radios) {
			t.Errorf("%d radios, %v", len(loaded), err)
		}
	}
	writer.Wait()
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("left behind: %v", files)
	}
}

func TestABadFileMeansAWarningAndAColdStart(t *testing.T) {
	data, err := os.ReadFile("testdata/v1/" + statefile.Name)
	if err != nil {
		t.Fatal(err)
	}
	good := string(data)
	for _, c := range []struct{ text, want string }{
		{"", "damaged"},
		{"null", "damaged"},
		{good[:len(good)/2], "damaged"},
		{strings.Replace(good, "3.2189", "99", 1), "out of range"},
		{strings.Replace(good, "53000", "-1", 1), "negative"},
		{strings.Replace(good, `"sum":10000`, `"sum":0`, 1), "contradict"},
		{`{"version":1,"radios":{"a":{}}}`, "missing"},
		{`{"version":2,"radios":[]}`, "version 2"},
		{good + strings.Repeat(" ", 8<<20), "larger than 8 MiB"},
		{strings.Replace(good, "2026-01-02", "2025-12-31", 1), "stale"},
		{strings.Replace(good, "2026-01-02", "2026-01-03", 1), "future"},
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, statefile.Name), []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		if radios, err := statefile.Load(dir, then); radios == nil || len(radios) > 0 || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %d radios and %v, want %q", len(radios), err, c.want)
		}
	}
}

func TestAFIFOInTheFilesPlaceDoesNotHangTheStart(t *testing.T) {
	dir := t.TempDir()
	if err := syscall.Mkfifo(filepath.Join(dir, statefile.Name), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := statefile.Load(dir, then); err == nil {
		t.Error("no warning")
	}
}

func TestAnotherSlotLengthOrAnOldRecordIsNotUsable(t *testing.T) {
	radio := sample(t)
	if radio.Usable(2*time.Millisecond, then) == nil || radio.Usable(time.Millisecond, then.Add(statefile.MaxAge+1)) == nil {
		t.Error("it is usable")
	}
}

func TestTheFullestFileKeepsTheLatestRadiosAndLoads(t *testing.T) {
	// Every number at its longest.
	radio, radios := sample(t), map[string]statefile.Radio{}
	c, r, e := &radio.Learned.Crowd, &radio.Learned.Runs, &radio.Learned.Encounters
	for _, sum := range []*float64{
		&c.LogUsers, &c.Information, &c.Age, &r.Slots, &r.Idle, &r.Runs, &r.Doubles, &r.Moments[0], &r.Moments[1], &r.Moments[2], &r.Moments[3],
		&e.Bursts.Count, &e.Bursts.Sum, &e.Bursts.Squares, &e.Waits.Count, &e.Waits.Sum, &e.Waits.Squares, &e.Wait, &e.Credit, &e.Releases, &e.BusyReleases,
	} {
		*sum /= math.Pi
	}
	name := func(i int) string { return fmt.Sprintf("%064d", i) }
	for i := range statefile.MaxRadios + 1 {
		radio.Seen = then.Add(time.Duration(i))
		radios[name(i)] = radio
	}
	dir := t.TempDir()
	if err := statefile.Save(dir, radios); err != nil {
		t.Fatal(err)
	}
	loaded, err := statefile.Load(dir, then)
	if _, kept := loaded[name(0)]; err != nil || kept || len(loaded) != statefile.MaxRadios {
		t.Errorf("%d radios, the oldest kept: %v, %v", len(loaded), kept, err)
	}
}

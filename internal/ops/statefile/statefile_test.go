package statefile_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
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
	// The file has bursts of 50 slots, and its releases leave room for a third as many lone slots.
	if e := user.Estimates(); e.Users != 25 || e.TPac < 25 || e.TPac > 40 {
		t.Errorf("the user believes %+v", e)
	}
}

// Version 1 took lone slots for lost acknowledgements, and then the channel for free.
func TestAVersion1FileThatOverlookedLoneSlotsStartsCautiously(t *testing.T) {
	for _, encounters := range []string{
		`{"wait":90000,"credit":500,"releases":10000,"busy_releases":100}`,
		`{"bursts":{"count":5,"sum":250,"squares":25000},"waits":{"count":5,"sum":90000,"squares":2e9},"releases":10000,"busy_releases":1000}`,
	} {
		dir := t.TempDir()
		text := `{"version":1,"radios":{"a":{"slot_ns":1,"seen":"2026-01-02T03:04:05Z","learned":{"crowd":{"log_users":0},"encounters":` + encounters + `}}}}`
		if err := os.WriteFile(filepath.Join(dir, statefile.Name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		radios, err := statefile.Load(dir, then)
		user := secondary.New(secondary.Settings(configs.Default().Settings), false, [32]byte{})
		if err == nil {
			err = user.Restore(radios["a"].Learned)
		}
		if e := user.Estimates(); err != nil || e.TPac > 1.1 || e.Users < 2 || user.Evidence().Finding != secondary.Learning {
			t.Errorf("%s: the user believes %+v, %v", encounters, e, err)
		}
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
		{strings.Replace(good, "9800", "-1", 1), "negative"},
		{strings.Replace(good, `"sum":10000`, `"sum":0`, 1), "contradict"},
		{`{"version":1,"radios":{"a":{}}}`, "missing"},
		{`{"version":2,"radios":{"a":{}}}`, "missing"},
		{`{"version":3,"radios":[]}`, "version 3"},
		{good + strings.Repeat(" ", 32<<20), "larger than 32 MiB"},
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

// lengthen gives every number in a value all its digits.
func lengthen(v reflect.Value) {
	switch v.Kind() {
	case reflect.Float64:
		v.SetFloat(math.Pi * 1e3)
	case reflect.Struct:
		for i := range v.NumField() {
			lengthen(v.Field(i))
		}
	case reflect.Array:
		for i := range v.Len() {
			lengthen(v.Index(i))
		}
	}
}

func TestTheFullestFileKeepsTheLatestRadiosAndLoads(t *testing.T) {
	// Every number at its longest.
	radio, radios := sample(t), map[string]statefile.Radio{}
	lengthen(reflect.ValueOf(&radio.Learned).Elem())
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

// Package statefile keeps what the users have learned across restarts.
package statefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/google/renameio/v2"

	"slotgate/internal/secondary"
)

const (
	// Name is the file's name in the state directory.
	Name = "learned.json"
	// MaxAge is how long what was learned stays good.
	MaxAge = 24 * time.Hour
	// MaxRadios is the most radios that are saved: those seen last.
	MaxRadios = 8192

	version   = 2
	maxBytes  = 32 << 20
	clockSlip = time.Minute
)

// Radio is what one radio learned.
type Radio struct {
	Slot    time.Duration     `json:"slot_ns"` // the estimates count slots of this length
	Seen    time.Time         `json:"seen"`    // when Learned was taken from the user
	Learned secondary.Learned `json:"learned"`
}

// Usable says why a radio that attaches now with this slot length must start cold, or returns nil.
func (r Radio) Usable(slot time.Duration, now time.Time) error {
	if r.Slot != slot {
		return fmt.Errorf("it was learned with slots of %v, not %v", r.Slot, slot)
	}
	return r.fresh(now)
}

func (r Radio) fresh(now time.Time) error {
	switch age := now.Sub(r.Seen); {
	case age > MaxAge:
		return fmt.Errorf("it is stale: %v old, and the limit is %v", age.Round(time.Minute), MaxAge)
	case age < -clockSlip:
		return errors.New("it is dated in the future; check the clock")
	}
	return nil
}

type contents struct {
	Version int              `json:"version"`
	Radios  map[string]Radio `json:"radios"`
}

// Load reads the file in dir, by radio name. The map is never nil and holds
// whatever is good; the error is a warning about the rest. No file is no error.
func Load(dir string, now time.Time) (map[string]Radio, error) {
	path := filepath.Join(dir, Name)
	radios, err := read(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return map[string]Radio{}, nil
	case err != nil:
		return map[string]Radio{}, fmt.Errorf("%s cannot be used, so every radio starts cold: %w", path, err)
	}
	all := len(radios)
	if err := dropStale(radios, now); err != nil {
		return radios, fmt.Errorf("%s: %d of %d radios start cold: %w", path, all-len(radios), all, err)
	}
	return radios, nil
}

func read(path string) (map[string]Radio, error) {
	// O_NONBLOCK: a FIFO in the file's place must not hang the start.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("it is larger than %d MiB", maxBytes>>20)
	}
	return decode(data)
}

func decode(data []byte) (map[string]Radio, error) {
	var c contents
	err := json.Unmarshal(data, &c)
	switch {
	case c.Version < 0 || c.Version > version:
		return nil, fmt.Errorf("it has version %d, and this slotgate reads up to version %d", c.Version, version)
	case err != nil:
		return nil, fmt.Errorf("it is damaged: %w", err)
	case c.Version == 0 || c.Radios == nil:
		return nil, errors.New("it is damaged: it lacks its version or its radios")
	case c.Version == 1:
		if err := migrate(data, c.Radios); err != nil {
			return nil, fmt.Errorf("it is damaged: %w", err)
		}
	}
	for name, radio := range c.Radios {
		if err := radio.Learned.Check(); err != nil {
			return nil, fmt.Errorf("it is damaged: radio %q: %w", name, err)
		}
	}
	return c.Radios, nil
}

// migrate fills in what the radios of a version 1 file had learned.
func migrate(data []byte, radios map[string]Radio) error {
	var old struct {
		Radios map[string]struct{ Learned secondary.LearnedV1 }
	}
	err := json.Unmarshal(data, &old)
	if err != nil {
		return err
	}
	for name, radio := range radios {
		if radio.Learned, err = secondary.Migrate(old.Radios[name].Learned); err != nil {
			return fmt.Errorf("radio %q: %w", name, err)
		}
		radios[name] = radio
	}
	return nil
}

// dropStale removes the radios that are out of date, and gives the reason for one of them.
func dropStale(radios map[string]Radio, now time.Time) (reason error) {
	for _, name := range slices.Sorted(maps.Keys(radios)) {
		if err := radios[name].fresh(now); err != nil {
			delete(radios, name)
			reason = fmt.Errorf("radio %q: %w", name, err)
		}
	}
	return reason
}

// Save replaces the file in dir atomically, making dir if need be. It waits for the disk.
func Save(dir string, radios map[string]Radio) error {
	data, err := json.Marshal(contents{version, latest(radios)})
	if err == nil {
		err = os.MkdirAll(dir, 0o750)
	}
	if err == nil {
		err = renameio.WriteFile(filepath.Join(dir, Name), append(data, '\n'), 0o640, renameio.WithTempDir(dir))
	}
	if err != nil {
		return fmt.Errorf("saving what was learned in %s: %w", dir, err)
	}
	return nil
}

func latest(radios map[string]Radio) map[string]Radio {
	names := slices.SortedFunc(maps.Keys(radios), func(a, b string) int {
		return radios[b].Seen.Compare(radios[a].Seen)
	})
	kept := map[string]Radio{}
	for _, name := range names[:min(len(names), MaxRadios)] {
		kept[name] = radios[name]
	}
	return kept
}

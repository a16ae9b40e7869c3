package daemon

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/renameio/v2"

	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
)

const (
	muteFile        = "muted.json"
	muteFileVersion = 1
	maxMuteBytes    = 4 << 20
)

type savedMutes struct {
	Version int `json:"version"`
	status.Mutes
}

// loadMutes mutes every radio if there is a file and it cannot be used, since it may have named any of them.
func loadMutes(dir string) (status.Mutes, error) {
	path := filepath.Join(dir, muteFile)
	info, err := os.Lstat(path)
	if err != nil {
		return status.Mutes{}, nil //nolint:nilerr // none was saved; the store warns of a directory that cannot be read
	}
	var saved savedMutes
	if !info.Mode().IsRegular() {
		err = errors.New("it is not a regular file")
	} else if saved, err = readMutes(path); err == nil {
		return saved.Mutes, nil
	}
	return status.Mutes{All: true}, fmt.Errorf("%s cannot be used, so every radio is muted until 'slotgate unmute': %w", path, err)
}

func readMutes(path string) (saved savedMutes, err error) {
	file, err := os.Open(path)
	if err != nil {
		return saved, err
	}
	defer file.Close()
	decoder := json.NewDecoder(io.LimitReader(file, maxMuteBytes))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&saved); err == nil && saved.Version != muteFileVersion {
		err = fmt.Errorf("it has version %d, and this slotgate reads version %d", saved.Version, muteFileVersion)
	}
	return saved, err
}

func saveMutes(dir string, mutes status.Mutes) error {
	data, _ := json.Marshal(savedMutes{muteFileVersion, mutes}) // strings always encode
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	if err := renameio.WriteFile(filepath.Join(dir, muteFile), append(data, '\n'), 0o640, renameio.WithTempDir(dir)); err != nil {
		return err
	}
	// The rename, too, must outlast a power cut.
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	return d.Sync()
}

// Mute implements status.Controller. The radios follow it even if it cannot be saved.
func (r *registry) Mute(radios []string, muted bool, byUID uint32) error {
	r.muting.Lock()
	defer r.muting.Unlock()
	for _, name := range radios {
		if !r.knows(name) {
			return fmt.Errorf("no radio named %q is known, so nothing was changed; 'slotgate status' lists the radios", name)
		}
	}
	mutes := r.setMutes(radios, muted)
	done := map[bool]string{true: "muted", false: "unmuted"}[muted]
	which := "all radios"
	if len(radios) > 0 {
		which = strings.Join(radios, ", ")
	}
	events.Muted.Log(r.log.log, done+" "+which, "muted", muted, "peer_uid", byUID)
	if err := saveMutes(r.store.dir, mutes); err != nil {
		return fmt.Errorf("%s %s, but only until the daemon restarts; make state_dir writable and try again: %w", done, which, err)
	}
	return nil
}

// knows tells a radio that is away for now from a mistyped name.
func (r *registry) knows(name string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, configured := r.config.Radios[name]
	return r.sessions[name] != nil || configured || slices.Contains(r.mutes.Except, name) || r.store.has(name)
}

func (r *registry) setMutes(radios []string, muted bool) status.Mutes {
	r.mu.Lock()
	r.mutes = r.mutes.With(radios, muted)
	mutes := r.mutes
	r.mu.Unlock()
	for _, s := range r.all() {
		s.mute(mutes.Has(s.info.Name))
	}
	return mutes
}

func (s *session) mute(muted bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.muted = muted
	s.user.Mute(muted)
}

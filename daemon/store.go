package daemon

import (
	"context"
	"log/slog"
	"maps"
	"sync"
	"time"

	"slotgate/internal/base/events"
	"slotgate/internal/ops/statefile"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

const (
	saveDelay   = time.Second      // lets radios that leave together be saved together
	saveSpacing = 10 * time.Second // spares the disk when radios come and go quickly
)

// store remembers what each radio has learned, over a reattachment and a restart.
type store struct {
	dir     string
	log     *slog.Logger
	changed wakeup
	failing bool // the last save failed, and the operator has been told

	mu      sync.Mutex
	radios  map[string]statefile.Radio
	unsaved bool
}

func openStore(dir string, log *slog.Logger) *store {
	radios, err := statefile.Load(dir, time.Now())
	if err != nil {
		events.StateWarning.Log(log, err.Error())
	}
	return &store{dir: dir, log: log, changed: newWakeup(), radios: radios}
}

func (s *store) restore(info nlbridge.RadioInfo, user *secondary.User) (warm bool, err error) {
	s.mu.Lock()
	saved, known := s.radios[info.Name]
	s.mu.Unlock()
	if !known {
		return false, nil
	}
	if err = saved.Usable(info.Slot, time.Now()); err == nil {
		err = user.Restore(saved.Learned)
	}
	return err == nil, err
}

func (s *store) has(name string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, known := s.radios[name]
	return known
}

// keep notes what a session has learned. It does not touch the disk.
func (s *store) keep(session *session) {
	session.mu.Lock()
	radio := statefile.Radio{Slot: session.info.Slot, Seen: time.Now(), Learned: session.user.Learned()}
	reported := session.timelineEnd > 0
	session.mu.Unlock()
	if !reported {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.makeRoom(session.info.Name)
	s.radios[session.info.Name], s.unsaved = radio, true
	s.changed.send()
}

// makeRoom bounds the memory that ever-new names can take. It forgets the
// oldest of a few radios, as a full search would hold up the slot path.
func (s *store) makeRoom(name string) {
	if _, known := s.radios[name]; known || len(s.radios) < statefile.MaxRadios {
		return
	}
	oldest, looked := "", 0
	for other, radio := range s.radios {
		if oldest == "" || radio.Seen.Before(s.radios[oldest].Seen) {
			oldest = other
		}
		if looked++; looked == 16 {
			break
		}
	}
	delete(s.radios, oldest)
}

func (s *store) run(ctx context.Context) {
	for s.changed.wait(ctx) && sleep(ctx, saveDelay) {
		s.save()
		sleep(ctx, saveSpacing)
	}
}

// save is for one goroutine at a time.
func (s *store) save() {
	s.mu.Lock()
	if !s.unsaved {
		s.mu.Unlock()
		return
	}
	radios := maps.Clone(s.radios)
	s.unsaved = false
	s.mu.Unlock()

	err := statefile.Save(s.dir, radios)
	if err != nil && !s.failing {
		events.StateWarning.Log(s.log, err.Error()+"; the next start will be cold unless state_dir is writable and has room")
	}
	s.failing = err != nil
	s.mu.Lock()
	s.unsaved = s.unsaved || s.failing
	s.mu.Unlock()
}

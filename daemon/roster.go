package daemon

import (
	"crypto/rand"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/base/events"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

// roster holds the attached radios. It is the server's handler.
type roster struct {
	log        *radioLog
	store      *store
	recomputer *recomputer
	changed    bell           // rung when a radio comes or goes, or the configuration changes
	grant      nlbridge.Grant // storage for the grant being sent; only the slot path touches it

	mu       sync.Mutex
	config   configs.Config
	sessions map[string]*session
}

func newRoster(config configs.Config, log *slog.Logger) *roster {
	radioLog := newRadioLog(log)
	return &roster{
		log: radioLog, store: openStore(config.StateDir, log), recomputer: newRecomputer(radioLog),
		changed: newBell(), config: config, sessions: map[string]*session{}, grant: roomForAnyGrant(),
	}
}

func roomForAnyGrant() nlbridge.Grant {
	return nlbridge.Grant{
		Table: make([]byte, 0, nlbridge.MaxStates*int(histories.Unknown)),
		Masks: make([]byte, 0, nlbridge.MaxLookahead*nlbridge.MaxStates/8),
	}
}

// Attach implements nlbridge.Handler.
func (r *roster) Attach(info nlbridge.RadioInfo, transport string) nlbridge.Session {
	seed, replayable := testSeed(info.Name)
	if !replayable {
		_, _ = rand.Read(seed[:]) // two users with equal seeds would collide for ever
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	s := &session{info: info, transport: transport, roster: r, inStep: replayable, settings: r.config.For(info.Name), planEntries: newPlanEntryLimit()}
	s.user = secondary.New(secondary.Settings(s.settings), false, seed)
	warm, err := r.store.restore(info, s.user)
	if err != nil {
		r.log.write(events.StateWarning, info.Name, "cold start, as what was saved cannot be used: "+err.Error())
	}
	r.log.write(events.Attached, info.Name, "attached",
		"transport", transport, "slot", info.Slot, "lookahead", info.Lookahead, "warm", warm)
	s.mu.Lock() // the recomputer may take the session as soon as it is queued
	s.askForPlan()
	s.mu.Unlock()
	r.sessions[info.Name] = s
	r.changed.ring()
	return s
}

func (r *roster) remove(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.sessions, s.info.Name)
	r.changed.ring()
}

// all returns the sessions in order of name.
func (r *roster) all() []*session {
	r.mu.Lock()
	sessions := slices.Collect(maps.Values(r.sessions))
	r.mu.Unlock()
	slices.SortFunc(sessions, func(a, b *session) int { return strings.Compare(a.info.Name, b.info.Name) })
	return sessions
}

func (r *roster) currentConfig() configs.Config {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.config
}

// configure returns once every radio follows the new configuration.
func (r *roster) configure(config configs.Config) {
	r.mu.Lock()
	r.config = config
	r.mu.Unlock()
	for _, s := range r.all() {
		s.configure(config.For(s.info.Name))
		r.recomputer.recompute(s)
	}
	r.changed.ring()
}

package daemon

import (
	"crypto/rand"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

// registry holds the attached radios. It is the server's handler, and the control socket's.
type registry struct {
	log        *radioLog
	store      *store
	recomputer *recomputer
	changed    wakeup         // sent when a radio comes or goes, or the configuration changes
	grant      nlbridge.Grant // storage for the grant being sent; only the slot path touches it
	recorders  atomic.Int32
	muting     sync.Mutex // held from changing the mutes to saving them

	mu       sync.Mutex
	config   configs.Config
	mutes    status.Mutes
	sessions map[string]*session
}

func newRegistry(config configs.Config, log *slog.Logger) *registry {
	radioLog := newRadioLog(log)
	mutes, err := loadMutes(config.StateDir)
	if err != nil {
		events.StateWarning.Log(log, err.Error())
	}
	return &registry{
		log: radioLog, store: openStore(config.StateDir, log), recomputer: newRecomputer(radioLog),
		changed: newWakeup(), config: config, mutes: mutes, sessions: map[string]*session{}, grant: roomForAnyGrant(),
	}
}

func roomForAnyGrant() nlbridge.Grant {
	return nlbridge.Grant{
		Table: make([]byte, 0, nlbridge.MaxStates*int(histories.Unknown)),
		Masks: make([]byte, 0, nlbridge.MaxLookahead*nlbridge.MaxStates/8),
	}
}

// Attach implements nlbridge.Handler.
func (r *registry) Attach(info nlbridge.RadioInfo, transport string) nlbridge.Session {
	seed, replayable := testSeed(info.Name)
	if !replayable {
		_, _ = rand.Read(seed[:]) // two users with equal seeds would collide for ever
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	s := &session{
		info: info, transport: transport, registry: r, inStep: replayable,
		settings: r.config.For(info.Name), journal: newPlanJournal(), reported: true,
	}
	s.user = secondary.New(secondary.Settings(s.settings), info.CommonSlots, seed)
	warm, err := r.store.restore(info, s.user)
	if err != nil {
		r.log.write(events.StateWarning, info.Name, "cold start, as what was saved cannot be used: "+err.Error())
	}
	r.log.write(events.Attached, info.Name, "attached",
		"transport", transport, "slot", info.Slot, "lookahead", info.Lookahead, "warm", warm)
	s.mute(r.mutes.Has(info.Name))
	s.mu.Lock() // the recomputer may take the session as soon as it is queued
	s.askForPlan()
	s.mu.Unlock()
	r.sessions[info.Name] = s
	r.changed.send()
	return s
}

func (r *registry) remove(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.sessions, s.info.Name)
	r.changed.send()
}

// all returns the sessions in order of name.
func (r *registry) all() []*session {
	r.mu.Lock()
	sessions := slices.Collect(maps.Values(r.sessions))
	r.mu.Unlock()
	slices.SortFunc(sessions, func(a, b *session) int { return strings.Compare(a.info.Name, b.info.Name) })
	return sessions
}

func (r *registry) currentConfig() configs.Config {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.config
}

func (r *registry) currentMutes() status.Mutes {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.mutes
}

// unmatchedSections returns each X of a [radios.X] that no attached radio has.
func (r *registry) unmatchedSections() (names []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for name := range r.config.Radios {
		if r.sessions[name] == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// configure returns once every radio follows the new configuration.
func (r *registry) configure(config configs.Config) {
	r.mu.Lock()
	r.config = config
	r.mu.Unlock()
	for _, s := range r.all() {
		s.configure(config.For(s.info.Name))
		r.recomputer.recompute(s)
	}
	r.changed.send()
}

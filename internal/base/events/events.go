// Package events names the daemon's journal entries. docs/monitoring.md lists their fields.
package events

import (
	"context"
	"log/slog"
)

// Event is a kind of journal entry. Its ID never changes.
type Event struct {
	ID    string
	Level slog.Level
}

// The daemon's events.
var (
	Started       = Event{"290f2c49b6be49f58444c48f6f636775", slog.LevelInfo}
	Stopped       = Event{"60bfe09cc85946189733da0b3ca9f4ce", slog.LevelInfo}
	Reloaded      = Event{"6cd01e7619a042308ea3f4af6beb243e", slog.LevelInfo}
	ReloadFailed  = Event{"1d67f03c1279413dad9171b9cd0501d1", slog.LevelError}
	ConfigWarning = Event{"1cc1ec17f5834ae5a8de1f6e336b0b8f", slog.LevelWarn}
	Attached      = Event{"9ce6cc5c407745f6923a3a4e4c3ba4e2", slog.LevelInfo}
	Detached      = Event{"717955c2530940fd89af964d1c85b5f7", slog.LevelInfo}
	Recomputed    = Event{"8ea13f87d2aa4752804ba8b777ed5128", slog.LevelInfo}
	NoPolicy      = Event{"f3d2ab8b3d8c45b385760da628bf2d8d", slog.LevelError}
	Tightened     = Event{"c130d8a7fb144cc9bd2734c5b1448ab4", slog.LevelWarn}
	Disagreement  = Event{"eac6b52630964244bb93f3255449951c", slog.LevelWarn}
	Verdict       = Event{"124c3a991b594a21bd5e64f0a730fd21", slog.LevelInfo}
	Muted         = Event{"de7b97d24d4740f2b171420c37580dc1", slog.LevelInfo}
	Forecast      = Event{"b8076fbaa59548018a00cc94c87314b3", slog.LevelInfo}
	Summary       = Event{"4d963ced003a494581a0fc6abbd28944", slog.LevelInfo}
	LateGrants    = Event{"455d3c9b5fbb4e119978e833a2579f7c", slog.LevelWarn}
	Refused       = Event{"58af36eb858446f09d974db571ea6445", slog.LevelWarn}
	StateWarning  = Event{"995cf79ff5b14a699e5da5384242f21a", slog.LevelWarn}
	KernelLink    = Event{"3364acb827164d4b9ed099909ab0d0b4", slog.LevelInfo}
	KernelWarning = Event{"9a3f63f41bf849a3990fd1df0552c6f7", slog.LevelWarn}
)

// At returns the same kind of entry at another level.
func (e Event) At(level slog.Level) Event { return Event{e.ID, level} }

// Log writes one entry of this kind.
func (e Event) Log(log *slog.Logger, message string, attrs ...any) {
	log.Log(context.Background(), e.Level, message, append(attrs, "message_id", e.ID)...)
}

package wifi

import (
	"log/slog"
	"time"

	"golang.org/x/time/rate"

	"slotgate/internal/wifi/frame"
)

const warnEvery = time.Minute

// warnings are the slot loop's complaints. Each could come in every slot, so each is logged at most once a minute.
type warnings struct {
	log   *slog.Logger
	paces map[string]*rate.Sometimes
}

func newWarnings(log *slog.Logger) *warnings {
	return &warnings{log, map[string]*rate.Sometimes{}}
}

func (w *warnings) warn(message string, attrs ...any) {
	if w.paces[message] == nil {
		w.paces[message] = &rate.Sometimes{Interval: warnEvery}
	}
	w.paces[message].Do(func() { w.log.Warn(message, attrs...) })
}

func (w *warnings) clockStepped(step time.Duration) {
	w.log.Warn("the system clock was stepped; the radio starts afresh", "step", step)
}

func (w *warnings) wokeLate() {
	w.warn("woke too late in a slot and held the frame; if this goes on, lighten the host's load or use a longer --slot")
}

func (w *warnings) leftLate() {
	w.warn("the card finished a frame after its slot had ended; if this goes on, use a longer --slot")
}

func (w *warnings) cardRetried(retries int) {
	w.warn("the card repeats frames although told not to, which can harm the primary; use another card, or a much longer --slot",
		"retries", retries)
}

func (w *warnings) noStatus() {
	w.warn("the card did not say what became of a frame; its driver may not support injection: see 'slotgate doctor'")
}

func (w *warnings) peerGone(peer frame.Addr, dropped int) {
	w.warn("a peer does not acknowledge, so its frames were dropped; it must be in range, on this channel and in active monitor mode",
		"peer", peer.String(), "frames", dropped)
}

func (w *warnings) peerOutOfStep(peer frame.Addr, ahead int32) {
	w.warn("a peer counts slots differently; give both hosts the same --slot, time source and TAI offset",
		"peer", peer.String(), "slots_ahead", ahead)
}

func (w *warnings) peerLags(peer frame.Addr, lag time.Duration) {
	w.warn("a peer's clock is off by more than the guard time, so its frames cross our slots; give both hosts the same time source and --guard",
		"peer", peer.String(), "lag", lag)
}

func (w *warnings) surveyFrozen() {
	w.warn("the card's busy counter has stopped, so the radio stays silent; reload the driver, or use --survey off if the primary is Wi-Fi")
}

func (w *warnings) surveyUnusable(cause error, required bool) {
	if required {
		w.warn("the survey cannot be used, so the radio stays silent; use --survey off if the primary is Wi-Fi", "cause", cause.Error())
		return
	}
	w.warn("the survey cannot be used; from now on only Wi-Fi frames make a slot busy", "cause", cause.Error())
}

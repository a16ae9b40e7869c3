// Package verdicts checks what the daemon tells its operator against the channel's own count.
// The daemon is seeded and the channel runs in lockstep, so every run replays exactly.
package verdicts

// Package systemd is slotgate's side of the service manager: structured logging to the
// journal, readiness and status notification, and the watchdog. Off systemd the log is
// plain text and the rest does nothing, so callers need not ask where they run.
//
// The unit files are in the same directory.
package systemd

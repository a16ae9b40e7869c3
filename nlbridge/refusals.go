package nlbridge

import (
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"slotgate/internal/base/events"
)

const refusalWarningInterval = 10 * time.Second

// refusals counts what the server refused, and warns of each reason now and then.
type refusals struct {
	log      *slog.Logger
	counts   [reasonEnd]atomic.Uint64
	warnings [reasonEnd]rate.Sometimes
}

func newRefusals(log *slog.Logger) *refusals {
	r := &refusals{log: log}
	for why := range r.warnings {
		r.warnings[why].Interval = refusalWarningInterval
	}
	return r
}

// add counts one refusal. The radio's name is "" where the message named none that is attached.
func (r *refusals) add(why reason, from sender, radio string, cause error) {
	total := r.counts[why].Add(1)
	r.warnings[why].Do(func() {
		attrs := []any{"reason", reasonNames[why], "total", total, "peer_pid", from.pid, "peer_uid", from.uid}
		if radio != "" {
			attrs = append(attrs, "radio", radio)
		}
		events.Refused.Log(r.log, "message refused: "+cause.Error(), attrs...)
	})
}

func (r *refusals) totals() map[string]uint64 {
	totals := make(map[string]uint64, reasonEnd)
	for why := reasonVersion; why < reasonEnd; why++ {
		totals[reasonNames[why]] = r.counts[why].Load()
	}
	return totals
}

// reason says why a message was refused.
type reason uint32

// Reasons that travel in REFUSE.
const (
	reasonVersion reason = iota + 1
	reasonDenied
	reasonInvalid
	reasonNameInUse
	reasonFull
	reasonUnknownRadio
	reasonRate
)

// Reasons that are only counted.
const (
	reasonMalformed reason = iota + reasonRate + 1
	reasonOversized
	reasonOutOfOrder
	reasonQueueFull
	reasonEnd
)

var reasonNames = [reasonEnd]string{
	reasonVersion:      "version",
	reasonDenied:       "denied",
	reasonInvalid:      "invalid",
	reasonNameInUse:    "name_in_use",
	reasonFull:         "full",
	reasonUnknownRadio: "unknown_radio",
	reasonRate:         "rate",
	reasonMalformed:    "malformed",
	reasonOversized:    "oversized",
	reasonOutOfOrder:   "out_of_order",
	reasonQueueFull:    "queue_full",
}

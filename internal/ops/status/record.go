package status

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"slotgate/internal/base/printable"
)

// RecordLimit ends a recording at whichever is reached first. A zero is no limit.
type RecordLimit struct {
	Slots    uint64        `json:"slots"`
	Duration time.Duration `json:"duration_ns"`
}

// Recorded is the next part of a recording. Its counts are totals so far.
type Recorded struct {
	Slot    time.Duration `json:"slot_ns"`
	Busy    []Interval    `json:"busy"`
	Slots   uint64        `json:"slots"`
	Unheard uint64        `json:"unheard"` // slots that were unknown or never reported
}

// Interval is a run of slots, counted from the start of the recording.
type Interval struct {
	Start uint64 `json:"start"`
	Slots uint64 `json:"slots"`
}

func serveRecording(ctx context.Context, c Controller, conn *net.UnixConn, r request) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	_ = conn.SetReadDeadline(time.Time{})
	go func() { // until the client stops writing, or the server closes the connection
		_, _ = io.Copy(io.Discard, conn)
		stop()
	}()
	return c.Record(ctx, r.Radios[0], r.Limit, func(part Recorded) error { return respond(conn, response{Recorded: &part}) })
}

// Record writes a radio's busy intervals to out as CSV, until ctx ends or the limit
// is reached. It returns the totals. After an error, what it has written is still a recording.
func Record(ctx context.Context, runtimeDir, radio string, limit RecordLimit, out io.Writer) (totals Recorded, err error) {
	w := bufio.NewWriter(out)
	err = ask(ctx, runtimeDir, request{Command: "record", Radios: []string{radio}, Limit: limit}, func(part Recorded) error {
		if totals.Slot == 0 {
			fmt.Fprintf(w, "# radio: %s\n# recorded: %s\n# slot_s: %s\nstart_s,duration_s\n",
				printable.Escape(radio), time.Now().UTC().Format(time.RFC3339), seconds(part.Slot))
		}
		for _, busy := range part.Busy {
			fmt.Fprintf(w, "%s,%s\n", seconds(time.Duration(busy.Start)*part.Slot), seconds(time.Duration(busy.Slots)*part.Slot))
		}
		totals = part
		return w.Flush()
	})
	return totals, err
}

// seconds is exact, as a float's digits would not be, so that an interval ends on its slot's edge.
func seconds(d time.Duration) string {
	text := fmt.Sprintf("%d.%09d", d/time.Second, d%time.Second)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

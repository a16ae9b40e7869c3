package wifi

import (
	"slices"

	"slotgate/internal/wifi/frame"
)

const (
	// maxAttempts is so many that collisions alone all but never use them up.
	maxAttempts = 32
	// broadcastCopies make up for the missing ACK: on a full channel about half of all first attempts collide.
	broadcastCopies = 3
)

// queue holds frames in order. Only its head is ever on the air, so a receiver
// needs just the last sequence number of each sender to drop copies.
type queue struct {
	limit    int
	frames   []frame.Data
	spare    [][]byte // the buffers of frames that have left
	next     uint32   // count of frames; starts at random, so that a restart is not taken for a copy
	attempts int      // at the head
}

func (q *queue) push(to frame.Addr, ethernet []byte) bool {
	if len(q.frames) == q.limit {
		return false
	}
	var buffer []byte
	if last := len(q.spare) - 1; last >= 0 {
		buffer, q.spare = q.spare[last], q.spare[:last]
	}
	q.frames = append(q.frames, frame.Data{To: to, Sequence: frame.NewSequence(q.next, len(ethernet)), Ethernet: append(buffer, ethernet...)})
	q.next++
	return true
}

func (q *queue) head() *frame.Data {
	if len(q.frames) == 0 {
		return nil
	}
	return &q.frames[0]
}

// settle ends one attempt at the head. If its receiver seems to have gone, all
// frames for that receiver go too, and settle returns how many.
func (q *queue) settle(acked bool) (abandoned int) {
	q.attempts++
	to, before := q.head().To, len(q.frames)
	switch {
	case acked, to.IsGroup() && q.attempts == broadcastCopies:
		q.spare = append(q.spare, q.head().Ethernet[:0])
		q.frames, q.attempts = slices.Delete(q.frames, 0, 1), 0
	case q.attempts == maxAttempts:
		q.frames, q.attempts = slices.DeleteFunc(q.frames, func(d frame.Data) bool { return d.To == to }), 0
		return before - len(q.frames)
	}
	return 0
}

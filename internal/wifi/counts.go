package wifi

import "fmt"

// counts are totals since the adapter started.
type counts struct {
	slots    uint64
	attempts uint64
	acked    uint64
	held     uint64 // times that a frame missed a granted slot, as it would have overrun it
	late     uint64 // attempts that the card finished after their slot
	received uint64
	copies   uint64 // frames received again, and not passed on
	dropped  uint64 // no room in the queue, too large, or no peer
}

func (c counts) String() string {
	return fmt.Sprintf("slots=%d attempts=%d acked=%d held=%d late=%d received=%d copies=%d dropped=%d",
		c.slots, c.attempts, c.acked, c.held, c.late, c.received, c.copies, c.dropped)
}

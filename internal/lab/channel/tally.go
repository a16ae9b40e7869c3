package channel

// counts are the events in a stretch of slots.
type counts struct {
	slots, off, successes       uint64
	packets, collisions, bursts uint64 // the primary's
}

func (c counts) plus(d counts) counts {
	return counts{
		c.slots + d.slots, c.off + d.off, c.successes + d.successes,
		c.packets + d.packets, c.collisions + d.collisions, c.bursts + d.bursts,
	}
}

const maxBatches = 64

// tally counts the ground truth in batches, whose spread gives the confidence
// intervals. When the batches run out, they are merged in pairs.
type tally struct {
	batches   [maxBatches]counts
	open      int // the batch being filled
	batchSize uint64
	slots     uint64

	inBurst                        bool
	burstCollisions, maxCollisions int

	successes []uint64 // of each user
	presence  []uint64 // each user's slots on the channel, up to slot credited
	credited  uint64
}

func newTally(users int) tally {
	return tally{batchSize: 1, successes: make([]uint64, users), presence: make([]uint64, users)}
}

func (t *tally) add(slot Slot) {
	batch := &t.batches[t.open]
	switch slot.Holder {
	case Primary, PrimaryCollision:
		t.addOn(batch, slot.Holder == PrimaryCollision)
	case Secondary:
		batch.successes++
		t.successes[slot.User]++
		fallthrough
	default:
		batch.off++
		t.inBurst = false
	}
	t.slots++
	if batch.slots++; batch.slots == t.batchSize {
		t.closeBatch()
	}
}

func (t *tally) addOn(batch *counts, collided bool) {
	if !t.inBurst {
		t.inBurst, t.burstCollisions = true, 0
		batch.bursts++
	}
	if !collided {
		batch.packets++
		return
	}
	batch.collisions++
	t.burstCollisions++
	t.maxCollisions = max(t.maxCollisions, t.burstCollisions)
}

func (t *tally) closeBatch() {
	if t.open++; t.open < maxBatches {
		return
	}
	t.open, t.batchSize = maxBatches/2, 2*t.batchSize
	for i := range t.open {
		t.batches[i] = t.batches[2*i].plus(t.batches[2*i+1])
	}
	clear(t.batches[t.open:])
}

// creditPresence must be called before the number of users present changes.
func (t *tally) creditPresence(present int) {
	for user := range present {
		t.presence[user] += t.slots - t.credited
	}
	t.credited = t.slots
}

// ResetTally forgets the slots so far, as at the end of a warm-up.
func (c *Channel) ResetTally() {
	inBurst := c.tally.inBurst
	c.tally = newTally(len(c.tally.successes))
	c.tally.inBurst = inBurst
}

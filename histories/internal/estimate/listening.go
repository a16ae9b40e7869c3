package estimate

// bandEdges are the lower edges of the bands of c(t). The first band is never open.
var bandEdges = [...]float64{MaxOpen, 1. / 2, 1. / 8, 0}

const (
	// headroom keeps a user from listening where a slightly bolder peer starts.
	headroom = 1.5
	// activityMemory is in slots of one band.
	activityMemory = 500
	peersMemory    = 10_000
	// presumedSlots open slots are enough to hear peers in, on most channels.
	presumedSlots = 150
)

func bandOf(hash float64) (band int) {
	for hash < bandEdges[band] {
		band++
	}
	return band
}

// heard sums up the busy runs that began in a band, just after an idle slot.
type heard struct {
	Plain sample `json:"plain"`
	// Exposed weighs each slot by the turns that could be under way in it, so it is what a turn meets.
	Exposed sample  `json:"exposed"`
	Long    float64 `json:"long"` // the long runs among them, weighed likewise
}

func (h heard) plus(g heard) heard {
	return heard{h.Plain.plus(g.Plain), h.Exposed.plus(g.Exposed), h.Long + g.Long}
}

// exposedRate turns an exposed count into a rate with as much evidence as the plain slots give.
func (h *heard) exposedRate(count float64) rate {
	return rate{count / max(h.Exposed.Slots, 1) * h.Plain.Slots, h.Plain.Slots}
}

func (h *heard) longRuns() rate { return h.exposedRate(h.Long) }

// listening learns the primary from the slots in which no user starts. Every
// user hears the same bursts there, whatever their shape, and none collides.
type listening struct {
	bands  [len(bandEdges) - 1]heard
	usable int     // bands, from the first, that neither this user nor a peer opens
	paused float64 // slots for which only the first is usable
	pooled heard   // the sum of the bands

	activity [len(bandEdges)]rate // how often a slot was taken while this user was silent
	contrast contrast
	peers    rate // slots that are never open, and those in which a peer started all the same

	tried    float64 // open slots so far
	aligned  bool    // peers keep to the same open slots
	presumed bool    // they are taken to, until enough open slots have been tried
	follow   float64 // the share of slots that peers had open before this user did
}

// count takes a slot after an idle one in which the user was silent. It returns
// the band, or -1 if a run that begins in the slot need not be the primary's.
func (l *listening) count(band int, taken, exposure float64, peerFrame bool) int {
	if l.activity[band].count(taken); band >= l.usable {
		return -1
	}
	l.contrast.closed(taken)
	l.bands[band].Plain.Slots++
	l.bands[band].Exposed.Slots += exposure
	if band == 0 {
		l.peers.count(one(peerFrame))
	}
	if peerFrame {
		return -1
	}
	return band
}

// review takes the user's share of open slots, the slots since the last review, and the share of the bursts to keep.
func (l *listening) review(open, slots, keep float64) {
	never := l.activity[0]
	l.usable, l.pooled = 1, l.bands[0]
	for band := 1; l.paused <= 0 && band < len(l.bands) && open*headroom <= bandEdges[band]; band++ {
		if l.activity[band].above(never) > sure || l.bands[band].Plain.arrivals().above(l.pooled.Plain.arrivals()) > sure {
			clear(l.bands[band:]) // peers start there
			break
		}
		l.usable++
		l.pooled = l.pooled.plus(l.bands[band])
	}
	for band := l.usable; band < len(l.bands); band++ {
		l.pooled = l.pooled.plus(l.bands[band]) // heard before it was opened
	}
	l.paused = max(l.paused-slots, 0)
	l.findPeers(open)
	l.fade(keep)
}

func (l *listening) findPeers(open float64) {
	strongest := l.contrast.sigmas()
	for _, band := range l.activity[1:] {
		strongest = max(strongest, band.above(l.activity[0]))
	}
	l.aligned = strongest > sure+0.5 || l.aligned && strongest > sure-1
	l.presumed = l.presumed && !l.aligned && (l.tried < presumedSlots || l.tried < 4*presumedSlots && strongest > 1)

	l.findLoaded(open)
}

// findLoaded finds the bands that peers keep at their load already. A newcomer adds no harm there.
func (l *listening) findLoaded(open float64) {
	loaded := 0.0
	for band := len(bandEdges) - 1; band > 0; band-- {
		bottom, top, needed := bandEdges[band], bandEdges[band-1], 0.7
		if top <= l.follow {
			needed = 0.5 // the user is now part of that load
		}
		light := min(max(LightOpen-bottom, 0)/(top-bottom), 1)
		full := light*takenAt(LightLoad) + (1-light)*takenAt(FullLoad)
		if l.activity[band].value() < needed*full || l.activity[band].above(l.activity[0]) < sure+1 {
			break
		}
		loaded = top
	}
	if loaded <= l.follow || loaded >= headroom*open {
		l.follow = loaded
	}
}

func (l *listening) fade(keep float64) {
	for i := range l.bands {
		l.bands[i] = heard{l.bands[i].Plain.times(keep), l.bands[i].Exposed.times(keep), l.bands[i].Long * keep}
	}
	// All bands forget at one pace, so that a change of the primary shows in all alike.
	keep = min(activityMemory/max(l.activity[0].slots, 1), 1)
	for i := range l.activity {
		l.activity[i] = l.activity[i].times(keep)
	}
	l.peers = l.peers.times(min(peersMemory/max(l.peers.slots, 1), 1))
}

func (l *listening) forget() { l.bands, l.pooled = [len(l.bands)]heard{}, heard{} }

// taken is the share of slots after an idle one that were not idle of late.
func (l *listening) taken() float64 {
	var all rate
	for _, band := range l.activity {
		all = all.plus(band)
	}
	return all.lower(1)
}

// contrast tests whether peers start in a user's open slots more than in closed ones.
// It takes the closed slots just after each open one, as the channel may change.
type contrast struct {
	inOpen, inClosed rate
	owed             int
}

func (c *contrast) open(taken float64) {
	if c.inOpen.slots > activityMemory {
		c.inOpen, c.inClosed = c.inOpen.times(0.9), c.inClosed.times(0.9)
	}
	c.inOpen.count(taken)
	c.owed = min(c.owed+8, 16)
}

func (c *contrast) closed(taken float64) {
	if c.owed > 0 {
		c.owed--
		c.inClosed.count(taken)
	}
}

func (c *contrast) sigmas() float64 { return c.inOpen.above(c.inClosed) }

// started is the share of slots after an idle one in which peers started of late, at least.
func (l *listening) started() float64 { return 1 - (1-l.taken())/max(1-l.activity[0].upper(1), 1e-3) }

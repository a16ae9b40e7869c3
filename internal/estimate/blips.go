package estimate

import "math"

const (
	blipMemory = 1000 // rounds taken
	// lightShare is the share of rounds taken above which blips are mostly collisions.
	lightShare = 0.25
	blipSigmas = 4
)

// blips finds false alarms in the busy runs of a single slot. Under a small η
// they can outnumber the secondaries' runs several times over.
type blips struct {
	rounds
	count float64
}

func (b *blips) add(fresh rounds, count, recentShare float64) {
	if recentShare > lightShare || fresh.taken > fresh.opened/2 {
		b.rounds, b.count = rounds{b.opened * 0.9, b.taken * 0.9}, b.count*0.9
		return
	}
	b.count = b.count*(1-fresh.taken/blipMemory) + count
	b.rounds.add(fresh, blipMemory)
}

// phantom returns the chance that a round is taken by a blip which does no harm.
// A blip may be a real packet, so each still counts for one slot of a run.
func (b *blips) phantom(theta, arrival, burst float64) float64 {
	if theta > 0.5 || b.opened < minRounds {
		return 0
	}
	release := theta + arrival
	wins := max((b.taken-b.count)/b.opened-arrival*(1-1/burst), 0) / (1 - theta)
	excess := b.count/b.opened - wins*(theta+wins) - arrival/burst
	if excess < max(blipSigmas*math.Sqrt(b.count+1)/b.opened, 0.1*wins) {
		return 0
	}
	return excess * max(1-release, 0)
}

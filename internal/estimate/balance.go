package estimate

import "math"

// contentionSlots is as far as a contention is followed.
const contentionSlots = 5

// balance returns the burst that makes up the busy time which the secondaries
// do not account for, or 0. leverage is its relative error for each unit of that of
// arrival, and is small just where the fit fails: when bursts look like the secondaries' runs.
func (r *runs) balance(arrival, retry float64) (burst, spread, leverage float64) {
	if r.Runs < 100 {
		return 0, 0, 0
	}
	const nudge = 0.05
	burst, free := r.leftOver(arrival, retry)
	nudged, _ := r.leftOver(arrival*(1-nudge), retry)
	if !(burst >= 1 && nudged >= 1) {
		return 0, 0, 0
	}
	return burst, (r.Slots - r.Idle) / (r.Slots - free) / math.Sqrt(2*r.Runs), math.Abs(nudged/burst-1) / nudge
}

// leftOver shares out the slots that are not free among the arrivals.
func (r *runs) leftOver(arrival, retry float64) (burst, free float64) {
	// The number of contenders is about Poisson, and thins by retry in each slot.
	contenders, stay := max(load(r.Runs/r.Idle, arrival), 0), 1-arrival
	var wins, collisions, lone float64
	for weight, slot := stay, 0; slot < contentionSlots; weight, slot = weight*stay, slot+1 {
		none := math.Exp(-contenders)
		collisions += weight * (1 - none - contenders*none)
		wins += weight*contenders*none - stay*retry*lone
		lone = weight * contenders * none
		contenders *= retry
	}
	free = r.Idle * (1 + wins*r.hold(arrival) + collisions)
	return (r.Slots-free)/(arrival*free) - (1 - r.Idle/free), free
}

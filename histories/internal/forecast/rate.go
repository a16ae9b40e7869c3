package forecast

// rate is a running mean over the latest events.
type rate struct{ hits, trials float64 }

func (r *rate) add(hit, memory float64) {
	if r.hits, r.trials = r.hits+hit, r.trials+1; r.trials > memory {
		r.fade(0.75)
	}
}

func (r *rate) fade(keep float64) {
	if r.hits, r.trials = r.hits*keep, r.trials*keep; r.hits < 1e-9 {
		r.hits = 0
	}
}

// mean counts the prior as one trial.
func (r *rate) mean(prior float64) float64 { return (r.hits + prior) / (r.trials + 1) }

func one(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

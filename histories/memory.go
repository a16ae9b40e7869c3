package histories

// Memory is a user's recent past, kept apart from the rules so that it
// outlives a change of them. The zero value has seen nothing and is Silent.
type Memory struct {
	base     State // left by the latest slot that was not a failure
	failures uint8 // in a row since then
}

// Observe notes the outcome of the next slot. Pass Unknown for a gap of any length.
func (m *Memory) Observe(o Outcome) {
	switch o {
	case Idle:
		*m = Memory{base: AfterIdle}
	case Success:
		*m = Memory{base: AfterSuccess}
	case Failure:
		m.failures = min(m.failures+1, MaxP2)
	default:
		*m = Memory{}
	}
}

// State returns the user's state under the given rules.
//
// A failure straight after a busy or unknown slot means that reports were
// lost. The run of failures may then be of any length, so the user stays
// silent: counting afresh could break the bound of P2.
func (m *Memory) State(r Rules) State {
	if m.failures == 0 {
		return m.base
	}
	if r.afterFailure(m.base) == Silent {
		return Silent
	}
	return r.failed(int(m.failures))
}

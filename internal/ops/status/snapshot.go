// Package status joins the running daemon to its operator: the snapshot and its verdicts,
// the status and control sockets with their clients, and the text for a terminal.
package status

import "time"

// Snapshot is the daemon's state at one moment. Its JSON is what "slotgate status --json" prints.
type Snapshot struct {
	Version    string            `json:"version"`
	PID        int               `json:"pid"`
	Started    time.Time         `json:"started"`
	ConfigFile string            `json:"config_file"`
	Refused    map[string]uint64 `json:"refused"` // messages, by reason
	LogDropped uint64            `json:"log_dropped"`
	Reloads    Reloads           `json:"reloads"`
	Muted      Mutes             `json:"muted"`

	UnmatchedSections []string `json:"unmatched_sections,omitempty"` // each X of a [radios.X] that no attached radio has
	SkippedFiles      []string `json:"skipped_files,omitempty"`      // in conf.d

	Radios []Radio `json:"radios"`
}

// Reloads tells of the attempts to read the configuration again.
// The daemon changes all of its fields together, when an attempt has ended.
type Reloads struct {
	Count        uint64   `json:"count"` // applied or refused
	Running      bool     `json:"running,omitempty"`
	LastError    string   `json:"last_error,omitempty"`
	NeedsRestart []string `json:"needs_restart,omitempty"` // keys that changed but could not be applied
}

// Radio is one secondary user. Its counts start when it attaches.
type Radio struct {
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason"` // a sentence on why
	Advice  string  `json:"advice"` // and one on what to do

	Name      string        `json:"name"`
	Transport string        `json:"transport"`
	Slot      time.Duration `json:"slot_ns"`
	Lookahead int           `json:"lookahead"`
	ReportAge time.Duration `json:"report_age_ns"`

	Evidence Evidence `json:"evidence"`

	Policy    *Policy  `json:"policy"` // nil until it has one
	Predicted Metrics  `json:"predicted"`
	Forecast  Forecast `json:"forecast"`

	NHat Estimate `json:"n_hat"`
	TPac Estimate `json:"t_pac"`
	TInt Estimate `json:"t_int"`

	LivePc    Number `json:"live_p_c"`  // the primary's collision probability as this radio sees it
	Tightened bool   `json:"tightened"` // LivePc passed η, so the policy is stricter than the model asks

	Slots          Slots    `json:"slots"`
	Recomputations uint64   `json:"recomputations"`
	Timeline       Timeline `json:"timeline"`
}

// Evidence is what a radio's outcomes say of the primary's safety.
type Evidence struct {
	Finding  Verdict `json:"finding"` // the verdict, unless the radio is stale, listening or muted
	Eta      float64 `json:"eta"`
	Pc       Number  `json:"p_c"`
	PcError  Number  `json:"p_c_error"` // the half-width of a 95% interval
	Modelled bool    `json:"modelled"`  // Pc is the model's figure for a pinned policy

	Bursts     uint64 `json:"bursts"`
	QuietSlots uint64 `json:"quiet_slots"` // since the last burst
	Collisions uint64 `json:"collisions"`  // with the primary, that this radio took part in

	FailedClosed bool `json:"failed_closed"`
}

// Policy is the protocol that a radio follows, and what it was computed for.
type Policy struct {
	Q       float64 `json:"q"`
	R       float64 `json:"r"`
	Theta   float64 `json:"theta"`
	Eta     float64 `json:"eta"`
	P1      bool    `json:"p1"`
	P2      int     `json:"p2"`
	Model   string  `json:"model"`
	Binding bool    `json:"binding"`
	Access  string  `json:"access"`
	Open    float64 `json:"open"` // the share of slots in which the radio may start
}

// Metrics are predictions for the whole channel. A policy.Metrics converts to it.
type Metrics struct {
	Ps   float64 `json:"p_s"`
	TCol float64 `json:"t_col"`
	Pc   float64 `json:"p_c"`
	Cs   float64 `json:"c_s"`
	C    float64 `json:"c"`
}

// Estimate is a property of the channel that is either declared or learned.
type Estimate struct {
	Value     Number `json:"value"`
	Estimated bool   `json:"estimated"`
}

// Slots counts a radio's slots by outcome.
type Slots struct {
	Idle    uint64 `json:"idle"`
	Busy    uint64 `json:"busy"`
	Success uint64 `json:"success"`
	Failure uint64 `json:"failure"`
	Unknown uint64 `json:"unknown"`
	Missing uint64 `json:"missing"` // never reported

	Late uint64 `json:"late"` // of the above, those for which the radio had no grant
}

// Total is the number of slots that have passed, reported or not.
func (s Slots) Total() uint64 {
	return s.Idle + s.Busy + s.Success + s.Failure + s.Unknown + s.Missing
}

package policy

// Model selects how the metrics of a protocol are computed.
type Model string

const (
	// Exact allows for off periods of any length.
	Exact Model = "exact"
	// Paper is the paper's stationary model, which assumes long off periods.
	Paper Model = "paper"
)

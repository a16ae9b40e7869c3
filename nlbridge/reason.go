package nlbridge

// reason says why a message was refused.
type reason uint32

// Reasons that travel in REFUSE.
const (
	reasonVersion reason = iota + 1
	reasonDenied
	reasonInvalid
	reasonNameInUse
	reasonFull
	reasonUnknownRadio
	reasonRate
)

// Reasons that are only counted.
const (
	reasonMalformed reason = iota + reasonRate + 1
	reasonOversized
	reasonOutOfOrder
	reasonQueueFull
	reasonEnd
)

var reasonNames = [reasonEnd]string{
	reasonVersion:      "version",
	reasonDenied:       "denied",
	reasonInvalid:      "invalid",
	reasonNameInUse:    "name_in_use",
	reasonFull:         "full",
	reasonUnknownRadio: "unknown_radio",
	reasonRate:         "rate",
	reasonMalformed:    "malformed",
	reasonOversized:    "oversized",
	reasonOutOfOrder:   "out_of_order",
	reasonQueueFull:    "queue_full",
}

package secondary

import "slotgate/policy"

// auto in Users, TPac or TInt leaves the value to be estimated.
const auto = 0

// Settings decide how a user behaves. A configs.Settings converts to it, and explains the fields.
type Settings struct {
	Eta          float64
	Theta        float64
	Users        int
	InitialUsers int
	TPac         float64
	TInt         float64
	P1           bool
	P2           int
	Model        policy.Model
	Miss         float64
	Fixed        bool
	Q, R         float64

	NoForecast           bool
	Listen               bool
	SilentOverLimit      bool
	SilentWithoutPrimary bool
}

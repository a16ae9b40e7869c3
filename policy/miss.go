package policy

import "math"

// cycleWithMisses is the cycleFunc for users that may sense a busy slot as idle.
func cycleWithMisses(s *setting, q, r, stay float64) (ps, tCol float64) {
	ps, tCol = cycleBySums(s, q, r, stay)
	perPacket := math.Expm1(float64(s.Users) * math.Log1p(s.Miss*q*attempts(r, s.P2)))
	return ps, tCol + s.TPac*perPacket
}

//go:build !seeded

package daemon

// testSeed is never set in an ordinary build, whatever the environment holds.
func testSeed(string) (seed [32]byte, set bool) { return seed, false }

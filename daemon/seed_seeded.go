//go:build seeded

package daemon

import (
	"crypto/sha256"
	"os"
)

// testSeed derives a radio's seed from SLOTGATE_TEST_SEED and its name, so that a test can be replayed.
func testSeed(radio string) (seed [32]byte, set bool) {
	text := os.Getenv("SLOTGATE_TEST_SEED")
	return sha256.Sum256([]byte(text + "\x00" + radio)), text != ""
}

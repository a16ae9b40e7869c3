// Package testkit holds what the tests of several packages share: seeded
// property checks, the built binary, and real daemon processes.
package testkit

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Check runs a property with a fixed seed, unless -rapid.seed gives another.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("4993"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Package scenarios holds the estimators to numeric bounds, over many seeds, on
// a simulated clock. Run it with "make test-scenarios", and replay one seed with
//
//	go test -tags scenarios -v ./test/scenarios -run 'TestUsers/N=50' -seed 7
//
// A bound is checked on every seed unless one seed's sampling noise is as large
// as the bound's margin, so that users who are told the truth would fail it too.
// Such a bound is checked on the seeds pooled, and no seed may break it by more
// than its own noise explains.
package scenarios

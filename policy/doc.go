// Package policy is the mathematics of slotgate: the figures that a protocol
// achieves on a channel, and the best protocol under a limit on the primary
// user's collision probability.
//
// The protocol and the [Paper] model are by Jaeok Park and Mihaela van der
// Schaar (arXiv 0912.4993); docs/model.md derives the rest. The package has no
// clock, no I/O and no state, so it is safe for concurrent use.
package policy

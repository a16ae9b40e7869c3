// Package histories holds what one secondary user remembers of the slots it
// has seen. What it learns from them is in the packages under internal.
//
// It is pure state: no clock, no I/O and no randomness. [Memory] follows the
// back-off rules of Park and van der Schaar (arXiv 0912.4993, section VI).
package histories

//go:build kernel

// Package kernel builds the modules in drivers/kernel for each of the rig's
// kernels, and runs the tests of package guest on them in a VM.
package kernel

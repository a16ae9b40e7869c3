//go:build kernel

// Package guest holds the tests that load the kernel modules. They run as root
// inside the VM that package kernel boots, and nowhere else.
package guest

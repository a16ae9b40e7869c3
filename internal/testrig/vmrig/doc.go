// Package vmrig boots Debian 12 under QEMU for tests that need a real kernel
// and systemd as PID 1. The guest has no network device, and what it writes to
// its disk is thrown away.
//
//	vm := vmrig.Boot(t, vmrig.Options{Kernel: vmrig.Linux612})
//	vm.CopyIn(t, binary, "/usr/bin/slotgate")
//	fmt.Println(vm.Must(t, "slotgate version"))
//
// Disk images and kernels come from the host's apt sources. They are built on
// first use, which needs root, and kept in the user's cache directory.
package vmrig

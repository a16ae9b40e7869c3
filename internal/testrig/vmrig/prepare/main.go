// Command prepare builds the VM rig's images ahead of the tests that boot them.
package main

import (
	"log"

	"golang.org/x/sync/errgroup"

	"slotgate/internal/testrig/vmrig"
)

func main() {
	var group errgroup.Group
	for _, kernel := range vmrig.AllKernels {
		group.Go(func() error { return vmrig.Prepare(vmrig.Options{Kernel: kernel}) })
	}
	if err := group.Wait(); err != nil {
		log.Fatal(err)
	}
}

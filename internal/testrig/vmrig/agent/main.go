// Command agent serves the test's commands inside the VM, over its virtio serial port.
package main

import (
	"log"
	"net/rpc"
	"os"
	"path/filepath"

	"slotgate/internal/testrig/vmrig/guest"
)

func main() {
	ports, _ := filepath.Glob("/dev/vport*")
	if len(ports) != 1 {
		log.Fatalf("want one virtio serial port, found %q", ports)
	}
	port, err := os.OpenFile(ports[0], os.O_RDWR, 0)
	if err != nil {
		log.Fatal(err)
	}
	if err := rpc.Register(new(guest.Agent)); err != nil {
		log.Fatal(err)
	}
	rpc.ServeConn(port)
}

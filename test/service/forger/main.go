//go:build service

// Command forger runs in the test's VM. It tries to attach a radio to the
// daemon there and to report for other drivers' radios, and prints what came of it.
package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/configs"
	"slotgate/internal/testrig/testkit/rawlink"
)

const (
	attrReason, reasonDenied = 12, 2

	// A report this far ahead would show in a radio's status as a huge gap.
	farSlot = 1 << 40
)

func main() {
	listener, err := rawlink.PublishedPort(configs.DefaultRuntimeDir)
	must(err)
	fmt.Println("attach:", attach(listener))
	for _, port := range userPorts() {
		if port == listener {
			fmt.Println("report to the published port:", forge(port))
		} else {
			fmt.Println("report to a link:", forge(port))
		}
	}
}

// attach goes through the whole protocol, so a member's success shows that the messages are sound.
func attach(listener uint32) string {
	socket := open()
	defer socket.Close()
	must(socket.SendTo(listener, rawlink.Message{Command: rawlink.CmdHello}.Bytes()))
	answer := receive(socket)
	if answer.Command != rawlink.CmdWelcome {
		return describe(answer)
	}
	must(socket.Connect(binary.NativeEndian.Uint32(answer.Attrs[rawlink.AttrPort])))
	must(socket.Send(rawlink.Attach(1, "forged", time.Second, 1).Bytes()))
	receive(socket)
	must(socket.Send(rawlink.Report(1, farSlot, 0).Bytes()))
	return describe(receive(socket))
}

func forge(port uint32) string {
	socket := open()
	defer socket.Close()
	err := socket.SendTo(port, rawlink.Report(1, farSlot, 0).Bytes())
	if errors.Is(err, unix.ECONNREFUSED) {
		return "unreachable"
	}
	must(err)
	return describe(receive(socket))
}

func describe(m rawlink.Message) string {
	switch {
	case m.Command == rawlink.CmdRefuse && slices.Equal(m.Attrs[attrReason], rawlink.U32(reasonDenied)):
		return "denied"
	case m.Command == rawlink.CmdGrant && slices.Equal(m.Attrs[rawlink.AttrSlot], rawlink.U64(farSlot+1)):
		return "granted"
	case m.Command == 0:
		return "ignored"
	}
	return fmt.Sprint(m)
}

// userPorts lists the bound NETLINK_USERSOCK ports, as any user can.
func userPorts() (ports []uint32) {
	table, err := os.ReadFile("/proc/net/netlink")
	must(err)
	for line := range strings.Lines(string(table)) {
		fields := strings.Fields(line)
		port, _ := strconv.ParseUint(fields[2], 10, 32)
		if fields[1] == strconv.Itoa(unix.NETLINK_USERSOCK) && port != 0 {
			ports = append(ports, uint32(port))
		}
	}
	return ports
}

func open() rawlink.Socket {
	socket, err := rawlink.Open(3 * time.Second)
	must(err)
	return socket
}

// receive returns the zero message if none comes.
func receive(socket rawlink.Socket) rawlink.Message {
	for {
		messages, _, err := socket.Receive()
		if errors.Is(err, unix.EAGAIN) {
			return rawlink.Message{}
		}
		must(err)
		if len(messages) > 0 {
			return messages[0]
		}
	}
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

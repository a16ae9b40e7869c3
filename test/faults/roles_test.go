//go:build faults

package faults

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/testrig/testkit/rawlink"
	"slotgate/nlbridge"
)

// This test binary runs again as a process that misbehaves towards the daemon in a directory.
const (
	roleVariable, dirVariable = "FAULTS_ROLE", "FAULTS_DIR"
	roleLifetime              = time.Minute
)

func startRole(t *testing.T, role, runtimeDir string) *testkit.Process {
	t.Helper()
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), roleVariable+"="+role, dirVariable+"="+runtimeDir)
	return testkit.Start(t, cmd)
}

func playRole(role string) {
	time.AfterFunc(roleLifetime, func() { os.Exit(0) })
	roles := map[string]func(string){
		"floods with reports": floodWithReports, "floods with junk": floodWithJunk, "never reads": neverRead,
		"stranger floods": floodAsStranger, "impostor": poseAsDaemon,
	}
	for {
		roles[role](os.Getenv(dirVariable))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// overLink sends what next gives until the daemon closes the link.
func overLink(dir string, next func(round uint32) []byte) {
	link := must(rawlink.Open(time.Second))
	defer link.Close()
	err := link.Greet(dir)
	for round := uint32(1); err == nil; round++ {
		err = link.Send(next(round))
	}
}

// floodWithReports asks for the dearest thing there is: a full grant after a jump, 300 to a datagram.
func floodWithReports(dir string) {
	overLink(dir, func(round uint32) []byte {
		datagram := rawlink.Attach(round, "flooder", 10*time.Microsecond, nlbridge.MaxLookahead).Bytes()
		for i := range uint64(300) {
			datagram = append(datagram, rawlink.Report(round, i*2000, 0).Bytes()...)
		}
		return datagram
	})
}

func floodWithJunk(dir string) {
	junk := slices.Repeat(rawlink.Message{Command: 99}.Bytes(), 800)
	overLink(dir, func(uint32) []byte { return junk })
}

func neverRead(dir string) {
	overLink(dir, func(round uint32) []byte {
		if time.Sleep(slot); round == 1 {
			return rawlink.Attach(1, "deaf", slot, nlbridge.MaxLookahead).Bytes()
		}
		return rawlink.Report(1, uint64(round-2), 0).Bytes()
	})
}

func becomeNobody() {
	if err := errors.Join(syscall.Setgroups(nil), syscall.Setgid(testkit.Nobody), syscall.Setuid(testkit.Nobody)); err != nil {
		log.Fatal(err)
	}
}

func floodAsStranger(dir string) {
	listener := must(rawlink.PublishedPort(dir))
	becomeNobody()
	sock := must(rawlink.Open(0))
	messages := [][]byte{rawlink.Message{Command: rawlink.CmdHello}.Bytes(), rawlink.Report(1, 1<<40, 0).Bytes()}
	for i := 0; ; i++ {
		_ = sock.SendTo(listener, messages[i%2])
	}
}

// poseAsDaemon is another user's daemon that grants every slot.
func poseAsDaemon(dir string) {
	becomeNobody()
	server := must(nlbridge.Listen(nlbridge.ServerConfig{RuntimeDir: dir}, reckless{}))
	fmt.Println("listening")
	log.Fatal(server.Serve(context.Background()))
}

type reckless struct{}

func (reckless) Attach(nlbridge.RadioInfo, string) nlbridge.Session { return reckless{} }
func (reckless) Report(*nlbridge.Report)                            {}
func (reckless) Detach(string)                                      {}
func (reckless) Grant(g *nlbridge.Grant) {
	g.Table, g.Masks = make([]byte, 4), slices.Repeat([]byte{1}, 64)
}

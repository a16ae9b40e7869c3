package vmrig

import (
	"fmt"
	"net/rpc"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/vmrig/guest"
)

// A Result is a command's output and exit code.
type Result = guest.Result

// Run runs a script as root under "bash -e -o pipefail". It fails the test
// only if the guest does not answer in time.
func (vm *VM) Run(t testing.TB, script string) Result {
	t.Helper()
	result, err := vm.run(script, nil)
	check(t, err)
	return result
}

// Must is Run for a script that has to succeed. It returns the trimmed standard output.
func (vm *VM) Must(t testing.TB, script string) string {
	t.Helper()
	return strings.TrimSpace(vm.pipe(t, script, nil))
}

// Await repeats a script until it succeeds, and returns its trimmed standard output.
func (vm *VM) Await(t testing.TB, within time.Duration, script string) string {
	t.Helper()
	for deadline := time.Now().Add(within); ; time.Sleep(250 * time.Millisecond) {
		result := vm.Run(t, script)
		if result.Code == 0 {
			return strings.TrimSpace(result.Stdout)
		}
		if time.Now().After(deadline) {
			t.Fatalf("still failing after %v: %s\n%v", within, script, result)
		}
	}
}

func (vm *VM) pipe(t testing.TB, script string, stdin []byte) string {
	t.Helper()
	result, err := vm.run(script, stdin)
	check(t, err)
	if result.Code != 0 {
		t.Fatalf("%s\n%v", script, result)
	}
	return result.Stdout
}

func (vm *VM) run(script string, stdin []byte) (result Result, err error) {
	err = vm.call("Run", script, guest.Command{Script: script, Stdin: stdin}, &result)
	return result, err
}

func (vm *VM) call(method, script string, args, reply any) error {
	done := make(chan *rpc.Call, 1)
	// Even sending blocks when the guest hangs.
	go vm.agent.Go("Agent."+method, args, reply, done)
	select {
	case call := <-done:
		if call.Error != nil {
			return fmt.Errorf("%s: %w", script, call.Error)
		}
		return nil
	case <-time.After(vm.timeout):
		return fmt.Errorf("%s: no answer from the guest in %v", script, vm.timeout)
	}
}

// A Process is a script that runs in the background.
type Process struct {
	vm     *VM
	id     int
	script string
}

// Start is Run without the wait. The script lives until it ends, is signalled, or the guest ends.
func (vm *VM) Start(t testing.TB, script string) *Process {
	t.Helper()
	p := &Process{vm: vm, script: script}
	check(t, vm.call("Start", script, guest.Command{Script: script}, &p.id))
	return p
}

// Wait waits for the script to end.
func (p *Process) Wait(t testing.TB) (result Result) {
	t.Helper()
	check(t, p.vm.call("Wait", p.script, p.id, &result))
	return result
}

// Output returns what the script has written so far. Code is -1 while it runs.
func (p *Process) Output(t testing.TB) (result Result) {
	t.Helper()
	check(t, p.vm.call("Output", p.script, p.id, &result))
	return result
}

// Signal signals the script's process group, if any of it is left.
func (p *Process) Signal(t testing.TB, signal syscall.Signal) {
	t.Helper()
	check(t, p.vm.call("Signal", p.script, guest.Signal{ID: p.id, Signal: signal}, new(bool)))
}

// Stop sends SIGTERM and waits.
func (p *Process) Stop(t testing.TB) Result {
	t.Helper()
	p.Signal(t, syscall.SIGTERM)
	return p.Wait(t)
}

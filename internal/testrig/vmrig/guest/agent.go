// Package guest is the half of the VM rig that runs inside the guest: a
// net/rpc service that runs shell scripts.
package guest

import (
	"errors"
	"fmt"
	"sync"
	"syscall"
)

// A Command is a bash script and its input.
type Command struct {
	Script string
	Stdin  []byte
}

// A Signal is meant for the job with that ID.
type Signal struct {
	ID     int
	Signal syscall.Signal
}

// A Result is what came of a Command.
type Result struct {
	Stdout, Stderr string
	Code           int // as a shell gives it: 128 + n after signal n
}

func (r Result) String() string {
	return fmt.Sprintf("exit code %d\nstdout: %s\nstderr: %s", r.Code, r.Stdout, r.Stderr)
}

// Agent is the service.
type Agent struct {
	mu   sync.Mutex
	jobs []*job // by ID
}

// Run runs a command to its end.
func (*Agent) Run(command Command, result *Result) error {
	j, err := startJob(command)
	if err != nil {
		return err
	}
	defer j.close()
	<-j.done
	return j.read(result)
}

// Start starts a command and gives its job's ID.
func (a *Agent) Start(command Command, id *int) error {
	j, err := startJob(command)
	if err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	*id = len(a.jobs)
	a.jobs = append(a.jobs, j)
	return nil
}

// Wait waits for a job to end.
func (a *Agent) Wait(id int, result *Result) error {
	<-a.job(id).done
	return a.Output(id, result)
}

// Output gives a job's result so far.
func (a *Agent) Output(id int, result *Result) error {
	return a.job(id).read(result)
}

// Signal signals a job's process group.
func (a *Agent) Signal(s Signal, _ *bool) error {
	if err := syscall.Kill(-a.job(s.ID).pid, s.Signal); !errors.Is(err, syscall.ESRCH) {
		return err
	}
	return nil
}

func (a *Agent) job(id int) *job {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.jobs[id]
}

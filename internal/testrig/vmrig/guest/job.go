package guest

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"syscall"
)

// A job writes to files, not pipes, so that a child it leaves behind neither
// holds up the wait nor dies of SIGPIPE.
type job struct {
	pid            int
	stdout, stderr *os.File
	done           chan struct{}
	code           int // set before done is closed
}

func startJob(command Command) (*job, error) {
	stdout, errOut := scratchFile()
	stderr, errErr := scratchFile()
	j := &job{stdout: stdout, stderr: stderr, done: make(chan struct{})}
	cmd := exec.Command("bash", "-e", "-o", "pipefail", "-c", command.Script)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if len(command.Stdin) > 0 {
		cmd.Stdin = bytes.NewReader(command.Stdin)
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	err := errors.Join(errOut, errErr)
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		j.close()
		return nil, err
	}
	j.pid = cmd.Process.Pid
	go func() {
		_ = cmd.Wait() // the exit code tells
		j.code = exitCode(cmd.ProcessState)
		close(j.done)
	}()
	return j, nil
}

func scratchFile() (*os.File, error) {
	file, err := os.CreateTemp("", "vmrig")
	if err != nil {
		return nil, err
	}
	return file, os.Remove(file.Name())
}

func exitCode(state *os.ProcessState) int {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}

func (j *job) read(result *Result) error {
	select {
	case <-j.done:
		result.Code = j.code
	default:
		result.Code = -1
	}
	stdout, errOut := io.ReadAll(io.NewSectionReader(j.stdout, 0, math.MaxInt64))
	stderr, errErr := io.ReadAll(io.NewSectionReader(j.stderr, 0, math.MaxInt64))
	result.Stdout, result.Stderr = string(stdout), string(stderr)
	return errors.Join(errOut, errErr)
}

func (j *job) close() {
	j.stdout.Close()
	j.stderr.Close()
}

package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"slotgate/configs"
	"slotgate/internal/ops/status"
)

const startTimeout = 20 * time.Second

// privateDaemon is a real daemon in a process and a directory of its own.
type privateDaemon struct {
	dir     string
	process *exec.Cmd
	log     bytes.Buffer    // its errors; read only after it has exited
	alive   context.Context // ends when the process does
}

func startDaemon(ctx context.Context, config configs.Config) (*privateDaemon, error) {
	dir, err := os.MkdirTemp("", "slotgate-demo-")
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a directory that you can write", err)
	}
	d := &privateDaemon{dir: dir}
	config.RuntimeDir, config.StateDir = dir, dir
	if err := d.launch(config); err != nil {
		_ = os.RemoveAll(dir)
		return nil, err
	}
	if err := d.awaitReady(ctx); err != nil {
		d.stop()
		return nil, err
	}
	return d, nil
}

func (d *privateDaemon) launch(config configs.Config) error {
	text, err := config.JSON()
	if err != nil {
		return err
	}
	file := filepath.Join(d.dir, "slotgate.json")
	if err := os.WriteFile(file, text, 0o600); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	d.process = exec.Command(self, "run", "--config", file, "--no-kernel")
	d.process.Env, d.process.Stderr = slices.DeleteFunc(os.Environ(), steersDaemon), &d.log
	// Its own group keeps Ctrl-C from it until the figures are read; Pdeathsig ends it if the demo is killed.
	d.process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := d.process.Start(); err != nil {
		return fmt.Errorf("starting the demo's daemon: %w", err)
	}
	alive, exited := context.WithCancel(context.Background())
	d.alive = alive
	go func() {
		_ = d.process.Wait()
		exited()
	}()
	return nil
}

// steersDaemon picks out the variables that are meant for the user's own daemon or service.
func steersDaemon(variable string) bool {
	return slices.ContainsFunc([]string{"SLOTGATE_", "NOTIFY_SOCKET=", "WATCHDOG_"}, func(prefix string) bool {
		return strings.HasPrefix(strings.ToUpper(variable), prefix)
	})
}

func (d *privateDaemon) awaitReady(ctx context.Context) error {
	for deadline := time.After(startTimeout); ; {
		_, err := status.Fetch(ctx, d.dir)
		if err == nil {
			return nil
		}
		select {
		case <-d.alive.Done():
			return d.death()
		case <-deadline:
			return fmt.Errorf("the demo's daemon did not start: %w", err)
		case <-ctx.Done():
			return errors.New("interrupted before the first slot")
		case <-time.After(5 * time.Millisecond):
		}
	}
}

func (d *privateDaemon) death() error {
	return fmt.Errorf("the demo's daemon ended (%v): %s", d.process.ProcessState, strings.TrimSpace(d.log.String()))
}

func (d *privateDaemon) stop() {
	_ = d.process.Process.Signal(syscall.SIGTERM)
	select {
	case <-d.alive.Done():
	case <-time.After(3 * time.Second):
		_ = d.process.Process.Kill()
		<-d.alive.Done()
	}
	_ = os.RemoveAll(d.dir)
}

package testkit

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"slotgate/internal/base/slotclock"
)

// CPU returns the processor time that the process has used.
func (p *Process) CPU() time.Duration {
	const schedulerClock = 2 // as in clock_getcpuclockid(3)
	return slotclock.Now(int32(^p.Pid<<3 | schedulerClock))
}

// ResidentMB returns the process's resident memory, in units of 10⁶ bytes.
func (p *Process) ResidentMB() float64 {
	p.t.Helper()
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Pid))
	match := regexp.MustCompile(`VmRSS:\s*(\d+) kB`).FindSubmatch(text)
	if match == nil {
		p.t.Fatalf("process %d is not running", p.Pid)
	}
	kib, _ := strconv.ParseFloat(string(match[1]), 64)
	return kib * 1024 / 1e6
}

// Descriptors returns how many files the process has open.
func (p *Process) Descriptors() int {
	p.t.Helper()
	entries, err := os.ReadDir(fmt.Sprintf("/proc/%d/fd", p.Pid))
	if err != nil {
		p.t.Fatal(err)
	}
	return len(entries)
}

// Freeze returns once SIGSTOP has stopped every thread of the process.
func (p *Process) Freeze() {
	p.t.Helper()
	p.Signal(syscall.SIGSTOP)
	Eventually(p.t, "the process is stopped", func() bool {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", p.Pid))
		for _, thread := range threads {
			if text, _ := os.ReadFile(thread); !strings.Contains(string(text), ") T ") {
				return false
			}
		}
		return true
	})
}

package nlbridge

import (
	"encoding/binary"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// poller lets the slot path sleep until a link is readable or another goroutine
// has a job for it. Go's own poller would add a hand-over between threads to every slot.
type poller struct {
	epoll, wakeup int
	events        [256]unix.EpollEvent
	pending       atomic.Bool // jobs are waiting

	mu     sync.Mutex
	jobs   []func()
	closed bool
}

func newPoller() (*poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	wakeup, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if err != nil {
		_ = unix.Close(epoll)
		return nil, os.NewSyscallError("eventfd", err)
	}
	p := &poller{epoll: epoll, wakeup: wakeup}
	if err := p.watch(wakeup); err != nil {
		p.close()
		return nil, err
	}
	return p, nil
}

func (p *poller) watch(fd int) error {
	event := unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(fd)}
	return os.NewSyscallError("epoll_ctl", unix.EpollCtl(p.epoll, unix.EPOLL_CTL_ADD, fd, &event))
}

// forget comes before closing fd, which alone leaves it watched while a forked child shares it.
func (p *poller) forget(fd int) { _ = unix.EpollCtl(p.epoll, unix.EPOLL_CTL_DEL, fd, nil) }

// wait sleeps until there is work, then runs posted jobs and calls readable once for each ready descriptor.
func (p *poller) wait(readable func(fd int, alone bool)) error {
	n, err := unix.EpollWait(p.epoll, p.events[:], -1)
	if errors.Is(err, unix.EINTR) {
		return nil
	}
	if err != nil {
		return os.NewSyscallError("epoll_wait", err)
	}
	for _, event := range p.events[:n] {
		if int(event.Fd) == p.wakeup {
			p.runJobs()
		} else {
			readable(int(event.Fd), n == 1)
		}
	}
	return nil
}

// post queues a job for the waiting goroutine, and reports whether it will run.
func (p *poller) post(job func()) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return false
	}
	p.jobs = append(p.jobs, job)
	p.pending.Store(true)
	var one [8]byte
	binary.NativeEndian.PutUint64(one[:], 1)
	_, _ = unix.Write(p.wakeup, one[:])
	return true
}

func (p *poller) runJobs() {
	var count [8]byte
	_, _ = unix.Read(p.wakeup, count[:])
	p.mu.Lock()
	jobs := p.jobs
	p.jobs = nil
	p.pending.Store(false)
	p.mu.Unlock()
	for _, job := range jobs {
		job()
	}
}

// close runs the jobs still queued.
func (p *poller) close() {
	p.mu.Lock()
	p.closed = true
	p.mu.Unlock()
	p.runJobs()
	_ = unix.Close(p.wakeup)
	_ = unix.Close(p.epoll)
	p.epoll = -1
}

package nlbridge

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/events"
)

// kernelRetry is the pause before reopening a link that the slot path closed.
const kernelRetry = time.Second

// kernelTransport keeps one link to the kernel module for as long as it is loaded.
type kernelTransport struct {
	server *Server
	dial   func(family uint16) (socket, error)

	family uint16 // 0 while the module is not loaded
	link   *link
	warned string // the last warning, so that each is given once
}

// serveKernel serves in-kernel drivers until ctx ends.
func (s *Server) serveKernel(ctx context.Context) {
	k := &kernelTransport{server: s, dial: dialKernel}
	families := make(chan uint16)
	go func() {
		defer close(families)
		if err := watchFamily(ctx, families); err != nil && ctx.Err() == nil {
			events.KernelWarning.Log(s.config.Log, fmt.Sprintf(
				"cannot watch for the kernel module: %v; let the daemon use generic netlink, and restart it", err))
		}
	}()
	k.follow(families)
}

// follow links to each id that the module's family takes, until there are no more.
func (k *kernelTransport) follow(families <-chan uint16) {
	var retry <-chan time.Time
	for {
		select {
		case family, more := <-families:
			if !more {
				return
			}
			if family != k.family {
				k.close()
				k.family, retry = family, nil
				k.open()
			}
		case <-k.linkClosed():
			k.link, retry = nil, time.After(kernelRetry)
		case <-retry:
			k.open()
		}
	}
}

func (k *kernelTransport) linkClosed() <-chan struct{} {
	if k.link == nil {
		return nil
	}
	return k.link.closed
}

// open does not try again after a refusal. A second daemon that did would take
// the radios, under its own limits, whenever the first one restarted.
func (k *kernelTransport) open() {
	if k.family == 0 {
		return
	}
	sock, err := k.dial(k.family)
	switch {
	case errors.Is(err, unix.ENOENT): // unloaded already; word of that is on its way
	case err != nil:
		k.warn("in-kernel radios stay silent: " + kernelAdvice(err))
	default:
		k.link, k.warned = newLink(sock, k.family, transportKernel), ""
		events.KernelLink.Log(k.server.config.Log, "serving the kernel module's radios")
		k.server.adopt(k.link)
	}
}

func (k *kernelTransport) close() {
	l := k.link
	if l == nil {
		return
	}
	// If the job is not taken, the slot path is closing all its links anyway.
	k.server.poller.post(func() { k.server.path.close(l, "the kernel module was unloaded") })
	<-l.closed
	k.link = nil
	events.KernelLink.Log(k.server.config.Log, "the kernel module was unloaded")
}

func (k *kernelTransport) warn(message string) {
	if message != k.warned {
		events.KernelWarning.Log(k.server.config.Log, message)
	}
	k.warned = message
}

func kernelAdvice(err error) string {
	switch {
	case errors.Is(err, unix.EPERM):
		return "this daemon lacks CAP_NET_ADMIN; install the slotgate-dkms package, or give the capability yourself, and restart the daemon"
	case errors.Is(err, unix.EBUSY):
		return "another daemon serves them in this network namespace; to serve them from this one, stop the other and restart this one"
	case errors.Is(err, unix.EPROTONOSUPPORT):
		return "the kernel module speaks another version of the slot protocol; install the same release of both, and load the module again"
	}
	return err.Error() + "; fix that, and restart the daemon"
}

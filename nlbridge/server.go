package nlbridge

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
)

const (
	// MaxRadios is the most radios that one Server takes.
	MaxRadios = 4096
	maxLinks  = 2048
)

// ServerConfig says where a Server listens, and for whom.
type ServerConfig struct {
	RuntimeDir string       // where the port is published; made if missing
	Group      string       // its members may attach radios, beside root and this user
	Kernel     bool         // also serve in-kernel drivers, whenever their module is loaded
	Log        *slog.Logger // for warnings; must not block; nil for none
}

// Server is the daemon's end of the slot protocol. One goroutine serves all
// links, each in its turn, so that none can starve another.
type Server struct {
	config    ServerConfig
	listener  *listener
	portFile  *portFile
	poller    *poller
	refusals  *refusals
	linkCount atomic.Int32 // adopted and not yet closed

	path slotPath // only the goroutine in Serve touches it
}

// Listen claims the runtime directory and publishes the port. Serve releases them.
func Listen(config ServerConfig, handler Handler) (*Server, error) {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	s := &Server{config: config, refusals: newRefusals(config.Log)}
	s.path = slotPath{
		Server: s, handler: handler, links: map[int]*link{}, names: map[string]*attachment{},
		out: make([]byte, 0, 2*maxDatagram), // a full datagram, and the message that spills over
	}

	var err error
	if s.poller, err = newPoller(); err != nil {
		return nil, err
	}
	if s.listener, err = openListener(s); err != nil {
		s.poller.close()
		return nil, err
	}
	s.SetGroup(config.Group)
	if s.portFile, err = publishPort(config.RuntimeDir, s.listener.sock.port); err != nil {
		s.listener.close()
		s.poller.close()
		return nil, err
	}
	return s, nil
}

// Serve runs the slot path until ctx ends, then detaches every radio. Call it once.
func (s *Server) Serve(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	var transports sync.WaitGroup
	transports.Go(s.listener.serve)
	if s.config.Kernel {
		transports.Go(func() { s.serveKernel(ctx) })
	}

	err := s.path.run(ctx)

	cancel()
	s.poller.close()
	s.path.closeAll()
	s.listener.close()
	transports.Wait()
	s.portFile.withdraw()
	return err
}

// Ping returns nil once the slot path has answered.
func (s *Server) Ping(ctx context.Context) error {
	answered := make(chan struct{})
	if !s.poller.post(func() { close(answered) }) {
		return context.Canceled
	}
	select {
	case <-answered:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// SetGroup changes who may open a link from now on. Open links stay.
func (s *Server) SetGroup(group string) { s.listener.admission.setGroup(group) }

// Refused returns how many messages were refused, by reason.
func (s *Server) Refused() map[string]uint64 { return s.refusals.totals() }

// adopt hands a link to the slot path, which closes it in the end. Any goroutine may call it.
func (s *Server) adopt(l *link) {
	s.linkCount.Add(1)
	if !s.poller.post(func() { s.path.open(l) }) {
		s.release(l)
	}
}

func (s *Server) release(l *link) {
	l.sock.close()
	s.linkCount.Add(-1)
	close(l.closed)
}

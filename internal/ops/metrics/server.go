// Package metrics serves the daemon's status to Prometheus.
package metrics

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"

	"slotgate/internal/ops/status"
)

const (
	maxConnections = 32
	maxHeaderBytes = 8 << 10
	readWait       = 2 * time.Second
	writeWait      = 10 * time.Second
)

// Server answers GET /metrics.
type Server struct {
	http    *http.Server
	addr    net.Addr
	stop    context.CancelFunc
	stopped chan struct{}
}

// Listen serves metrics on addr, which is host:port. However many clients come, snapshot
// is called by one goroutine at a time and at a limited rate.
func Listen(addr string, snapshot func() status.Snapshot) (*Server, error) {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("serve metrics (metrics.listen): %w", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{addr: listener.Addr(), stop: stop, stopped: make(chan struct{}), http: &http.Server{
		Handler:        newHandler(ctx, snapshot),
		ReadTimeout:    readWait,
		WriteTimeout:   writeWait,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       log.New(io.Discard, "", 0), // strangers must not fill the journal
	}}
	s.http.SetKeepAlivesEnabled(false) // an idle connection would hold one of the few places
	go func() {
		defer close(s.stopped)
		_ = s.http.Serve(netutil.LimitListener(listener, maxConnections)) // ends at Close
	}()
	return s, nil
}

// Addr is the address being served.
func (s *Server) Addr() string {
	return s.addr.String()
}

// Close frees the address and hangs up on every client.
func (s *Server) Close() error {
	s.stop()
	err := s.http.Close()
	<-s.stopped
	return err
}

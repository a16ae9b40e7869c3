package status

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	writeWait   = 2 * time.Second
	acceptPause = 100 * time.Millisecond
)

// Server sends one snapshot, as a line of JSON, to whoever connects. It reads nothing.
type Server struct {
	path     string
	listener *net.UnixListener
	source   *Paced[[]byte]
	seats    seats
	stop     context.CancelFunc
	running  sync.WaitGroup
}

// Listen serves snapshots on status.sock in runtimeDir, to any local user.
// However many clients come, snapshot is called by one goroutine at a time and at a
// limited rate. What it returns must be a copy that nothing changes afterwards.
func Listen(runtimeDir string, snapshot func() Snapshot) (*Server, error) {
	path := filepath.Join(runtimeDir, socketName)
	listener, err := bind(runtimeDir, path)
	if err != nil {
		return nil, fmt.Errorf("serve status on %s: %w", path, err)
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{path: path, listener: listener, stop: stop}
	s.source = NewPaced(ctx, func() []byte { return encode(snapshot()) })
	s.running.Go(func() { s.accept(ctx) })
	return s, nil
}

// Close removes the socket and hangs up on every client.
func (s *Server) Close() error {
	s.stop()
	err := s.listener.Close()
	if err == nil {
		_ = os.Remove(s.path) // the directory may be gone already
	}
	s.running.Wait()
	return err
}

func bind(dir, path string) (*net.UnixListener, error) {
	if err := removeStale(dir, path); err != nil {
		return nil, err
	}
	listener, err := atSocket(dir, func(addr *net.UnixAddr) (*net.UnixListener, error) {
		return net.ListenUnix("unix", addr)
	})
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false) // its address may name a descriptor that is closed by now
	// Connecting takes write permission.
	if err := os.Chmod(path, 0o666); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// removeStale clears away the socket of a daemon that was killed.
func removeStale(dir, path string) error {
	info, err := os.Lstat(path)
	if err != nil {
		return nil //nolint:nilerr // nothing to remove; if it matters, binding says why
	}
	if info.Mode().Type() != fs.ModeSocket {
		return errors.New("a file that is not a socket is in the way")
	}
	conn, err := dial(dir)
	if errors.Is(err, unix.ECONNREFUSED) {
		return os.Remove(path)
	}
	if err != nil {
		return err
	}
	_ = conn.Close()
	return errors.New("another daemon is running there; stop it, or choose another runtime_dir")
}

func (s *Server) accept(ctx context.Context) {
	for ctx.Err() == nil {
		conn, err := s.listener.AcceptUnix()
		if err != nil { // closed, or out of descriptors for now
			_ = sleep(ctx, acceptPause)
			continue
		}
		cred, err := peer(conn)
		if err != nil || !s.seats.take(cred.Uid) {
			_ = conn.Close()
			continue
		}
		s.running.Go(func() {
			defer s.seats.leave(cred.Uid)
			s.answer(ctx, conn)
		})
	}
}

func (s *Server) answer(ctx context.Context, conn *net.UnixConn) {
	defer conn.Close()
	_ = conn.CloseRead()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	ctx, cancel := context.WithTimeout(ctx, fetchWait)
	defer cancel()
	if line, err := s.source.Get(ctx); err == nil {
		_ = conn.SetWriteDeadline(time.Now().Add(writeWait))
		_, _ = conn.Write(line) // a client that has left is its own affair
	}
}

package status

import (
	"context"
	"fmt"
	"io/fs"
	"net"
	"os"
	"sync"
	"time"
)

const (
	writeWait    = 2 * time.Second
	responseWait = 30 * time.Second // on the control socket, where a mute waits for the disk
	acceptPause  = 100 * time.Millisecond
)

// Server serves one of the daemon's sockets.
type Server struct {
	socket   socket
	listener *net.UnixListener
	clients  clientLimit
	stop     context.CancelFunc
	running  sync.WaitGroup
}

// A handler serves one connection, which the server then closes.
type handler func(conn *net.UnixConn, uid uint32)

// Listen serves status.sock in runtimeDir: any local user who connects gets one snapshot, as a line of JSON.
// However many clients come, snapshot is called by one goroutine at a time and at a
// limited rate. What it returns must be a copy that nothing changes afterwards.
func Listen(runtimeDir string, snapshot func() Snapshot) (*Server, error) {
	return listen(socket{runtimeDir, statusSocket}, 0o666, func(life context.Context) handler {
		source := NewPaced(life, func() []byte { return encode(snapshot()) })
		return func(conn *net.UnixConn, _ uint32) { answer(life, source, conn) }
	})
}

func answer(ctx context.Context, source *Paced[[]byte], conn *net.UnixConn) {
	_ = conn.CloseRead()
	ctx, cancel := context.WithTimeout(ctx, fetchWait)
	defer cancel()
	if line, err := source.Get(ctx); err == nil {
		_ = conn.SetWriteDeadline(time.Now().Add(writeWait))
		_, _ = conn.Write(line) // a client that has left is its own affair
	}
}

func listen(socket socket, mode fs.FileMode, newHandler func(life context.Context) handler) (*Server, error) {
	listener, err := socket.bind(mode)
	if err != nil {
		return nil, fmt.Errorf("serve %s: %w", socket.path(), err)
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{socket: socket, listener: listener, stop: stop}
	s.running.Go(func() { s.accept(ctx, newHandler(ctx)) })
	return s, nil
}

// Close removes the socket and hangs up on every client.
func (s *Server) Close() error {
	s.stop()
	err := s.listener.Close()
	if err == nil {
		_ = os.Remove(s.socket.path()) // the directory may be gone already
	}
	s.running.Wait()
	return err
}

func (s *Server) accept(ctx context.Context, serve handler) {
	for ctx.Err() == nil {
		conn, err := s.listener.AcceptUnix()
		if err != nil { // closed, or out of descriptors for now
			_ = sleep(ctx, acceptPause)
			continue
		}
		cred, err := peer(conn)
		if err != nil || !s.clients.take(cred.Uid) {
			_ = conn.Close()
			continue
		}
		s.running.Go(func() {
			defer s.clients.leave(cred.Uid)
			defer conn.Close()
			defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
			serve(conn, cred.Uid)
		})
	}
}

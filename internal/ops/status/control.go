package status

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"slotgate/internal/base/printable"
)

const maxRequest = 1 << 20

// Controller does what the control socket is asked. Its errors go to the operator.
type Controller interface {
	// Mute silences the named radios, or all if none is named, or ends that.
	Mute(radios []string, muted bool, byUID uint32) error
	// Record sends what a radio hears, until ctx ends or the limit is reached. It calls send at least once.
	Record(ctx context.Context, radio string, limit RecordLimit, send func(Recorded) error) error
}

// A request is the one line of JSON that a client of the control socket sends.
type request struct {
	Command string      `json:"command"`
	Radios  []string    `json:"radios"`
	Limit   RecordLimit `json:"limit"`
}

// A response is one line of the answer. The last is Done.
type response struct {
	Recorded *Recorded `json:"recorded,omitempty"`
	Done     bool      `json:"done,omitempty"`
	Error    string    `json:"error,omitempty"`
}

// mayControl holds for those whom the kernel lets send SIGHUP for a reload.
func mayControl(uid uint32) bool { return uid == 0 || int(uid) == os.Geteuid() }

var errNotPermitted = errors.New("only root and the daemon's own user may do this; try it with sudo")

// ListenControl serves control.sock in runtimeDir, to root and the daemon's own user.
func ListenControl(runtimeDir string, c Controller) (*Server, error) {
	return listen(socket{runtimeDir, controlSocket}, 0o600, func(life context.Context) handler {
		return func(conn *net.UnixConn, uid uint32) {
			last := response{Done: true}
			if err := obey(life, c, conn, uid); err != nil {
				last.Error = err.Error()
			}
			_ = respond(conn, last) // a client that has left is its own affair
		}
	})
}

func obey(ctx context.Context, c Controller, conn *net.UnixConn, uid uint32) error {
	if !mayControl(uid) {
		return errNotPermitted
	}
	var r request
	_ = conn.SetReadDeadline(time.Now().Add(fetchWait))
	if err := json.NewDecoder(io.LimitReader(conn, maxRequest)).Decode(&r); err != nil {
		return fmt.Errorf("the request is not a JSON object of at most %d bytes: %w", maxRequest, err)
	}
	switch {
	case r.Command == "mute" || r.Command == "unmute":
		return c.Mute(r.Radios, r.Command == "mute", uid)
	case r.Command == "record" && len(r.Radios) == 1:
		return serveRecording(ctx, c, conn, r)
	}
	return fmt.Errorf("the daemon does not know the request %q; restart it if it is an older version", printable.Clip(r.Command, 32))
}

func respond(conn *net.UnixConn, r response) error {
	_ = conn.SetWriteDeadline(time.Now().Add(responseWait))
	return json.NewEncoder(conn).Encode(r)
}

// ask makes a request. When ctx ends it stops writing, which has the daemon finish its answer.
func ask(ctx context.Context, dir string, r request, each func(Recorded) error) error {
	conn, err := socket{dir, controlSocket}.dial()
	switch {
	case errors.Is(err, os.ErrPermission):
		return errNotPermitted
	case isAbsent(err):
		return noDaemon(dir)
	case err != nil:
		return err
	}
	defer conn.Close()
	_ = conn.SetWriteDeadline(time.Now().Add(responseWait))
	_ = json.NewEncoder(conn).Encode(r) // if the daemon has refused already, its answer says why
	defer context.AfterFunc(ctx, func() { _ = conn.CloseWrite() })()
	return readResponses(conn, each)
}

func readResponses(conn *net.UnixConn, each func(Recorded) error) error {
	for decoder := json.NewDecoder(conn); ; {
		var r response
		_ = conn.SetReadDeadline(time.Now().Add(responseWait))
		switch err := decoder.Decode(&r); {
		case err != nil:
			return fmt.Errorf("the daemon has ended, is stuck or has too many clients; see 'slotgate status': %w", err)
		case r.Error != "":
			return errors.New(printable.Escape(r.Error))
		case r.Done:
			return nil
		case r.Recorded != nil && each != nil:
			if err := each(*r.Recorded); err != nil {
				return err
			}
		}
	}
}

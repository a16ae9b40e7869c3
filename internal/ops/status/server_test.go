package status

import (
	"context"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/expect"
)

func serve(t *testing.T, dir string, snapshot func() Snapshot) *Server {
	t.Helper()
	server, err := Listen(dir, snapshot)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = server.Close() })
	return server
}

func empty() Snapshot { return Snapshot{} }

// held is a source that gives nothing until release is called, or the test ends.
func held(t *testing.T) (snapshot func() Snapshot, release func()) {
	ctx, release := context.WithCancel(t.Context())
	return func() Snapshot {
		<-ctx.Done()
		return sample()
	}, release
}

func TestASnapshotCrossesTheSocketInOrder(t *testing.T) {
	short := t.TempDir()
	long := filepath.Join(short, strings.Repeat("d", 200))
	expect.NoError(t, os.Mkdir(long, 0o755))
	for _, dir := range []string{short, long} {
		serve(t, dir, func() Snapshot { return sample("wlan10", `"無線"`, "wlan2", "sdr") })
		got, err := Fetch(t.Context(), dir)
		expect.NoError(t, err)
		expect.Same(t, sample(`"無線"`, "sdr", "wlan2", "wlan10"), got)
		info, err := os.Stat(filepath.Join(dir, statusSocket))
		expect.NoError(t, err)
		expect.Same(t, 0o666, info.Mode().Perm())
	}
}

func TestTheJSONKeepsItsShape(t *testing.T) {
	mentions(t, string(encode(Snapshot{})), `"refused":{}`, `"reloads":{"count":0}`, `"radios":[]}`+"\n")
	mentions(t, string(encode(sample("a"))), `"timeline":"ibsfu"`, `"slot_ns":1000000`)
	s := Snapshot{Radios: []Radio{newcomer("a")}}
	mentions(t, string(encode(s)), `"policy":null`, `"live_p_c":null`, `"timeline":""`)

	dir := t.TempDir()
	serve(t, dir, func() Snapshot { return s })
	if got, err := Fetch(t.Context(), dir); err != nil || got.Radios[0].LivePc.Known() {
		t.Errorf("null came back as %+v, %v", got, err)
	}
}

func TestASnapshotThatCannotBeSentSaysWhy(t *testing.T) {
	s, dir := sample("a"), t.TempDir()
	s.Radios[0].Policy.Q = math.NaN()
	serve(t, dir, func() Snapshot { return s })
	_, err := Fetch(t.Context(), dir)
	mentions(t, err, "NaN")
}

func TestNoDaemon(t *testing.T) {
	stopped, killed := t.TempDir(), t.TempDir()
	expect.NoError(t, serve(t, stopped, empty).Close())
	leaveStaleSocket(t, killed)
	for _, dir := range []string{stopped, killed, filepath.Join(stopped, strings.Repeat("absent", 30))} {
		_, err := Fetch(t.Context(), dir)
		expect.Same(t, true, errors.Is(err, ErrNoDaemon))
		mentions(t, err, dir, "systemctl start slotgate", "slotgate run")
	}
	left, err := os.ReadDir(stopped)
	expect.NoError(t, err)
	expect.Same(t, 0, len(left))
}

func leaveStaleSocket(t *testing.T, dir string) {
	t.Helper()
	listener, err := socket{dir, statusSocket}.bind(0o666)
	expect.NoError(t, err)
	expect.NoError(t, listener.Close())
}

func TestOnlyAStaleSocketIsReplaced(t *testing.T) {
	dir := t.TempDir()
	leaveStaleSocket(t, dir)
	serve(t, dir, empty)
	_, err := Listen(dir, empty)
	mentions(t, err, "another daemon is running")
	_, err = Fetch(t.Context(), dir)
	expect.NoError(t, err)

	dir = t.TempDir()
	expect.NoError(t, os.WriteFile(filepath.Join(dir, statusSocket), nil, 0o644))
	_, err = Listen(dir, empty)
	mentions(t, err, "not a socket")
}

func TestAStuckDaemonIsNotTakenForAnAbsentOne(t *testing.T) {
	dir := t.TempDir()
	snapshot, _ := held(t)
	serve(t, dir, snapshot)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := Fetch(ctx, dir)
	mentions(t, err, "does not answer")
}

func TestClientsPastTheLimitAreTurnedAwayAtOnce(t *testing.T) {
	dir := t.TempDir()
	snapshot, release := held(t)
	serve(t, dir, snapshot)
	conns := make([]*net.UnixConn, clientsPerUser+1)
	for i := range conns {
		conn, err := socket{dir, statusSocket}.dial()
		expect.NoError(t, err)
		defer conn.Close()
		conns[i] = conn
	}
	answer, err := io.ReadAll(conns[clientsPerUser])
	expect.NoError(t, err)
	expect.Same(t, "", string(answer))

	release()
	for _, conn := range conns[:clientsPerUser] {
		answer, err := io.ReadAll(conn)
		expect.NoError(t, err)
		expect.Same(t, string(encode(sample())), string(answer))
	}
	_, err = Fetch(t.Context(), dir)
	expect.NoError(t, err)
}

func TestOtherUsersCannotKeepRootOut(t *testing.T) {
	var s clientLimit
	own := uint32(os.Geteuid())
	for i := range uint32(clientsInAll) {
		expect.Same(t, true, s.take(own+1+i))
	}
	late := own + 1000
	expect.Same(t, []bool{false, true, true}, []bool{s.take(late), s.take(0), s.take(own)})
	s.leave(0)
	s.leave(own)
	s.leave(own + 1)
	expect.Same(t, true, s.take(late))
}

func TestAClientThatDoesNotReadHoldsNobodyUp(t *testing.T) {
	dir, large := t.TempDir(), sample(numbered(300)...) // more than a socket buffers
	serve(t, dir, func() Snapshot { return large })
	idle, err := socket{dir, statusSocket}.dial()
	expect.NoError(t, err)
	defer idle.Close()
	got, err := Fetch(t.Context(), dir)
	expect.NoError(t, err)
	expect.Same(t, 300, len(got.Radios))
}

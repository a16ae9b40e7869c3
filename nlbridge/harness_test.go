package nlbridge

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/sys/unix"

	"slotgate/histories"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds waits that end in milliseconds unless something is broken.
const patience = 20 * time.Second

func outcomeOf(slot uint64) histories.Outcome { return histories.Outcome(slot % 5) }

// recorder is a Handler whose one state always transmits.
type recorder struct {
	mu       sync.Mutex
	sessions map[string]*recording // the latest of each name
}

type recording struct {
	owner    *recorder
	masks    []byte
	outcomes []histories.Outcome
	sources  []byte
	info     RadioInfo
	next     uint64
	missing  uint64
	late     int
	detached string
}

var oneState = make([]byte, tableColumns)

func (r *recorder) Attach(info RadioInfo, _ string) Session {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sessions[info.Name] = &recording{owner: r, info: info, masks: bytes.Repeat([]byte{1}, info.Lookahead)}
	return r.sessions[info.Name]
}

func (r *recorder) session(name string) recording {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.sessions[name] == nil {
		return recording{}
	}
	return *r.sessions[name]
}

func (s *recording) Report(report *Report) {
	s.owner.mu.Lock()
	defer s.owner.mu.Unlock()
	s.outcomes = append(s.outcomes, report.Outcomes...)
	s.sources = append(s.sources, report.Sources...)
	s.next = report.First + uint64(len(report.Outcomes))
	s.missing += report.Missing
	s.late += report.Late
}

func (s *recording) Grant(grant *Grant) { grant.Table, grant.Masks = oneState, s.masks }

func (s *recording) Detach(cause string) {
	s.owner.mu.Lock()
	defer s.owner.mu.Unlock()
	s.detached = cause
}

type testServer struct {
	*Server
	*recorder
	dir  string
	stop func()
}

// sweep lets as many of the slot path's seconds pass, at once.
func (s *testServer) sweep(t *testing.T, seconds int) {
	t.Helper()
	for range seconds {
		s.poller.post(func() {
			for _, l := range s.path.links {
				s.path.sweepLink(l)
			}
		})
	}
	s.sync(t)
}

func (s *testServer) sync(t *testing.T) {
	t.Helper()
	if err := s.Ping(t.Context()); err != nil {
		t.Fatal(err)
	}
}

// whileStalled runs a job while the slot path reads nothing.
func (s *testServer) whileStalled(job func()) {
	stalled, resume := make(chan struct{}), make(chan struct{})
	defer close(resume)
	s.poller.post(func() {
		close(stalled)
		<-resume
	})
	<-stalled
	job()
}

func (s *testServer) openLinks() (count int) {
	s.whileStalled(func() { count = len(s.path.links) })
	return count
}

func startServer(t *testing.T, dir string) *testServer {
	t.Helper()
	handler := &recorder{sessions: map[string]*recording{}}
	server, err := Listen(ServerConfig{RuntimeDir: dir}, handler)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- server.Serve(ctx) }()
	stop := sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return &testServer{server, handler, dir, stop}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// testRadio is one radio on its own Driver.
type testRadio struct {
	*Radio
	t    *testing.T
	link *Driver
	slot uint64
}

func newTestRadio(t *testing.T, dir, name string) *testRadio {
	t.Helper()
	driver := NewDriver(dir)
	t.Cleanup(driver.Close)
	radio, err := driver.Attach(RadioInfo{Name: name, Slot: time.Millisecond, Lookahead: 4})
	if err != nil {
		t.Fatal(err)
	}
	return &testRadio{Radio: radio, t: t, link: driver, slot: 1000}
}

func (r *testRadio) exchangeUntil(what string, holds func() bool) {
	r.t.Helper()
	eventually(r.t, what, func() bool {
		r.Decide(r.slot)
		r.link.Exchange()
		r.link.Wait(time.Millisecond)
		return holds()
	})
}

// run passes slots, each once it is granted.
func (r *testRadio) run(slots int) {
	r.t.Helper()
	for range slots {
		r.exchangeUntil("a slot is granted", func() bool { return r.Decide(r.slot) == Transmit })
		r.Report(r.slot, outcomeOf(r.slot))
		r.slot++
	}
	r.link.Exchange()
}

// rawPeer speaks the protocol message by message, rightly or not.
type rawPeer struct {
	socket
	t      *testing.T
	in     inbox
	unread []byte
	lastID uint32
}

func dialListener(t *testing.T, dir string) *rawPeer {
	t.Helper()
	port, _, err := readPort(dir)
	if err != nil {
		t.Fatal(err)
	}
	sock, err := dialUser(port)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sock.close)
	return &rawPeer{socket: sock, t: t}
}

func openRawLink(t *testing.T, dir string) *rawPeer {
	t.Helper()
	peer := dialListener(t, dir)
	peer.say(helloMessage(userMessageType))
	if err := peer.connect(peer.expect(cmdWelcome).port); err != nil {
		t.Fatal(err)
	}
	return peer
}

func (p *rawPeer) say(datagram []byte) {
	p.t.Helper()
	eventually(p.t, "the daemon's queue has room", func() bool {
		err := p.send(datagram)
		if err != nil && !errors.Is(err, unix.EAGAIN) {
			p.t.Fatal(err)
		}
		return err == nil
	})
}

func (p *rawPeer) attach(id uint32, name string, first uint64) {
	p.t.Helper()
	p.say(attachMessage(id, RadioInfo{Name: name, Slot: time.Second, Lookahead: 4}, first))
}

func (p *rawPeer) report(id uint32, first uint64, outcomes ...byte) {
	p.t.Helper()
	p.say(appendReport(nil, id, first, outcomes, nil, 0))
}

func (p *rawPeer) expect(want command) (m message) {
	p.t.Helper()
	eventually(p.t, "a message comes", func() bool {
		if len(p.unread) == 0 {
			p.unread, _, _ = p.receive(&p.in)
		}
		var err error
		p.unread, err = m.decode(p.unread, userMessageType)
		return err == nil
	})
	if m.command != want {
		p.t.Fatalf("got command %d (%s), want %d", m.command, m.text, want)
	}
	return m
}

func (p *rawPeer) expectRefusal(radio uint32, why reason) {
	p.t.Helper()
	if m := p.expect(cmdRefuse); m.radio != radio || m.reason != why || len(m.text) == 0 {
		p.t.Fatalf("radio %d was refused for reason %d (%s), want radio %d and reason %d", m.radio, m.reason, m.text, radio, why)
	}
}

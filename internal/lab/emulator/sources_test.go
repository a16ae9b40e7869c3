package emulator_test

import (
	"bytes"
	"context"
	"sync"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

// listener stands in for the daemon. It lets emu0 send in every slot, and notes what emu1 hears.
type listener struct {
	mu      sync.Mutex
	info    nlbridge.RadioInfo
	sources map[uint64]byte
}

type session struct {
	*listener
	sends bool
}

func (l *listener) Attach(info nlbridge.RadioInfo, _ string) nlbridge.Session {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.info = info
	return session{l, info.Name == "emu0"}
}

func (s session) Report(r *nlbridge.Report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, source := range r.Sources {
		if !s.sends {
			s.sources[r.First+uint64(i)] = source
		}
	}
}

func (s session) Grant(g *nlbridge.Grant) {
	if g.Table, g.Masks = make([]byte, 4), make([]byte, nlbridge.MaxLookahead); s.sends {
		g.Masks = bytes.Repeat([]byte{1}, nlbridge.MaxLookahead)
	}
}

func (session) Detach(string) {}

func listen(t *testing.T) (l *listener, runtimeDir string) {
	t.Helper()
	l, runtimeDir = &listener{sources: map[uint64]byte{}}, t.TempDir()
	server, err := nlbridge.Listen(nlbridge.ServerConfig{RuntimeDir: runtimeDir}, l)
	if err != nil {
		t.Fatal(err)
	}
	var serving sync.WaitGroup
	serving.Go(func() { _ = server.Serve(t.Context()) })
	t.Cleanup(serving.Wait)
	return l, runtimeDir
}

func TestRadiosSayWhomTheyHeardAndThatTheyNumberSlotsAlike(t *testing.T) {
	t.Parallel()
	l, dir := listen(t)
	air, err := emulator.New(emulator.Config{
		Channel:    channel.Config{Users: 2, Traffic: channel.Traffic{Bursts: channel.Random{Length: 2, Gap: 3}}},
		RuntimeDir: dir, Prefix: "emu", Slot: time.Millisecond, Lookahead: nlbridge.MaxLookahead,
	})
	if err != nil {
		t.Fatal(err)
	}
	defer air.Close()
	ctx, stop := context.WithTimeout(t.Context(), testkit.Patience)
	defer stop()
	var truth []channel.Holder
	err = air.Run(ctx, func(p *emulator.Played) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if truth = append(truth, p.Holder); len(l.sources) >= 100 {
			stop()
		}
	})

	l.mu.Lock()
	defer l.mu.Unlock()
	peers := 0
	for slot, source := range l.sources {
		if peers += int(source); (source == 1) != (truth[slot] == channel.Secondary) {
			t.Errorf("slot %d was held by %s, but its source is %d", slot, emulator.HolderName(truth[slot]), source)
		}
	}
	if err != nil || peers == 0 || peers == len(l.sources) || !l.info.CommonSlots {
		t.Errorf("got %v, a peer in %d of %d slots, and %+v", err, peers, len(l.sources), l.info)
	}
}

package status

import (
	"context"
	"sync"
	"time"
)

// After each call a Paced source rests for restFactor times as long as the call took,
// within these bounds, so that readers get about a tenth of one core at most.
const (
	restFactor = 9
	minRest    = 10 * time.Millisecond
	maxRest    = time.Second
)

// Paced shares the calls to a costly function among any number of readers.
// Unlike a cache, it never gives a reader a value from before the reader asked.
type Paced[T any] struct {
	life    context.Context
	produce func() T

	calling chan struct{} // holds a token during a call and the rest before it
	rested  time.Time

	mu   sync.Mutex
	next *round[T] // the call that has readers but has not begun
}

type round[T any] struct {
	done  chan struct{}
	value T
}

// NewPaced returns a source that calls produce only when asked, never twice at once,
// and not after life has ended.
func NewPaced[T any](life context.Context, produce func() T) *Paced[T] {
	return &Paced[T]{life: life, produce: produce, calling: make(chan struct{}, 1)}
}

// Get waits for the next value, or for ctx to end.
func (p *Paced[T]) Get(ctx context.Context) (T, error) {
	r := p.join()
	select {
	case <-r.done:
		return r.value, nil
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

func (p *Paced[T]) join() *round[T] {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.next == nil {
		p.next = &round[T]{done: make(chan struct{})}
		go p.call(p.next)
	}
	return p.next
}

func (p *Paced[T]) call(r *round[T]) {
	p.calling <- struct{}{}
	defer func() { <-p.calling }()
	if sleep(p.life, time.Until(p.rested)) != nil {
		return
	}

	p.mu.Lock()
	p.next = nil
	p.mu.Unlock()

	began := time.Now()
	r.value = p.produce()
	p.rested = time.Now().Add(min(max(restFactor*time.Since(began), minRest), maxRest))
	close(r.done)
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}

package recording

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"context"
	"slotgate/internal/base/printable"
)

// reader is what the readers of every kind of file share.
type reader struct {
	Options
	timeline
	kind  string
	notes []string
}

// Open reads a recording, and finds its kind from its content. If progress
// is not nil, it is told now and then what share of the file has been read.
func Open(ctx context.Context, path string, options Options, progress func(done float64)) (*Recording, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	r := &reader{Options: options, timeline: timeline{slot: cmp.Or(options.Slot, DefaultSlot)}}
	recording, err := r.open(ctx, path, progress)
	if pathErr, is := err.(*fs.PathError); is { //nolint:errorlint // a wrapped one is about another file
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("recording %s: %w", printable.Escape(path), err)
	}
	return recording, nil
}

func (r *reader) open(ctx context.Context, path string, progress func(float64)) (*Recording, error) {
	in, err := openSource(ctx, path, progress)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if err := r.read(in); err != nil {
		return nil, err
	}
	return r.finish()
}

func (r *reader) read(in *source) error {
	if err := in.limit(maxTextBytes); err != nil {
		return err
	}
	return r.readText(bufio.NewReader(decode(in.Reader)))
}

func (r *reader) finish() (*Recording, error) {
	bursts, err := r.bursts()
	switch {
	case err != nil:
		return nil, err
	case len(bursts) > 0:
		return &Recording{Kind: r.kind, Slot: r.slot, Bursts: bursts, Notes: r.notes}, nil
	case r.Threshold != nil:
		return nil, fmt.Errorf("nothing in it is above %g; give a lower --threshold", *r.Threshold)
	}
	return nil, errors.New("it holds no bursts")
}

func startsWith(in *bufio.Reader, magics ...string) bool {
	for _, magic := range magics {
		if head, _ := in.Peek(len(magic)); bytes.Equal(head, []byte(magic)) {
			return true
		}
	}
	return false
}

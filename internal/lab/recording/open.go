package recording

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"slotgate/internal/base/printable"
)

// reader is what the readers of every kind of file share.
type reader struct {
	Options
	timeline
	kind  string
	notes []string

	openSource func(path string) (*source, error)
}

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// Open reads a recording, and finds its kind from its content. If progress
// is not nil, it is told now and then what share of the file has been read.
func Open(ctx context.Context, path string, options Options, progress func(done float64)) (*Recording, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	r := &reader{Options: options, timeline: timeline{slot: cmp.Or(options.Slot, DefaultSlot)}}
	r.openSource = func(path string) (*source, error) { return openSource(ctx, path, progress) }
	if stem, isSamples := strings.CutSuffix(path, ".sigmf-data"); isSamples {
		path = stem + ".sigmf-meta"
	}
	recording, err := r.open(path)
	if pathErr, is := err.(*fs.PathError); is { //nolint:errorlint // a wrapped one is about another file
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("recording %s: %w", printable.Escape(path), err)
	}
	return recording, nil
}

func (r *reader) open(path string) (*Recording, error) {
	in, err := r.openSource(path)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if err := r.read(in, path); err != nil {
		return nil, err
	}
	return r.finish()
}

func (r *reader) read(in *source, path string) error {
	if startsWith(in.Reader, captureMagics...) {
		if err := in.limit(maxBinaryBytes); err != nil {
			return err
		}
		return r.readCapture(in)
	}
	if startsWith(in.Reader, archiveMagics...) {
		return errors.New("it is a workbook or an archive; save it as CSV, or unpack it")
	}
	if err := in.limit(maxTextBytes); err != nil {
		return err
	}
	text := bufio.NewReader(decode(in.Reader))
	if head, _ := text.Peek(64); bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		return r.readSigMF(text, path)
	}
	return r.readText(text)
}

// archiveMagics are those of zip and xlsx, xls, xz and zstd.
var archiveMagics = []string{"PK\x03\x04", "\xd0\xcf\x11\xe0", "\xfd7zXZ", "\x28\xb5\x2f\xfd"}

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

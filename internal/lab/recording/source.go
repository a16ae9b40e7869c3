package recording

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
)

const (
	bufferBytes     = 64 << 10
	maxDeflateRatio = 1032
)

// source is a file's content, unpacked and held to a limit.
type source struct {
	*bufio.Reader
	file     *os.File
	expected int64 // bytes of content, as far as the file tells beforehand
	most     int64
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }

func openSource(ctx context.Context, path string, progress func(float64)) (*source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &source{file: file, most: maxBinaryBytes}
	if info, err := file.Stat(); err == nil {
		s.expected = info.Size()
	}
	s.Reader = bufio.NewReaderSize(s.watched(ctx, progress), bufferBytes)
	if _, err = s.Peek(1); errors.Is(err, io.EOF) {
		err = errors.New("the file is empty")
	}
	if err == nil && startsWith(s.Reader, "\x1f\x8b") {
		err = s.unpack(ctx)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	s.Reader = bufio.NewReaderSize(s.limited(s.Reader), bufferBytes)
	return s, nil
}

func (s *source) close() { _ = s.file.Close() }

var errInterrupted = errors.New("interrupted")

func (s *source) watched(ctx context.Context, progress func(float64)) readFunc {
	done, size := 0.0, float64(s.expected)
	return func(p []byte) (int, error) {
		if ctx.Err() != nil {
			return 0, errInterrupted
		}
		n, err := s.file.Read(p)
		if done += float64(n); progress != nil && size > 0 {
			progress(min(done/size, 1))
		}
		return n, err
	}
}

func (s *source) unpack(ctx context.Context) error {
	// The trailer's size refuses most oversized files at once. It may understate, so the bytes are counted too.
	var trailer [4]byte
	if _, err := s.file.ReadAt(trailer[:], s.expected-4); err == nil {
		if size := int64(binary.LittleEndian.Uint32(trailer[:])); size <= maxDeflateRatio*s.expected {
			s.expected = max(s.expected, size)
		}
	}
	const damaged = "its gzip data is damaged or cut short (%v); copy the file again"
	unpacked, err := gzip.NewReader(s.Reader)
	if err != nil {
		return fmt.Errorf(damaged, err)
	}
	s.Reader = bufio.NewReader(readFunc(func(p []byte) (int, error) {
		n, err := unpacked.Read(p)
		switch {
		case ctx.Err() != nil:
			err = errInterrupted
		case err != nil && !errors.Is(err, io.EOF):
			err = fmt.Errorf(damaged, err) // not wrapped, lest it pass for a capture's last, partial frame
		}
		return n, err
	}))
	return nil
}

// limit sets the most bytes of content, once the kind of file is known.
func (s *source) limit(most int64) error {
	s.most = most
	return s.check(s.expected)
}

func (s *source) check(bytes int64) error {
	if bytes > s.most {
		return fmt.Errorf("it is past the limit of %d MiB for its kind, which counts after gzip; cut the file", s.most>>20)
	}
	return nil
}

func (s *source) limited(in io.Reader) readFunc {
	var done int64
	var failed error // kept, since a Peek of the reader above takes an error with it
	return func(p []byte) (n int, _ error) {
		if failed == nil {
			n, failed = in.Read(p)
			if done += int64(n); done > s.most {
				failed = s.check(done)
			}
		}
		return n, failed
	}
}

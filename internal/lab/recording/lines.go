package recording

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode turns UTF-16, with a byte-order mark or without, into UTF-8.
func decode(in *bufio.Reader) io.Reader {
	plain := encoding.Nop
	switch head, _ := in.Peek(4); {
	case len(head) < 4:
	case head[0] != 0 && head[1] == 0 && head[3] == 0:
		plain = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[0] == 0 && head[1] != 0 && head[2] == 0:
		plain = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return transform.NewReader(in, unicode.BOMOverride(plain.NewDecoder()))
}

type line struct {
	number int
	text   string
}

func (l line) blame(err error) error { return fmt.Errorf("line %d: %w", l.number, err) }

// comment returns the text of a line that is one.
func (l line) comment() (string, bool) {
	text := strings.TrimLeft(l.text, " \t\"")
	return strings.TrimLeft(text, "#%/ \t"), strings.HasPrefix(text, "#") || strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//")
}

// lines gives the lines of a text that have something in them.
type lines struct {
	*bufio.Scanner
	number int
	binary bool
}

func newLines(in io.Reader) *lines {
	l := &lines{Scanner: bufio.NewScanner(in)}
	l.Buffer(make([]byte, maxLineBytes), maxLineBytes)
	l.Split(splitAnyEnding)
	return l
}

func splitAnyEnding(data []byte, atEOF bool) (advance int, token []byte, _ error) {
	for i, c := range data {
		switch {
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case c == '\r' || c == '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (l *lines) next() (line, bool) {
	for l.Scan() {
		l.number++
		raw := bytes.TrimPrefix(l.Bytes(), []byte("\ufeff")) // where files were joined
		if l.binary = bytes.IndexByte(raw, 0) >= 0; l.binary {
			break
		}
		if len(raw) == 0 || len(bytes.TrimLeft(raw, " \t,;|\"\x1a")) == 0 {
			continue
		}
		if !utf8.Valid(raw) {
			raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw)
		}
		return line{l.number, string(raw)}, true
	}
	return line{}, false
}

const kindsRead = "give intervals or power readings in text, a pcap or pcapng capture, or a .sigmf-meta, plain or with gzip"

func (l *lines) err() error {
	switch err := l.Err(); {
	case l.binary:
		return fmt.Errorf("line %d is not text; %s", l.number, kindsRead)
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("line %d is past the limit of %d KiB; %s", l.number+1, maxLineBytes>>10, kindsRead)
	default:
		return err
	}
}

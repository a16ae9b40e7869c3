package recording

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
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
	if startsWithDigit(text) || !commentMark.MatchString(text) || failedCell.MatchString(text) {
		return "", false
	}
	return strings.TrimLeft(text, "#%/` \t"), true
}

var (
	commentMark = regexp.MustCompile("^(#|%|//|```)")
	failedCell  = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#{3,}"?[,;\t])`) // a spreadsheet's, such as #DIV/0!
	openQuote   = regexp.MustCompile(`[,;\t]"([^"]|"")*$`)
)

// lines gives the lines of a text that have something in them.
type lines struct {
	*bufio.Scanner
	number   int
	binary   bool
	unclosed error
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
	for l.unclosed == nil && l.Scan() {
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
		return l.closeQuotes(line{l.number, string(raw)}), true
	}
	return line{}, false
}

// closeQuotes joins the lines of a row that has a line break in a quoted cell.
func (l *lines) closeQuotes(row line) line {
	if strings.Count(row.text, `"`)%2 == 0 || !startsWithDigit(strings.TrimPrefix(row.text, `"`)) || !openQuote.MatchString(row.text) {
		return row
	}
	for length := 0; length < maxLineBytes && l.Scan(); length += len(l.Bytes()) + 1 {
		if l.number++; bytes.Count(l.Bytes(), []byte(`"`))%2 == 1 {
			row.text += " " + l.Text() // the lines between are only that cell's text
			return row
		}
	}
	l.unclosed = row.blame(errors.New("a quotation mark is never closed"))
	return row
}

const kindsRead = "give intervals or power readings in text, a pcap or pcapng capture, or a .sigmf-meta, plain or with gzip"

func (l *lines) err() error {
	switch err := l.Err(); {
	case l.binary:
		return fmt.Errorf("line %d is not text; %s", l.number, kindsRead)
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("line %d is past the limit of %d KiB; %s", l.number+1, maxLineBytes>>10, kindsRead)
	default:
		return cmp.Or(err, l.unclosed)
	}
}

package status

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"
)

// Terminal controls. Wrapping is off so that a narrow window cannot push the top out of sight.
const (
	enterScreen = "\x1b[?1049h\x1b[?25l\x1b[?7l"
	leaveScreen = "\x1b[?7h\x1b[?25h\x1b[?1049l"
	cursorHome  = "\x1b[H"
	eraseBelow  = "\x1b[J"
)

// Width returns the columns of out, or 80 if it is not a terminal.
func Width(out io.Writer) int {
	if f, ok := out.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			return width
		}
	}
	return 80
}

// Screen shows a series of pages: in place on a terminal, and one after another elsewhere.
// It is safe for concurrent use.
type Screen struct {
	out      io.Writer
	terminal *os.File // nil if out is not one

	mu     sync.Mutex
	closed bool
}

// NewScreen takes over out, if it is a terminal, until Close.
func NewScreen(out io.Writer) *Screen {
	s := &Screen{out: out}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		s.terminal = f
		_, _ = io.WriteString(out, enterScreen) // Show reports a broken terminal
	}
	return s
}

// Show replaces the last page with text, whose lines each end in a newline.
func (s *Screen) Show(text string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return os.ErrClosed
	}
	if s.terminal == nil {
		_, err := fmt.Fprintln(s.out, text)
		return err
	}
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	if width, height, err := term.GetSize(int(s.terminal.Fd())); err == nil && width > 0 {
		lines = crop(lines, height)
		for i, line := range lines {
			lines[i] = clip(line, width)
		}
	}
	_, err := io.WriteString(s.out, cursorHome+eraseBelow+strings.Join(lines, "\n"))
	return err
}

// Close gives the terminal back as it was.
func (s *Screen) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	if s.terminal != nil {
		_, _ = io.WriteString(s.out, leaveScreen) // there is nowhere left to report to
	}
}

func crop(lines []string, height int) []string {
	if height < 2 || len(lines) <= height {
		return lines
	}
	hidden := len(lines) - (height - 1)
	return append(lines[:height-1], fmt.Sprintf("(%d more lines: name the radios to watch, as in 'slotgate status -w RADIO')", hidden))
}

// clip marks the cut. Left to the terminal, a line's last character would land in the
// last column, where it could pass for a digit of the figure that stands there.
func clip(line string, width int) string {
	if columns(line) <= width {
		return line
	}
	used := 0
	for i, r := range line {
		if used += columns(string(r)); used >= width {
			return line[:i] + "…"
		}
	}
	return line
}

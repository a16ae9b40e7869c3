package status

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/expect"
)

// onTerminal returns what use writes to a terminal of the given size.
func onTerminal(t *testing.T, width, height uint16, use func(*os.File)) string {
	t.Helper()
	outer, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	expect.NoError(t, err)
	defer outer.Close()
	fd := int(outer.Fd())
	expect.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	expect.NoError(t, unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Col: width, Row: height}))
	number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	expect.NoError(t, err)
	inner, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	expect.NoError(t, err)
	use(inner)
	expect.NoError(t, inner.Close())
	text, _ := io.ReadAll(outer) // ends in EIO
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestAPageIsCutToTheTerminalWhichIsThenRestored(t *testing.T) {
	t.Setenv("TERM", "xterm")
	got := onTerminal(t, 10, 4, func(terminal *os.File) {
		expect.Same(t, 10, Width(terminal))
		screen := NewScreen(terminal)
		expect.NoError(t, screen.Show("0123456789\nlate 123456\n無線無線無線\nhidden\nhidden\n"))
		screen.Close()
		if screen.Show("too late\n") == nil {
			t.Error("a closed screen took a page")
		}
	})
	expect.Same(t, enterScreen+cursorHome+eraseBelow+"0123456789\nlate 1234…\n無線無線…\n(2 more l…"+leaveScreen, got)
}

func TestElsewherePagesFollowEachOther(t *testing.T) {
	showTwo := func(out io.Writer) {
		expect.Same(t, 80, Width(out))
		screen := NewScreen(out)
		expect.NoError(t, screen.Show("one\n"))
		expect.NoError(t, screen.Show("two\n"))
		screen.Close()
	}
	var piped strings.Builder
	showTwo(&piped)
	expect.Same(t, "one\n\ntwo\n\n", piped.String())
	t.Setenv("TERM", "dumb")
	expect.Same(t, "one\n\ntwo\n\n", onTerminal(t, 0, 0, func(terminal *os.File) { showTwo(terminal) }))
}

package printable

import (
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`wlan0 "η" 無線 \n`:  `wlan0 "η" 無線 \n`,
		"a\nb\r\tc\x00":    `a\nb\r\tc\x00`,
		"\x1b[2J\x7f":      `\x1b[2J\x7f`,
		"\u009b2J":         `\u009b2J`, // an escape sequence in one character
		"a\u202eb\u2028":   `a\u202eb\u2028`,
		"caf\xe9 \xe7\x84": `caf\xe9 \xe7\x84`,
		"\ufffd":           "\ufffd",
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestClip(t *testing.T) {
	for limit, want := range map[int]string{0: "...", 1: "a...", 2: "a...", 3: "aη...", 4: "aηb", 5: "aηb"} {
		if got := Clip("aηb", limit); got != want {
			t.Errorf("at %d bytes got %q, want %q", limit, got, want)
		}
	}
}

func FuzzEscape(f *testing.F) {
	f.Add("η\x1b]0;title\a\xff\n", uint8(1))
	f.Fuzz(func(t *testing.T, text string, limit uint8) {
		escaped := Escape(text)
		if !utf8.ValidString(escaped) || strings.ContainsFunc(escaped, func(r rune) bool { return !strconv.IsPrint(r) }) {
			t.Errorf("%q does not print", escaped)
		}
		if again := Escape(escaped); again != escaped {
			t.Errorf("%q is escaped twice, to %q", escaped, again)
		}
		if clipped := Clip(escaped, int(limit)); !utf8.ValidString(clipped) || len(clipped) > int(limit)+len("...") {
			t.Errorf("at %d bytes got %q", limit, clipped)
		}
	})
}

func TestCount(t *testing.T) {
	got := []string{Count(0, "radio"), Count(uint64(1), "radio"), Count(2, "radio"), Count(1, "retry", "retries"), Count(3, "retry", "retries")}
	if want := "0 radios, 1 radio, 2 radios, 1 retry, 3 retries"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}

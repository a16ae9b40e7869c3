package configs

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var errEncoding = errors.New("it is not valid UTF-8; save the file as UTF-8")

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// decodeText returns a file as UTF-8 with Unix line ends. It does not guess at code pages:
// their bytes become U+FFFD, which is harmless in a comment and refused anywhere else.
func decodeText(data []byte) (string, error) {
	decoded, err := encodingOf(data).NewDecoder().Bytes(data)
	if err != nil {
		return "", err
	}
	text := strings.TrimSuffix(string(decoded), "\x1a") // DOS marks the end of a file
	if strings.Contains(text, "\x00") {
		return "", errors.New("not a text file: it holds NUL bytes")
	}
	// Files that were joined have a byte-order mark at each seam.
	return lineEnds.Replace(strings.ReplaceAll(text, "\uFEFF", "")), nil
}

// encodingOf goes by the byte-order mark, or else by the zeros around the first ASCII characters.
func encodingOf(data []byte) encoding.Encoding {
	var head [4]byte
	copy(head[:], data)
	zeros := bytes.IndexByte(data, 0)
	switch {
	case head == [4]byte{0xFF, 0xFE, 0, 0} && len(data) >= len(head):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == [4]byte{0, 0, 0xFE, 0xFF}:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[0] == 0xFF && head[1] == 0xFE, zeros == 1, zeros == 3:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[0] == 0xFE && head[1] == 0xFF, zeros == 0, zeros == 2:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return unicode.UTF8
	}
}

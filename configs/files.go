package configs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"slotgate/internal/base/printable"
)

const (
	maxFileSize = 1 << 20
	pipeWait    = 2 * time.Second
)

// readers gives the format of each ending. The main file is TOML if it has none of them.
var readers = map[string]func(*document) error{
	".toml": readTOML, ".conf": readTOML, ".yaml": readYAML, ".yml": readYAML, ".json": readJSON,
}

func readerFor(path string) func(*document) error {
	return readers[strings.ToLower(filepath.Ext(path))]
}

func parse(path string, data []byte) (*document, error) {
	text, err := decodeText(data)
	if err != nil {
		return nil, fileError(path, err)
	}
	read := readerFor(path)
	if read == nil {
		read = readTOML
	}
	d := newDocument(path, text)
	return d, read(d)
}

// readFile reads a regular file or a pipe, within limits on size and time.
func readFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if null, err := os.Stat(os.DevNull); err == nil && os.SameFile(info, null) {
		return nil, nil
	}
	isPipe := info.Mode().Type() == fs.ModeNamedPipe
	switch {
	case info.IsDir():
		return nil, errors.New("it is a directory; name a file")
	case !info.Mode().IsRegular() && !isPipe: // merely opening a device can act on it
		return nil, errors.New("it is a device or a socket; name a file")
	}
	data, err := readLimited(path)
	if err == nil && isPipe && len(data) == 0 { // which is what a reload would find
		return nil, errors.New("it is a pipe with nothing in it; name a file")
	}
	return data, err
}

func readLimited(path string) ([]byte, error) {
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	_ = f.SetReadDeadline(time.Now().Add(pipeWait)) // a regular file takes none, and needs none
	data, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, fmt.Errorf("it is a pipe that did not end within %v; name a file", pipeWait)
	case len(data) > maxFileSize:
		return nil, errors.New("it is larger than the limit of 1 MiB; is it the right file?")
	}
	return data, err
}

func fileError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", printable.Escape(path), err)
}

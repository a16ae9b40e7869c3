// Package trace writes CSV files with a row for each slot.
package trace

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"
)

// File is a trace. A nil one takes rows and keeps none.
type File struct {
	file    *os.File
	rows    *csv.Writer
	flushed time.Time
}

// Create starts a trace whose first column is "slot". It returns nil for an empty path.
func Create(path string, columns ...string) (*File, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--trace: %w", err)
	}
	f := &File{file: file, rows: csv.NewWriter(file)}
	_ = f.rows.Write(append([]string{"slot"}, columns...)) // Close reports errors
	return f, nil
}

// Add writes a row. Rows reach the file once a second.
func (f *File) Add(slot uint64, fields ...string) {
	if f == nil {
		return
	}
	_ = f.rows.Write(append([]string{strconv.FormatUint(slot, 10)}, fields...))
	if time.Since(f.flushed) > time.Second {
		f.rows.Flush()
		f.flushed = time.Now()
	}
}

// Close returns the first error of any write.
func (f *File) Close() error {
	if f == nil {
		return nil
	}
	f.rows.Flush()
	if err := errors.Join(f.rows.Error(), f.file.Close()); err != nil {
		return fmt.Errorf("--trace: %w", err)
	}
	return nil
}

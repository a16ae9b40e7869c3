package sweep

import (
	"fmt"
	"io"
	"strings"
)

// A Format is a way to write a Result.
type Format struct {
	Name   string
	Points int  // as many as read well
	Binary bool // not for a terminal
	Write  func(io.Writer, *Result) error
}

var formats = []Format{
	{Name: "table", Points: 20, Write: writeTable},
	{Name: "csv", Points: 20, Write: writeCSV},
	{Name: "json", Points: 20, Write: writeJSON},
	{Name: "svg", Points: 120, Write: writeSVG},
	{Name: "png", Points: 120, Write: writePNG, Binary: true},
}

// FormatNames lists the formats.
func FormatNames() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

// FindFormat returns the format with this name, in any letter case.
func FindFormat(name string) (Format, error) {
	for _, f := range formats {
		if strings.EqualFold(f.Name, name) {
			return f, nil
		}
	}
	return Format{}, fmt.Errorf("%q is not a format; give --format with one of %s", name, strings.Join(FormatNames(), ", "))
}

package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slotgate/internal/base/printable"
)

// expected replaces the words of Go's parsers, by the flag's type.
var expected = map[string]string{
	"bool":     "true or false",
	"duration": "a time with its unit, such as 10s, 1ms or 100us",
	"float64":  "a number, such as 0.5",
	"int":      "a whole number, such as 10",
	"intSlice": "whole numbers with commas between, such as 2,3,5",
	"uint64":   "a whole number from 0 up, such as 1000",
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if invalid, is := errors.AsType[*pflag.InvalidValueError](err); is {
		if kind := expected[invalid.GetFlag().Value.Type()]; kind != "" {
			return fmt.Errorf("--%s is %q; give %s", invalid.GetFlag().Name, invalid.GetValue(), kind)
		}
	}
	return fmt.Errorf("%s; see '%s --help'", printable.Escape(err.Error()), cmd.CommandPath())
}

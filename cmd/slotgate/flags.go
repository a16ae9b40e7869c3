package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slotgate/configs"
	"slotgate/internal/base/printable"
)

// addConfigFlag adds --config. The result gives the file to load: "" for the
// defaults, when the flag is not given and the installed file does not exist.
func addConfigFlag(cmd *cobra.Command) func() string {
	file := cmd.Flags().StringP("config", "c", configs.DefaultFile, "the configuration `file`: TOML, or YAML or JSON by its extension")
	return func() string {
		if _, err := os.Stat(*file); errors.Is(err, fs.ErrNotExist) && !cmd.Flags().Changed("config") {
			return ""
		}
		return *file
	}
}

// printJSON writes the one object that --json asks for.
func printJSON(cmd *cobra.Command, value any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// A probabilityFlag takes 0.02 or 2%, as the config file does.
type probabilityFlag float64

func (p *probabilityFlag) Set(text string) error {
	number, percent := strings.CutSuffix(text, "%")
	if percent {
		number += "e-2" // dividing would round a second time
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return errors.New("use a number such as 0.02 or 2%")
	}
	*p = probabilityFlag(value)
	return nil
}

func (p *probabilityFlag) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (*probabilityFlag) Type() string { return "probability" }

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

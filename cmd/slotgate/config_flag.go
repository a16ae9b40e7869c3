package main

import (
	"errors"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"slotgate/configs"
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

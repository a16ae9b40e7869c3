// Package manual writes the man pages and shell completions that are installed with slotgate.
package manual

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A Describer names a flag's value and gives its meaning, as --help does.
type Describer func(*pflag.Flag) (value, meaning string)

// Write fills dir with a section 1 page for each command, slotgate.toml.5, and the files bash, zsh and fish.
func Write(root *cobra.Command, dir, version string, describe Describer) error {
	config, err := configPage()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, p := range append(commandPages(root, describe), config) {
		if err := p.write(dir, version); err != nil {
			return err
		}
	}
	return errors.Join(
		root.GenBashCompletionFileV2(filepath.Join(dir, "bash"), true),
		root.GenZshCompletionFile(filepath.Join(dir, "zsh")),
		root.GenFishCompletionFile(filepath.Join(dir, "fish"), true),
	)
}

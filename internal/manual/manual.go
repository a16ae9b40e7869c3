// Package manual writes the man pages and shell completions that are installed with slotgate.
package manual

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// Write fills dir with a section 1 page for each command, slotgate.toml.5, and
// the files bash, zsh and fish. It rewrites the commands' help on the way.
func Write(root *cobra.Command, dir, version string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	source := "slotgate " + version
	prepare(root)
	root.Long += overview(root)
	return errors.Join(
		doc.GenManTree(root, &doc.GenManHeader{Source: source, Manual: "slotgate manual"}, dir),
		writeConfigPage(filepath.Join(dir, "slotgate.toml.5"), source),
		root.GenBashCompletionFileV2(filepath.Join(dir, "bash"), true),
		root.GenZshCompletionFile(filepath.Join(dir, "zsh")),
		root.GenFishCompletionFile(filepath.Join(dir, "fish"), true),
	)
}

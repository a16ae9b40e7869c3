package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"slotgate/internal/base/printable"
	"slotgate/internal/ops/status"
)

func init() { subcommands = append(subcommands, newReloadCommand) }

// reloadWait is under the 90 s that systemd gives ExecReload by default.
const reloadWait = time.Minute

func newReloadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reload",
		Short: "Have the running daemon read its configuration again",
		Long: `Send the daemon SIGHUP and wait for the result. If the daemon refuses its
configuration, it keeps the old settings and this command fails with the reason.
"systemctl reload slotgate" runs it. It needs root or the daemon's own user.`,
		Args: cobra.NoArgs,
	}
	runtimeDir := addRuntimeDirFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, cancel := context.WithTimeout(cmd.Context(), reloadWait)
		defer cancel()
		s, err := status.Reload(ctx, *runtimeDir)
		if err != nil {
			return err
		}
		result := strings.TrimSpace("reloaded " + s.ConfigFile)
		if keys := s.Reloads.NeedsRestart; len(keys) > 0 {
			result += "; restart the daemon to apply " + strings.Join(keys, ", ")
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), printable.Escape(result))
		return err
	}
	return cmd
}

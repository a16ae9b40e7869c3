package main

import (
	"cmp"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/daemon"
)

func init() { subcommands = append(subcommands, newRunCommand) }

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon",
		Long: `Run the daemon in the foreground, and gate every radio that attaches.

SIGHUP, or "slotgate reload", reads the configuration again; a bad file changes
nothing. SIGTERM stops the daemon, and the radios fall silent.`,
		Example: `  slotgate run --config /etc/slotgate/slotgate.toml
  slotgate run --runtime-dir /tmp/sg --state-dir /tmp/sg    # without root`,
		Args: cobra.NoArgs,
	}
	configFile := addConfigFlag(cmd)
	flags := cmd.Flags()
	runtimeDir := flags.String("runtime-dir", "", "the `directory` where drivers find the daemon; replaces runtime_dir")
	stateDir := flags.String("state-dir", "", "the `directory` for what is learned; replaces state_dir")
	noKernel := flags.Bool("no-kernel", false, "leave in-kernel drivers to another daemon")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		reload := make(chan os.Signal, 1)
		signal.Notify(reload, syscall.SIGHUP)
		// A log reader that goes away must not take the radios with it.
		signal.Ignore(syscall.SIGPIPE)
		file := configFile()
		load := func() (configs.Config, error) {
			config, err := configs.Load(file)
			config.RuntimeDir, config.StateDir = cmp.Or(*runtimeDir, config.RuntimeDir), cmp.Or(*stateDir, config.StateDir)
			return config, err
		}
		return daemon.Run(cmd.Context(), daemon.Options{Load: load, ConfigFile: file, Reload: reload, NoKernel: *noKernel})
	}
	return cmd
}

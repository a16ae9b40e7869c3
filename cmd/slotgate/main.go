// Command slotgate lets radios borrow a licensed channel without harming its owner.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// subcommands is filled by the file that defines each command.
var subcommands []func() *cobra.Command

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A later signal ends a command that is slow to wind down. timeout(1) sends two at once.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	if err := newRootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "slotgate:", err)
		os.Exit(1)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "slotgate",
		Short: "Share a licensed channel without harming its owner",
		Long: `slotgate tells secondary radios in which slots they may transmit, so that they
use the gaps in a licensed channel and keep its owner's collision probability
under a limit. "slotgate demo" shows it at work, with no radio and no root.`,
		Version:       longVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.Flags().Bool("version", false, "print the version")
	alignHelp(root)
	root.SetFlagErrorFunc(explainFlagError)
	for _, newCommand := range subcommands {
		root.AddCommand(newCommand())
	}
	return root
}

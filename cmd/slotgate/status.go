package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"slotgate/internal/base/printable"
	"slotgate/internal/ops/status"
)

func init() { subcommands = append(subcommands, newStatusCommand) }

const (
	minWatchInterval = 100 * time.Millisecond
	// overdue is how late an update may be before a watch takes the old figures away.
	overdue = time.Second
)

var errOverdue = errors.New("the daemon is slow to answer")

type statusCommand struct {
	runtimeDir *string
	radios     []string
	check      bool
	json       bool
	watch      bool
	interval   time.Duration
}

func newStatusCommand() *cobra.Command {
	var c statusCommand
	cmd := &cobra.Command{
		Use:   "status [RADIO...]",
		Short: "Show whether the primary is protected, and what the radios are doing",
		Long: `Show each radio's verdict, the evidence for it, its policy and its latest slots.
Many radios get a line each; name some to see them in full. Any local user may
run it.

With --check the exit code is 0 if all is well, 1 for learning, 2 for
over_limit, deaf or stale, and 3 with no daemon or no radio.`,
		Example: `  slotgate status
  slotgate status --watch wlan0
  slotgate status --check wlan0
  slotgate status --json | jq '.radios[].verdict'`,
		RunE: c.run,
	}
	c.runtimeDir = addRuntimeDirFlag(cmd)
	cmd.SetFlagErrorFunc(checkFlagError)
	cmd.ValidArgsFunction = completeRadios(c.runtimeDir)
	cmd.Flags().BoolVar(&c.check, "check", false, "print one line, and exit as a Nagios plugin does")
	cmd.Flags().BoolVar(&c.json, "json", false, "print one JSON object; with --watch, one to a line")
	cmd.Flags().BoolVarP(&c.watch, "watch", "w", false, "keep the status up to date until interrupted")
	cmd.Flags().DurationVar(&c.interval, "interval", time.Second, "the time between updates with --watch")
	return cmd
}

func (c *statusCommand) run(cmd *cobra.Command, radios []string) error {
	c.radios = radios
	if c.check {
		severity, text := c.runCheck(cmd)
		endCheck(cmd, severity, text)
	}
	if c.interval < minWatchInterval {
		return fmt.Errorf("--interval is %v; use %v or more", c.interval, minWatchInterval)
	}
	s, err := c.fetch(cmd.Context())
	switch {
	case err != nil:
		return err
	case c.watch && c.json:
		return c.streamJSON(cmd)
	case c.watch:
		return c.showLive(cmd)
	case c.json:
		return printJSON(cmd, s)
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), c.render(cmd, s))
	return err
}

func (c *statusCommand) runCheck(cmd *cobra.Command) (status.Severity, string) {
	if c.json || c.watch {
		return status.Unknown, "--check prints one line, so leave out --json and --watch"
	}
	s, err := c.fetch(cmd.Context())
	if err != nil {
		return status.Unknown, err.Error()
	}
	return status.Check(s.Radios)
}

// checkFlagError keeps a mistyped check from exiting with 1, which a monitor would read as "learning".
func checkFlagError(cmd *cobra.Command, err error) error {
	err = cmd.Parent().FlagErrorFunc()(cmd, err)
	if slices.Contains(os.Args, "--check") {
		endCheck(cmd, status.Unknown, err.Error())
	}
	return err
}

func endCheck(cmd *cobra.Command, severity status.Severity, text string) {
	// Nagios would take what follows a bar for performance data.
	fmt.Fprintf(cmd.OutOrStdout(), "SLOTGATE %s: %s\n", severity, strings.ReplaceAll(printable.Escape(text), "|", `\x7c`))
	os.Exit(int(severity))
}

func (c *statusCommand) fetch(ctx context.Context) (status.Snapshot, error) {
	s, err := status.Fetch(ctx, *c.runtimeDir)
	if err != nil || len(c.radios) == 0 {
		return s, err
	}
	s.Radios = slices.DeleteFunc(s.Radios, func(r status.Radio) bool { return !slices.Contains(c.radios, r.Name) })
	for _, name := range c.radios {
		if !slices.ContainsFunc(s.Radios, func(r status.Radio) bool { return r.Name == name }) {
			return s, status.NotAttached(name)
		}
	}
	return s, nil
}

func (c *statusCommand) render(cmd *cobra.Command, s status.Snapshot) string {
	return status.Render(s, time.Now(), status.Width(cmd.OutOrStdout()), len(c.radios) > 0)
}

func (c *statusCommand) streamJSON(cmd *cobra.Command) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	return c.repeat(cmd.Context(), func(s status.Snapshot, err error) error {
		if err != nil {
			cmd.PrintErrln("slotgate:", err)
			return nil
		}
		return encoder.Encode(s)
	})
}

func (c *statusCommand) showLive(cmd *cobra.Command) error {
	screen := status.NewScreen(cmd.OutOrStdout())
	defer screen.Close()
	showError := func(err error) error { return screen.Show(status.RenderError(err, status.Width(cmd.OutOrStdout()))) }
	stale := time.AfterFunc(c.interval+overdue, func() { _ = showError(errOverdue) })
	defer stale.Stop()
	return c.repeat(cmd.Context(), func(s status.Snapshot, err error) error {
		if err != nil {
			stale.Stop()
			return showError(err)
		}
		stale.Reset(c.interval + overdue)
		return screen.Show(c.render(cmd, s))
	})
}

// repeat hands errors to show as well, so that a watch outlasts a restart of the daemon.
func (c *statusCommand) repeat(ctx context.Context, show func(status.Snapshot, error) error) error {
	ticker := time.NewTicker(c.interval)
	defer ticker.Stop()
	for {
		s, err := c.fetch(ctx)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		if err := show(s, err); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

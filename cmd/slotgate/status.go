package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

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
	json       bool
	watch      bool
	interval   time.Duration
}

func newStatusCommand() *cobra.Command {
	var c statusCommand
	cmd := &cobra.Command{
		Use:   "status [RADIO...]",
		Short: "Show what the running daemon and its radios are doing",
		Long: `Show each radio's policy, its predicted and observed rates, its late grants and
its latest slots. Many radios get a line each; name some to see them in full.
Any local user may run it.`,
		Example: `  slotgate status
  slotgate status --watch wlan0
  slotgate status --json | jq '.radios[].live_p_c'`,
		ValidArgsFunction: c.completeRadios,
		RunE:              c.run,
	}
	c.runtimeDir = addRuntimeDirFlag(cmd)
	cmd.Flags().BoolVar(&c.json, "json", false, "print one JSON object; with --watch, one to a line")
	cmd.Flags().BoolVarP(&c.watch, "watch", "w", false, "keep the status up to date until interrupted")
	cmd.Flags().DurationVar(&c.interval, "interval", time.Second, "the time between updates with --watch")
	return cmd
}

func (c *statusCommand) run(cmd *cobra.Command, radios []string) error {
	c.radios = radios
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

func (c *statusCommand) fetch(ctx context.Context) (status.Snapshot, error) {
	s, err := status.Fetch(ctx, *c.runtimeDir)
	if err != nil || len(c.radios) == 0 {
		return s, err
	}
	s.Radios = slices.DeleteFunc(s.Radios, func(r status.Radio) bool { return !slices.Contains(c.radios, r.Name) })
	for _, name := range c.radios {
		if !slices.ContainsFunc(s.Radios, func(r status.Radio) bool { return r.Name == name }) {
			return s, fmt.Errorf("no radio named %q is attached; 'slotgate status' lists those that are", name)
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

func (c *statusCommand) completeRadios(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
	s, _ := status.Fetch(cmd.Context(), *c.runtimeDir) // no daemon, no names
	names := make([]string, len(s.Radios))
	for i, r := range s.Radios {
		names[i] = r.Name
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

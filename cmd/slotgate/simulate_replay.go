package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"slotgate/configs"
	"slotgate/internal/base/printable"
	"slotgate/internal/lab/figure"
	"slotgate/internal/lab/recording"
	"slotgate/internal/lab/replay"
	"slotgate/internal/lab/sim"
)

// replayLookahead is short, since a forecast for the later slots of a grant is an old one.
const replayLookahead = 8

var plotWriters = map[string]func(figure.Figure, io.Writer) error{".svg": figure.Figure.WriteSVG, ".png": figure.Figure.WritePNG}

// replay plays a recording, and beside that plays it with no forecast if the users may make one.
func (s *simulation) replay(cmd *cobra.Command, played *recording.Recording, asJSON bool) error {
	report := replay.Report{Recording: played, Users: s.truth.Users, Eta: s.truth.Eta, Runs: []replay.Run{{Name: "paper's protocol"}}}
	all := []sim.Config{s.config}
	if told := s.config.Settings[0]; !told.NoForecast && !told.Fixed && told.TPac == configs.Auto && s.config.Drivers[0].CommonSlots {
		all, report.Runs = []sim.Config{withoutForecast(s.config), s.config}, append(report.Runs, replay.Run{Name: "forecast"})
	}
	bar := newProgressBar(cmd.ErrOrStderr(), "simulating")
	results, err := s.playAll(cmd.Context(), all, report.Runs, bar.show)
	if bar.clear(); err != nil {
		return err
	}
	if asJSON {
		output := simulated{Result: results[len(results)-1], Seed: s.seed, Recording: new(played.Counts())}
		if len(results) > 1 {
			output.WithoutForecast = &results[0]
		}
		err = printJSON(cmd, output)
	} else {
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s played %s, %s, with a look-ahead of %d.\n\n%s",
			played.Describe(), printable.Count(s.truth.Users, "user"), replay.Played(played, s.slots), s.describeStart(), s.config.Lookahead, report.Table())
	}
	if err != nil || s.plot == "" {
		return err
	}
	return writePlot(s.plot, report.Figure())
}

func (s *simulation) describeStart() string {
	if s.warmup > 0 {
		return "after a warm-up"
	}
	return "from a cold start"
}

func withoutForecast(c sim.Config) sim.Config {
	c.Settings = slices.Clone(c.Settings)
	for i := range c.Settings {
		c.Settings[i].NoForecast = true
	}
	return c
}

// playAll fills in runs. The last is the slowest, so the progress shown is its own.
func (s *simulation) playAll(ctx context.Context, all []sim.Config, runs []replay.Run, progress func(float64)) ([]sim.Result, error) {
	results := make([]sim.Result, len(all))
	var group errgroup.Group
	for i, config := range all {
		runs[i].Series = replay.NewSeries(s.warmup, s.slots)
		config.OnSlot = runs[i].Series.Add
		show := progress
		if i < len(all)-1 {
			show = func(float64) {}
		}
		group.Go(func() (err error) {
			results[i], err = s.play(ctx, config, show)
			runs[i].Result = results[i].Result
			return err
		})
	}
	return results, group.Wait()
}

// checkPlot finds what it can before a long run.
func checkPlot(path string) error {
	if plotWriters[strings.ToLower(filepath.Ext(path))] == nil {
		return fmt.Errorf("--plot is %q; give a file that ends in .svg or .png", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("--plot names the directory %s, which is not there; make it first", printable.Escape(filepath.Dir(path)))
	}
	return nil
}

func writePlot(path string, f figure.Figure) error {
	var picture bytes.Buffer
	if err := plotWriters[strings.ToLower(filepath.Ext(path))](f, &picture); err != nil {
		return err
	}
	return os.WriteFile(path, picture.Bytes(), 0o666)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
	"slotgate/internal/lab/sweep"
	"slotgate/policy"
)

func init() { subcommands = append(subcommands, newSimulateCommand) }

const (
	maxSimulatedSlots uint64 = 1_000_000_000_000
	// progressAfter spares short runs a progress bar.
	progressAfter = time.Second
)

// simulation is what the flags of simulate ask for.
type simulation struct {
	slots, warmup, seed uint64

	truth     configs.Settings
	config    sim.Config
	predicted *policy.Metrics // nil with no primary
}

func newSimulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Measure the protocol on a simulated channel",
		Long: `simulate runs the daemon's own memory, estimators and grants on a simulated
clock, and measures what they achieve, with 95% confidence intervals. A seed
replays a run exactly. --users, --t-pac and --t-int are the truth, and the users
are told it unless --estimate hides it.`,
		Example: `  slotgate simulate --users 25 --eta 0.01
  slotgate simulate --estimate all --initial-estimate 2,10,50 --warmup 200000
  slotgate simulate --primary heavy-tailed --miss 0.01 --json`,
		Args: cobra.NoArgs,
	}
	var s simulation
	problem, air, estimate := addProblemFlags(cmd), addChannelFlags(cmd), addEstimateFlags(cmd)
	cmd.Flags().Uint64Var(&s.slots, "slots", 1_000_000, "`slots` to measure")
	cmd.Flags().Uint64Var(&s.warmup, "warmup", 0, "`slots` to run first, which are not counted")
	cmd.Flags().Uint64Var(&s.seed, "seed", 1, "`seed` of every random draw")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := s.prepare(problem, air, estimate); err != nil {
			return err
		}
		result, err := s.run(cmd.Context(), cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		if problem.json {
			return printJSON(cmd, struct {
				sim.Result
				Predicted *channel.Metrics `json:"predicted"`
				Seed      uint64           `json:"seed"`
			}{result, (*channel.Metrics)(s.predicted), s.seed})
		}
		_, err = io.WriteString(cmd.OutOrStdout(), s.summary(result))
		return err
	}
	return cmd
}

func (s *simulation) prepare(problem *problemFlags, air *channelFlags, estimate *estimateFlags) (err error) {
	if s.slots < 1 || s.slots > maxSimulatedSlots {
		return fmt.Errorf("--slots is %d; give 1 to %d", s.slots, maxSimulatedSlots)
	}
	if s.warmup > maxSimulatedSlots {
		return fmt.Errorf("--warmup is %d; give 0 to %d", s.warmup, maxSimulatedSlots)
	}
	if s.truth, err = problem.settings(); err != nil {
		return err
	}
	if s.config.Channel, err = air.config(s.truth, s.seed); err != nil {
		return err
	}
	if s.config.Settings, err = estimate.settings(s.truth, s.config.Channel); err != nil {
		return err
	}
	s.truth.Miss = s.config.Channel.Faults.Miss
	_, best, err := s.truth.Predict()
	if s.config.Channel.Traffic.Pattern != channel.Absent {
		s.predicted = &best.Metrics
	}
	return err
}

func (s *simulation) run(ctx context.Context, diagnostics io.Writer) (sim.Result, error) {
	run, err := sim.New(s.config)
	if err != nil {
		return sim.Result{}, err
	}
	total := s.warmup + s.slots
	bar, began := newProgressBar(diagnostics, total), time.Now()
	defer func() { _ = bar.Clear() }()
	// About a tenth of a second's work. It must not depend on the clock, or seeds would not replay.
	stride := uint64(max(2_000_000/s.config.Channel.Radios()/sim.BatchSlots, 1)) * sim.BatchSlots
	for done := uint64(0); done < total; {
		step := min(stride, total-done)
		if done < s.warmup {
			step = min(step, s.warmup-done)
		}
		if err := run.Run(ctx, step); errors.Is(err, context.Canceled) {
			return sim.Result{}, fmt.Errorf("interrupted after %d of %d slots", done, total)
		} else if err != nil {
			return sim.Result{}, err
		}
		if done += step; done == s.warmup {
			run.Channel.ResetTally()
		}
		if time.Since(began) > progressAfter {
			_ = bar.Set64(int64(done))
		}
	}
	return run.Result(), nil
}

// newProgressBar returns a bar that draws nothing unless out is a terminal.
func newProgressBar(out io.Writer, slots uint64) *progressbar.ProgressBar {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		out = io.Discard
	}
	return progressbar.NewOptions64(int64(slots), progressbar.OptionSetWriter(out), progressbar.OptionSetDescription("simulating"),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())
}

func (s *simulation) summary(r sim.Result) string {
	problem := problemOf(s.truth)
	text := fmt.Sprintf("%s; %s\n\n%s", sweep.Describe(problem), sweep.DescribeLimit(problem), r.Table(s.predicted))
	if len(r.NHat) > 0 {
		text += fmt.Sprintf("The users ended at q = %.4g, r = %.4g.\n", r.Q, r.R)
		text += describeEstimates(s.config.Settings[0], r)
	}
	if r.Pc-r.CI95.Pc > s.truth.Eta {
		text += "P_c is above η.\n"
	}
	if s.predicted != nil && !s.config.Channel.Modelled() {
		text += "The prediction is for N users that always have a packet and a geometric primary, with no fault but misses.\n"
	}
	return text
}

func describeEstimates(told configs.Settings, r sim.Result) (text string) {
	if told.Users == configs.Auto {
		text += fmt.Sprintf("They estimated N̂ at %d to %d.\n", slices.Min(r.NHat), slices.Max(r.NHat))
	}
	if told.TPac == configs.Auto {
		text += fmt.Sprintf("They planned for T_pac of %.0f to %.0f and T_int of %.0f to %.0f.\n",
			slices.Min(r.TPacHat), slices.Max(r.TPacHat), slices.Min(r.TIntHat), slices.Max(r.TIntHat))
	}
	if r.Tightened > 0 {
		text += fmt.Sprintf("%d of them had tightened their policy, as P_c would pass η.\n", r.Tightened)
	}
	return text
}

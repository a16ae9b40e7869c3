package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
	"slotgate/internal/lab/sim"
	"slotgate/internal/lab/sweep"
	"slotgate/nlbridge"
	"slotgate/policy"
)

func init() { subcommands = append(subcommands, newSimulateCommand) }

const maxSimulatedSlots uint64 = 1_000_000_000_000

// simulation is what the flags of simulate ask for.
type simulation struct {
	slots, warmup, seed uint64
	plot                string

	truth     configs.Settings
	config    sim.Config
	predicted *policy.Metrics // nil with no primary
}

// simulated is what --json prints.
type simulated struct {
	sim.Result
	Predicted       *channel.Metrics  `json:"predicted"`
	Seed            uint64            `json:"seed"`
	Recording       *recording.Counts `json:"recording,omitempty"`
	WithoutForecast *sim.Result       `json:"without_forecast,omitempty"`
}

func newSimulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Measure the protocol on a simulated channel",
		Long: `simulate runs the daemon's own memory, estimators and grants on a simulated
clock, and measures what they achieve, with 95% confidence intervals. A seed
replays a run exactly. --users, --t-pac and --t-int are the truth, and the users
are told it unless --estimate hides it.

With --recording, the primary is a real one, and the users estimate everything.
The report says what they would get on that channel, and what it would cost its
owner, with the paper's protocol and with the forecast.`,
		Example: `  slotgate simulate --users 25 --eta 0.01
  slotgate simulate --estimate all --initial-estimate 2,10,50 --warmup 200000
  slotgate simulate --primary heavy-tailed --miss 0.01 --json
  slotgate simulate --recording capture.pcapng --slot 500us --plot channel.svg`,
		Args: cobra.NoArgs,
	}
	var s simulation
	problem, air, estimate := addProblemFlags(cmd), addChannelFlags(cmd), addEstimateFlags(cmd)
	cmd.Flags().Uint64Var(&s.slots, "slots", 1_000_000, "`slots` to measure; a recording plays once unless this is given")
	cmd.Flags().Uint64Var(&s.warmup, "warmup", 0, "`slots` to run first, which are not counted")
	cmd.Flags().Uint64Var(&s.seed, "seed", 1, "`seed` of every random draw")

	cmd.Flags().IntVar(&s.config.Lookahead, "lookahead", 0, "`slots` that each grant covers; 0 picks 32, or 8 with --recording")
	cmd.Flags().StringVar(&s.plot, "plot", "", "draw a recording's occupancy, P_c and throughput over time in this .svg or .png `file`")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := s.check(cmd.Flags().Changed("plot")); err != nil {
			return err
		}
		if err := air.replay.load(cmd, &problem.values); err != nil {
			return err
		}
		if err := s.prepare(problem, air, estimate); err != nil {
			return err
		}
		if played := air.replay.loaded; played != nil {
			return s.replay(cmd, played, problem.json)
		}
		return s.run(cmd, problem.json)
	}
	return cmd
}

func (s *simulation) check(plots bool) error {
	if s.slots < 1 || s.slots > maxSimulatedSlots {
		return fmt.Errorf("--slots is %d; give 1 to %d", s.slots, maxSimulatedSlots)
	}
	if s.warmup > maxSimulatedSlots {
		return fmt.Errorf("--warmup is %d; give 0 to %d", s.warmup, maxSimulatedSlots)
	}
	if s.config.Lookahead < 0 || s.config.Lookahead > nlbridge.MaxLookahead {
		return fmt.Errorf("--lookahead is %d; give 1 to %d", s.config.Lookahead, nlbridge.MaxLookahead)
	}
	if plots {
		return checkPlot(s.plot)
	}
	return nil
}

func (s *simulation) prepare(problem *problemFlags, air *channelFlags, estimate *estimateFlags) (err error) {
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
	s.config.Drivers = []sim.Driver{{CommonSlots: air.commonSlots, Sources: true}}
	if played := air.replay.loaded; played != nil {
		if s.config.Lookahead = cmp.Or(s.config.Lookahead, replayLookahead); !problem.changed("slots") {
			s.slots = played.Counts().Slots
		}
		return nil // the model is not of this primary
	}
	_, best, err := s.truth.Predict()
	if s.config.Channel.Traffic.Pattern != channel.Absent {
		s.predicted = &best.Metrics
	}
	return err
}

func (s *simulation) run(cmd *cobra.Command, asJSON bool) error {
	bar := newProgressBar(cmd.ErrOrStderr(), "simulating")
	result, err := s.play(cmd.Context(), s.config, bar.show)
	if bar.clear(); err != nil {
		return err
	}
	if asJSON {
		return printJSON(cmd, simulated{Result: result, Predicted: (*channel.Metrics)(s.predicted), Seed: s.seed})
	}
	_, err = io.WriteString(cmd.OutOrStdout(), s.summary(result))
	return err
}

func (s *simulation) play(ctx context.Context, config sim.Config, progress func(done float64)) (sim.Result, error) {
	run, err := sim.New(config)
	if err != nil {
		return sim.Result{}, err
	}
	total, batch := s.warmup+s.slots, cmp.Or(config.Lookahead, sim.BatchSlots)
	// About a tenth of a second's work. It must not depend on the clock, or seeds would not replay.
	stride := uint64(max(2_000_000/config.Channel.Radios()/batch, 1) * batch)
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
		progress(float64(done) / float64(total))
	}
	return run.Result(), nil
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
		text += fmt.Sprintf("%d of them had tightened the policy, as P_c would pass η.\n", r.Tightened)
	}
	return text
}

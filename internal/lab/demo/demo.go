// Package demo runs a private daemon against the emulator, and shows the channel as it goes.
package demo

import (
	"context"
	"log/slog"
	"math"

	"slotgate/configs"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/ops/status"
	"slotgate/policy"
)

// Config describes one demo.
type Config struct {
	Emulator emulator.Config    // its RuntimeDir is set by the demo
	Told     []configs.Settings // what the daemon is told of each radio
	Best     policy.Solution    // for the true channel
	Eta      float64
}

// Result is measured at the top level, beside what the model predicts.
type Result struct {
	Q float64 `json:"q"` // the mean over the radios, at the end
	R float64 `json:"r"`
	emulator.Result
	NHat      []float64      `json:"n_hat"`
	Predicted status.Metrics `json:"predicted"`
}

// Run plays the demo until its duration has passed or ctx ends, and leaves nothing behind.
func Run(ctx context.Context, config Config, view View) (Result, error) {
	daemon, err := startDaemon(ctx, config.forDaemon())
	if err != nil {
		return Result{}, err
	}
	defer daemon.stop()
	config.Emulator.RuntimeDir = daemon.dir
	channel, err := emulator.New(config.Emulator)
	if err != nil {
		return Result{}, err
	}
	defer channel.Close()

	playing, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(daemon.alive, stop)()
	view.Begin(config)
	err = channel.Watch(playing, view.Interval(), view.Show)
	view.End()
	if err != nil {
		return Result{}, err
	}
	snapshot, err := status.Fetch(context.WithoutCancel(ctx), daemon.dir)
	if daemon.alive.Err() != nil {
		return Result{}, daemon.death()
	}
	return config.result(channel.Result(), snapshot), err
}

func (c Config) forDaemon() configs.Config {
	config := configs.Default()
	config.Settings, config.Radios = c.Told[0], map[string]configs.Settings{}
	config.Group, config.LogLevel = "", slog.LevelError
	for i, settings := range c.Told {
		if settings != config.Settings {
			config.Radios[c.Emulator.RadioName(i)] = settings
		}
	}
	return config
}

func (c Config) result(measured emulator.Result, snapshot status.Snapshot) Result {
	result := Result{Result: measured, Predicted: status.Metrics(c.Best.Metrics), NHat: []float64{}}
	radios := map[string]status.Radio{}
	for _, radio := range snapshot.Radios {
		radios[radio.Name] = radio
	}
	for i := range c.Told {
		if radio := radios[c.Emulator.RadioName(i)]; radio.Policy != nil {
			result.NHat = append(result.NHat, math.Round(float64(radio.NHat.Value)))
			// A running mean, which is exact when all radios agree.
			result.Q += (radio.Policy.Q - result.Q) / float64(len(result.NHat))
			result.R += (radio.Policy.R - result.R) / float64(len(result.NHat))
		}
	}
	return result
}

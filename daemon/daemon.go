// Package daemon joins the parts of slotgate: it serves each attached radio as
// one secondary user, recomputes policies away from the slot path, and tells
// systemd, the journal and the operator how things stand.
package daemon

import (
	"context"
	"log/slog"
	"os"
	"sync"
	"time"

	"slotgate/configs"
	"slotgate/internal/base/events"
	"slotgate/internal/base/version"
	"slotgate/internal/ops/status"
	"slotgate/nlbridge"
	"slotgate/systemd"
)

// Options say how to run a daemon. Only Load is required.
type Options struct {
	// Load reads the configuration, at the start and for every reload.
	Load       func() (configs.Config, error)
	ConfigFile string           // what Load reads, for display
	Reload     <-chan os.Signal // each value asks for a reload
	NoKernel   bool             // leave in-kernel drivers to another daemon
	Stderr     *os.File         // where the log goes; nil for os.Stderr
}

type daemon struct {
	options  Options
	started  time.Time
	logLevel slog.LevelVar
	logSink  *systemd.LogHandler
	log      *slog.Logger
	registry *registry
	server   *nlbridge.Server
	metrics  metricsEndpoint

	mu      sync.Mutex
	reloads status.Reloads
}

// Run serves radios until ctx ends. It returns an error if it cannot start, or if the slot path fails.
func Run(ctx context.Context, options Options) error {
	config, err := options.Load()
	if err != nil {
		return err
	}
	d := newDaemon(options, config)
	defer func() { _ = d.logSink.Close() }()

	d.server, err = nlbridge.Listen(nlbridge.ServerConfig{
		RuntimeDir: config.RuntimeDir, Group: config.Group, Kernel: !options.NoKernel, Log: d.log,
	}, d.registry)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	var slotPath sync.WaitGroup
	var slotPathErr error
	slotPath.Go(func() {
		slotPathErr = d.server.Serve(ctx)
		stop(slotPathErr)
	})

	err = d.serve(ctx, config)
	stop(err)
	slotPath.Wait()
	if err != nil {
		return err
	}
	d.registry.store.save()
	events.Stopped.Log(d.log, "stopped; every radio falls silent")
	return slotPathErr
}

func newDaemon(options Options, config configs.Config) *daemon {
	if options.Stderr == nil {
		options.Stderr = os.Stderr
	}
	d := &daemon{options: options, started: time.Now()}
	d.logLevel.Set(config.LogLevel)
	d.logSink = systemd.NewLogHandler(options.Stderr, &d.logLevel)
	d.log = slog.New(d.logSink)
	d.registry = newRegistry(config, d.log)
	d.metrics.snapshot = d.snapshot
	return d
}

// serve runs everything but the slot path, until ctx ends.
func (d *daemon) serve(ctx context.Context, config configs.Config) error {
	if err := d.metrics.moveTo(config.MetricsListen); err != nil {
		return err
	}
	defer d.metrics.close()
	unforward, err := status.Forward(status.ServiceDir(), config.RuntimeDir)
	if err != nil {
		events.ConfigWarning.Log(d.log, "commands such as 'slotgate reload' will need --runtime-dir: "+err.Error())
	}
	defer unforward()
	controlServer, err := status.ListenControl(config.RuntimeDir, d.registry)
	if err != nil {
		return err
	}
	defer func() { _ = controlServer.Close() }()
	statusServer, err := status.Listen(config.RuntimeDir, d.snapshot)
	if err != nil {
		return err
	}
	defer func() { _ = statusServer.Close() }()

	var workers sync.WaitGroup
	defer workers.Wait()
	workers.Go(func() { d.registry.recomputer.run(ctx) })
	workers.Go(func() { d.registry.store.run(ctx) })
	workers.Go(func() { newMonitor(d.registry).run(ctx) })
	workers.Go(func() { d.feedWatchdog(ctx) })

	attrs := []any{"version", version.String(), "config_file", d.options.ConfigFile, "runtime_dir", config.RuntimeDir}
	events.Started.Log(d.log, "ready for radios", append(attrs, configAttrs(config)...)...)
	d.warnOf(config)
	_ = systemd.Ready()
	for {
		select {
		case <-d.options.Reload:
			d.reload(config)
		case <-ctx.Done():
			_ = systemd.Stopping()
			return nil
		}
	}
}

func (d *daemon) feedWatchdog(ctx context.Context) {
	if err := systemd.Watchdog(ctx, d.server.Ping); err != nil {
		events.ConfigWarning.Log(d.log, "the watchdog is not fed: "+err.Error())
	}
}

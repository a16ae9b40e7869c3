package daemon

import (
	"path/filepath"
	"strings"

	"slotgate/configs"
	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
	"slotgate/systemd"
)

// reload applies the configuration whole or not at all. When the count of
// reloads moves, the new policies are already in force.
func (d *daemon) reload(atStart configs.Config) {
	d.mu.Lock()
	d.reloads.Running = true
	result := status.Reloads{NeedsRestart: d.reloads.NeedsRestart} // which a refused reload does not change
	d.mu.Unlock()

	_ = systemd.Reloading()
	if config, err := d.apply(); err != nil {
		result.LastError = err.Error()
		events.ReloadFailed.Log(d.log, "reload refused, and the running configuration kept: "+err.Error())
	} else {
		result.NeedsRestart = withAbsoluteDirs(config).NeedsRestart(withAbsoluteDirs(atStart))
		events.Reloaded.Log(d.log, "configuration reloaded", configAttrs(config)...)
		d.warnOf(config)
	}
	if len(result.NeedsRestart) > 0 {
		events.ConfigWarning.Log(d.log, "restart the daemon to change "+strings.Join(result.NeedsRestart, " and "))
	}
	_ = systemd.Ready()

	d.mu.Lock()
	defer d.mu.Unlock()
	result.Count = d.reloads.Count + 1
	d.reloads = result
}

func (d *daemon) apply() (configs.Config, error) {
	config, err := d.options.Load()
	if err == nil {
		err = config.MayReplace(d.registry.currentConfig())
	}
	if err == nil {
		err = d.metrics.moveTo(config.MetricsListen)
	}
	if err != nil {
		return config, err
	}
	d.logLevel.Set(config.LogLevel)
	d.server.SetGroup(config.Group)
	d.registry.configure(config)
	return config, nil
}

// withAbsoluteDirs keeps another spelling of a directory from passing for a move.
func withAbsoluteDirs(config configs.Config) configs.Config {
	for _, dir := range []*string{&config.RuntimeDir, &config.StateDir} {
		if absolute, err := filepath.Abs(*dir); err == nil {
			*dir = absolute
		}
	}
	return config
}

func configAttrs(config configs.Config) []any {
	attrs := []any{"eta", config.Eta, "theta", config.Theta}
	if skipped := config.Skipped(); len(skipped) > 0 {
		attrs = append(attrs, "skipped_files", strings.Join(skipped, ", "))
	}
	return attrs
}

func (d *daemon) warnOf(config configs.Config) {
	for _, warning := range config.Warnings() {
		events.ConfigWarning.Log(d.log, warning)
	}
}

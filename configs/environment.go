package configs

import (
	"fmt"
	"slices"
	"strings"

	"slotgate/internal/base/printable"
)

const variablePrefix = "SLOTGATE_"

// serviceDirs are the variables in which systemd names a unit's directories.
var serviceDirs = map[string]string{"RUNTIME_DIRECTORY": "runtime_dir", "STATE_DIRECTORY": "state_dir"}

func (l *layers) addEnvironment(environ []string) error {
	for _, variable := range environ {
		name, text, _ := strings.Cut(variable, "=")
		var err error
		if key, ok := serviceDirs[name]; ok && text != "" {
			first, _, _ := strings.Cut(text, ":")
			err = l.put(l.viper.SetDefault, key, first, "$"+name)
		} else if strings.HasPrefix(name, variablePrefix) {
			err = l.addVariable(name, text)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addVariable refuses a name that is nearly an option's, since the setting that was meant
// would be lost. It passes over the rest: a container runtime may set SLOTGATE_PORT, say.
func (l *layers) addVariable(name, text string) error {
	suffix := strings.ToLower(strings.TrimPrefix(name, variablePrefix))
	if strings.HasPrefix(suffix, radiosKey+"_") {
		return fmt.Errorf("$%s: variables cannot set one radio's keys; use a drop-in", printable.Escape(name))
	}
	for i := range options {
		if o := &options[i]; name == o.variable() {
			return l.put(l.viper.Set, o.key, text, "$"+name)
		}
	}
	if o := optionNear(suffix); o != nil && !isOtherWord(suffix, o, text) {
		return fmt.Errorf("$%s: unknown variable; did you mean %s?", printable.Escape(name), o.variable())
	}
	return nil
}

// isOtherWord lets SLOTGATE_NODE and its like pass: they are one letter from "mode", but hold no mode.
func isOtherWord(suffix string, near *option, text string) bool {
	return near.key == "mode" && suffix != near.key && near.check(text) != nil
}

func optionNear(suffix string) *option {
	names := make([]string, len(options))
	for i, o := range options {
		names[i] = strings.ReplaceAll(o.key, ".", "_")
	}
	if o := findLeaf(suffix); o != nil {
		return o
	}
	guess := nearest(suffix, names)
	if i := slices.Index(names, guess); i >= 0 && editDistance(suffix, guess) <= 2 {
		return &options[i]
	}
	return nil
}

func (o *option) variable() string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(o.key, ".", "_"))
}

package configs

import (
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/viper"
)

const maxRadios = 4096

var errManyRadios = fmt.Errorf("more than %d radios have sections; set what they share at the top level", maxRadios)

// layers is a stack of sources, in which viper decides whose assignment wins.
type layers struct {
	viper  *viper.Viper
	radios map[string]bool
	sources
}

func newLayers() *layers {
	l := &layers{viper: viper.New(), radios: map[string]bool{}}
	l.origins, l.written = map[setting]assignment{}, map[place]string{}
	for _, o := range options {
		l.viper.SetDefault(o.key, assignment{text: o.fallback})
	}
	return l
}

// viperKey spells a radio's name in hex, which survives viper's folding of case and splitting at dots.
func (s setting) viperKey() string {
	if s.radio == "" {
		return s.key
	}
	return radiosKey + "." + hex.EncodeToString([]byte(s.radio)) + "." + s.key
}

func (l *layers) put(layer func(string, any), key, text, origin string) error {
	a, err := assign(setting{key: key}, text, origin)
	if err == nil {
		layer(key, a)
	}
	return err
}

func (l *layers) addDocument(d *document) error {
	maps.Copy(l.radios, d.radios)
	if len(l.radios) > maxRadios {
		return fmt.Errorf("%s: %w", d.file, errManyRadios)
	}
	file := viper.New()
	for s, a := range d.values {
		file.Set(s.viperKey(), a)
		l.written[a.place] = a.text
	}
	return l.viper.MergeConfigMap(file.AllSettings())
}

// lookup returns the assignment that holds for s: a radio's own, or else the top level's.
func (l *layers) lookup(s setting) assignment {
	if a, ok := l.viper.Get(s.viperKey()).(assignment); ok || s.radio == "" {
		return a
	}
	return l.lookup(setting{key: s.key})
}

func (l *layers) config() (Config, error) {
	c, err := l.resolve("")
	if err != nil {
		return Config{}, err
	}
	c.sources = l.sources
	if len(l.radios) > 0 {
		c.Radios = make(map[string]Settings, len(l.radios))
	}
	for _, name := range slices.Sorted(maps.Keys(l.radios)) {
		own, err := l.resolve(name)
		if err != nil {
			return Config{}, err
		}
		c.Radios[name] = own.Settings
	}
	return c, nil
}

// resolve returns the configuration as one radio sees it, and notes its values' origins.
func (l *layers) resolve(radio string) (Config, error) {
	var c Config
	for _, o := range options {
		s := setting{radio, o.key}
		a := l.lookup(s)
		if err := o.set(&c, a.text); err != nil {
			return c, err
		}
		if a.origin != "" {
			l.origins[s] = a
		}
	}
	var err error
	c.Fixed, err = l.isPinned(radio)
	return c, err
}

func (l *layers) isPinned(radio string) (bool, error) {
	given, other := setting{radio, "q"}, setting{radio, "r"}
	isAuto := func(s setting) bool { return strings.EqualFold(l.lookup(s).text, auto) }
	if isAuto(given) == isAuto(other) {
		return !isAuto(given), nil
	}
	if isAuto(given) {
		given, other = other, given
	}
	a := l.lookup(given)
	return false, fmt.Errorf("%s: %s = %s, but %s is left to the optimiser; give both q and r to pin a protocol, or neither",
		a.origin, given, showText(a.text), other)
}

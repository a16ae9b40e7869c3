// Package configs reads and checks slotgate's configuration.
//
// A configuration has layers, each of which overrides the one before: the defaults, a file
// in TOML, YAML or JSON, the drop-ins in conf.d beside it, and SLOTGATE_* variables. Viper
// merges them. It is given values that are already checked, because on its own it folds
// the case of radio names, keeps one of two spellings of a key, and reads "2%" as zero.
//
// slotgate.toml, in this directory, is the commented reference file.
package configs

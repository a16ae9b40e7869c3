package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/recording"
)

// replayFlags put a recording in the primary's place.
type replayFlags struct {
	path      string
	options   recording.Options
	threshold float64
	ownsSlot  bool // --slot serves nothing else

	loaded *recording.Recording // nil without --recording
}

// addReplayFlags adds --slot too, unless the command has it.
func addReplayFlags(cmd *cobra.Command) *replayFlags {
	flags := cmd.Flags()
	f := &replayFlags{ownsSlot: flags.Lookup("slot") == nil}
	flags.StringVar(&f.path, "recording", "", "play this `file` as the primary: intervals or power readings in text, a Wi-Fi capture, or SigMF")
	if f.ownsSlot {
		flags.Duration("slot", recording.DefaultSlot, slotUsage)
	}
	flags.Float64Var(&f.threshold, "threshold", 0, "a recording is busy above this level in `dBm`, or in dB of full scale for SigMF samples")
	flags.StringSliceVar(&f.options.Columns, "columns", nil, "the `names` of a recording's columns in order, such as start_s,-,duration_ms")
	flags.StringVar(&f.options.TimeUnit, "time-unit", "", "the `unit` of a recording's times that name none: ns, us, ms, s, min or h")
	flags.StringVar(&f.options.Decimal, "decimal", "", "a recording's decimal `mark`, if in doubt: point or comma")
	flags.StringVar(&f.options.Dates, "dates", "", "the `order` of a recording's dates, if in doubt: dmy or mdy")
	return f
}

const slotUsage = "the `length` of a slot, such as 100us; a recording's '# slot_s:' comment replaces the default"

// load reads any recording, and makes its means the truth about the primary.
func (f *replayFlags) load(cmd *cobra.Command, truth *configs.Settings) (err error) {
	flags := cmd.Flags()
	if !flags.Changed("recording") {
		return f.checkUnused(flags.Changed)
	}
	if given := firstOf(flags.Changed, "primary", "t-pac", "t-int"); given != "" {
		return fmt.Errorf("--%s and --recording both describe the primary; give one of them", given)
	}
	if f.path == "" {
		return errors.New("--recording is empty; give a file")
	}
	if flags.Changed("threshold") {
		f.options.Threshold = &f.threshold
	}
	if flags.Changed("slot") {
		if f.options.Slot, _ = flags.GetDuration("slot"); f.options.Slot == 0 {
			return errors.New("--slot is 0; give a length, such as 1ms")
		}
	}
	bar := newProgressBar(cmd.ErrOrStderr(), "reading")
	defer bar.clear()
	if f.loaded, err = recording.Open(cmd.Context(), f.path, f.options, bar.show); err == nil {
		truth.TPac, truth.TInt = f.loaded.Counts().Means()
	}
	return err
}

func (f *replayFlags) checkUnused(changed func(string) bool) error {
	names := []string{"threshold", "columns", "time-unit", "decimal", "dates", "plot"}
	if f.ownsSlot {
		names = append(names, "slot")
	}
	if given := firstOf(changed, names...); given != "" {
		return fmt.Errorf("--%s is for a recording; add --recording FILE", given)
	}
	return nil
}

func firstOf(changed func(string) bool, names ...string) string {
	if i := slices.IndexFunc(names, changed); i >= 0 {
		return names[i]
	}
	return ""
}

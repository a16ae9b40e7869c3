package demo

import (
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"slotgate/configs"
	"slotgate/internal/base/printable"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/lab/replay"
)

// View shows a demo while it runs.
type View interface {
	Begin(Config)
	Interval() time.Duration
	Show(emulator.Progress)
	End()
}

// NewView draws the channel if out is a terminal, and otherwise writes a line each second.
func NewView(out io.Writer) View {
	file, isFile := out.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return lines{out}
	}
	return &screen{out: out, colour: os.Getenv("NO_COLOR") == "", size: func() (int, int) {
		width, height, err := term.GetSize(int(file.Fd()))
		if err != nil || width == 0 {
			return 80, 24
		}
		return width, height
	}}
}

type lines struct{ out io.Writer }

func (l lines) Begin(c Config)           { _, _ = io.WriteString(l.out, c.heading()) }
func (lines) Interval() time.Duration    { return time.Second }
func (l lines) Show(p emulator.Progress) { _, _ = fmt.Fprintln(l.out, p.Line()) }
func (lines) End()                       {}

func (c Config) heading() string {
	channel := c.Emulator.Channel
	text := fmt.Sprintf("A real daemon gates %s over netlink, in slots of %v.\n", printable.Count(channel.Users, "emulated radio"), c.Emulator.Slot)
	if played := c.Emulator.Recording; played != nil {
		return text + played.Describe() + fmt.Sprintf("η = %.3g of the primary's attempts may collide. Ctrl-C ends it early.\n\n", c.Eta)
	}
	return text + fmt.Sprintf("The primary has bursts of about %g in every %g slots, and η = %.3g of its attempts may collide.\n\n",
		channel.Traffic.TPac, channel.Traffic.TInt, c.Eta)
}

// Summary gives the measured figures beside the predicted ones, or beside η for a recording.
func (c Config) Summary(r Result) string {
	if c.Emulator.Recording != nil {
		report := replay.Report{Eta: c.Eta, Runs: []replay.Run{{Name: "measured (95%)", Result: r.Result.Result}}}
		return fmt.Sprintf("\n%s\nThe radios played %s. %s", report.Table(), replay.Played(c.Emulator.Recording, r.Slots), r.Lateness())
	}
	text := fmt.Sprintf("\n%s\nThe radios followed q = %.4g, r = %.4g, θ = %g.", r.Table(&c.Best.Metrics), r.Q, r.R, c.Best.Theta)
	if c.Told[0].Users == configs.Auto && len(r.NHat) > 0 {
		text += fmt.Sprintf(" They estimated N̂ at %g to %g.", slices.Min(r.NHat), slices.Max(r.NHat))
	}
	return text + "\n"
}

package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	progressAfter = time.Second // spares short jobs a bar
	progressSteps = 1000
)

// progressBar draws nothing unless it is on a terminal.
type progressBar struct {
	bar   *progressbar.ProgressBar
	began time.Time
}

func newProgressBar(out io.Writer, doing string) progressBar {
	if !writesToTerminal(out) || os.Getenv("TERM") == "dumb" {
		out = io.Discard
	}
	return progressBar{began: time.Now(), bar: progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(out), progressbar.OptionSetDescription(doing),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())}
}

func (p progressBar) show(done float64) {
	if time.Since(p.began) > progressAfter {
		_ = p.bar.Set(int(done * progressSteps))
	}
}

func (p progressBar) clear() {
	if time.Since(p.began) > progressAfter {
		_ = p.bar.Clear()
	}
}

func writesToTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

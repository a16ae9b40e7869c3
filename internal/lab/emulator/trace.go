package emulator

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strconv"

	"slotgate/internal/lab/channel"
	"slotgate/nlbridge"
)

// HolderName is the trace's word for who held a slot.
func HolderName(h channel.Holder) string {
	return [...]string{"idle", "primary", "secondary", "collision", "primary_collision"}[h]
}

// Trace writes one line of CSV for each slot; docs/commands.md has the format.
type Trace struct {
	file *os.File
	out  *bufio.Writer
}

// CreateTrace starts a trace in a file.
func CreateTrace(path string) (*Trace, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write the trace: %w", err)
	}
	t := &Trace{file: file, out: bufio.NewWriter(file)}
	_, _ = t.out.WriteString("slot,monotonic_ns,holder,radios\n")
	return t, nil
}

// Observe adds a slot. A failure to write comes from Close.
func (t *Trace) Observe(p *Played) {
	line := strconv.AppendUint(t.out.AvailableBuffer(), p.Number, 10)
	line = strconv.AppendInt(append(line, ','), int64(p.Began), 10)
	line = append(append(append(line, ','), HolderName(p.Holder)...), ',')
	for i, outcome := range p.Outcomes {
		initials := "ibsf"
		if p.Verdicts[i] == nlbridge.NoGrant {
			initials = "IBSF"
		}
		line = append(line, initials[outcome])
	}
	_, _ = t.out.Write(append(line, '\n'))
}

// Close finishes the file.
func (t *Trace) Close() error {
	if err := errors.Join(t.out.Flush(), t.file.Close()); err != nil {
		return fmt.Errorf("the trace is incomplete: %w", err)
	}
	return nil
}

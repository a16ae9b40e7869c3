package demo

import (
	"strings"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
)

func progress(slots ...channel.Slot) (p emulator.Progress) {
	p.Recent, p.Slots = slots, uint64(len(slots))
	return p
}

func TestTheTimelineKeepsEachSlotInItsColumn(t *testing.T) {
	p := progress(
		channel.Slot{Holder: channel.Idle}, channel.Slot{Holder: channel.Idle}, channel.Slot{Holder: channel.Idle},
		channel.Slot{Holder: channel.SecondaryCollision}, channel.Slot{Holder: channel.Secondary, User: 11}, channel.Slot{Holder: channel.PrimaryCollision},
		channel.Slot{Holder: channel.Primary},
	)
	if got := strings.Join(new(screen).timeline(p, 3, 2), "|"); got != "xB!|■" {
		t.Errorf("got %q", got)
	}
}

func TestTheScreenRedrawsInPlaceAndGivesTheCursorBack(t *testing.T) {
	var out strings.Builder
	s := &screen{out: &out, size: func() (int, int) { return 1, 1 }}
	s.Begin(Config{})
	s.Show(progress(channel.Slot{}))
	out.Reset()
	s.Show(progress(channel.Slot{}, channel.Slot{}))
	if frame := out.String(); strings.Count(frame, "\n") != 5 || !strings.Contains(frame, "\x1b[5A") {
		t.Errorf("a frame does not go up by its own height: %q", frame)
	}
	if s.End(); !strings.HasSuffix(out.String(), showCursor) {
		t.Errorf("the cursor stays hidden: %q", &out)
	}
}

//go:build verdicts

package verdicts

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/expect"
	"slotgate/internal/testrig/testkit"
)

const listen = "mode = 'listen'\n"

func (r *rig) wantSilence(slots int) {
	r.t.Helper()
	if n := r.transmissions(slots); n > 0 {
		r.t.Errorf("%d transmissions in %d slots", n, slots)
	}
}

func (r *rig) wantTransmissions(slots int) {
	r.t.Helper()
	if r.transmissions(slots) == 0 {
		r.t.Errorf("no transmission in %d slots", slots)
	}
}

func TestAListeningRadioLearnsAndNeverTransmits(t *testing.T) {
	t.Parallel()
	r := start(t, listen, usual(2, 1))
	r.wantSilence(100_000)
	r.wantEverywhere(status.Listening, 0)
	radio, bursts := r.Status().Radios[0], r.air.Result().Bursts
	// It counts only the bursts that it can tell from a peer's, which are about one in eight.
	if heard := radio.Evidence.Bursts; heard < bursts/20 || heard > bursts+1 || radio.Predicted.Cs < 0.1 {
		t.Errorf("it heard %d of %d bursts, and would win %.3f", heard, bursts, radio.Predicted.Cs)
	}
	if text := r.must("status"); !strings.Contains(text, "would win") {
		t.Error(text)
	}

	r.WriteConfig("mode = 'transmit'\nradios.step1.mode = 'listen'\n")
	r.must("reload")
	if radios := r.play(50_000); radios[0].Slots.Success == 0 || radios[1].Slots.Success+radios[1].Slots.Failure > 0 {
		t.Errorf("with only the second listening: %+v and %+v", radios[0].Slots, radios[1].Slots)
	}
	r.wantWithin(true)
}

func TestAMuteTakesOneLeaseAndOutlastsACrash(t *testing.T) {
	t.Parallel()
	r := start(t, "", usual(3, 1))
	r.wantTransmissions(20_000)
	r.must("mute")
	r.play(r.air.Radio.Lookahead)
	r.wantSilence(20_000)
	r.wantEverywhere(status.Muted, 0)

	r.Kill()
	r.air.Close()
	r.Start()
	r.connect(usual(4, 2)) // with a radio that is new
	r.wantSilence(20_000)

	r.must("unmute", "step1")
	for i, radio := range r.play(20_000) {
		if sent := radio.Slots.Success + radio.Slots.Failure; (sent > 0) != (i == 1) {
			t.Errorf("%s transmitted in %d slots", radio.Name, sent)
		}
	}
}

func TestFailingClosedWaitsForAPrimary(t *testing.T) {
	t.Parallel()
	const config = "fail_closed.no_primary = true\n"
	free := start(t, config, freeChannel())
	free.wantSilence(200_000)
	free.wantEverywhere(status.NoPrimary, 0)
	free.wantCheck(0, "It is silent")
	start(t, config, usual(3, 1)).wantTransmissions(20_000)
}

func TestARecordedChannelReplaysWithTheSameBusySlots(t *testing.T) {
	t.Parallel()
	const slots = 50_000
	r := start(t, listen, channel.Config{Users: 1, Traffic: channel.Traffic{Bursts: channel.Random{Length: 3, Gap: 7}}, Seed: 1})
	r.air.Radio.Slot = 266_666_667 * time.Nanosecond // which no float holds
	r.play(1000)
	recorder := r.command("record", "step0", "--slots", "50000")
	testkit.Eventually(t, "it records", func() bool { return strings.Contains(recorder.Stdout.String(), "start_s,duration_s") })
	var heard []byte
	r.air.OnSlot = func(slot channel.Slot) {
		heard = append(heard, map[bool]byte{true: '#', false: '.'}[slot.Holder == channel.Primary])
	}
	r.play(slots + 1000)
	if code := recorder.Wait(); code != 0 || recorder.Stderr.String() != "" {
		t.Fatalf("record exited with %d: %s", code, &recorder.Stderr)
	}

	path := filepath.Join(t.TempDir(), "channel.csv")
	expect.NoError(t, os.WriteFile(path, []byte(recorder.Stdout.String()), 0o644))
	replay, err := recording.Open(t.Context(), path, recording.Options{}, nil)
	expect.NoError(t, err)
	want := strings.Trim(string(heard[:slots]), ".") // a replay starts at its first burst
	if got := spell(replay, len(want)); got != want || replay.Slot != r.air.Radio.Slot || len(want) < slots-200 {
		t.Errorf("with slots of %v it replays as\n%.200s, want\n%.200s", replay.Slot, got, want)
	}
}

func spell(bursts channel.Bursts, slots int) string {
	var text strings.Builder
	for next := bursts.Play(rand.New(rand.NewPCG(1, 1))); text.Len() < slots; {
		gap, length := next()
		text.WriteString(strings.Repeat(".", int(gap)) + strings.Repeat("#", int(length)))
	}
	return text.String()
}

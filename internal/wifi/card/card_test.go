package card

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/mdlayher/wifi"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got %v; want %q", err, want)
	}
}

func TestFrequency(t *testing.T) {
	for channel, want := range map[int]int{1: 2412, 13: 2472, 14: 2484, 36: 5180, 165: 5825, 5955: 5955, 0: 0, -1: 0, 15: 0, 9000: 0} {
		if got, err := Frequency(channel); got != want || (err != nil) != (want == 0) {
			t.Errorf("channel %d gave %d, %v; want %d", channel, got, err, want)
		}
	}
}

func TestTheRegulatoryDomainIsObeyed(t *testing.T) {
	c := &Card{Region: "US", Channels: []wifi.FrequencyAttrs{
		{Frequency: 2467, NoIR: true}, {Frequency: 2412}, {Frequency: 2484, Disabled: true}, {Frequency: 5260, RadarDetection: true},
	}}
	for mhz, want := range map[int]struct{ tune, send string }{
		2412: {},
		2467: {"", "US forbids sending on 2467 MHz (no-IR: listening only); use an open channel such as --channel 2412"},
		5260: {"", "radar detection"},
		2484: {"US disables 2484 MHz", "US disables 2484 MHz"},
		5955: {"no channel at 5955 MHz", "no channel at 5955 MHz"},
	} {
		wantError(t, c.CanTune(mhz), want.tune)
		wantError(t, c.CanSend(mhz), want.send)
	}
}

func TestFindNamesTheCardsThatThereAre(t *testing.T) {
	_, err := Find([]*Card{{Interface: wifi.Interface{Name: "wlp2s0"}}}, "wlan0")
	wantError(t, err, "this host has wlp2s0")
	_, err = Find(nil, "wlan0")
	wantError(t, err, "nor any other")
}

func TestAnUnfitCardIsLeftAlone(t *testing.T) {
	var tuner Tuner
	wantError(t, tuner.Tune(&Card{}, 2412, true), "no monitor mode")
	wantError(t, tuner.Tune(&Card{Monitor: true, Siblings: []string{"ap0"}}, 2412, true), "ip link set ap0 down")
	wantError(t, tuner.Restore(nil), "")
}

func TestTheGuideHasEveryKnownDriver(t *testing.T) {
	guide, err := os.ReadFile("../../../docs/wifi.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, known := range knownDrivers {
		if known.patterns[0] == "" {
			continue
		}
		attempts := fmt.Sprint(known.Attempts)
		if known.Attempts == 0 {
			attempts = "not known"
		}
		row := fmt.Sprintf("| `%s` | %s | %s", strings.Join(known.patterns, "`, `"), attempts,
			[...]string{"on request", "used", "not used", "never read"}[known.Survey])
		tested, untested, _ := strings.Cut(string(guide), "### Read in the source")
		if part := map[bool]string{true: tested, false: untested}[Tested(known.patterns[0])]; !strings.Contains(part, row) {
			t.Errorf("docs/wifi.md lacks %q, or has it in the wrong table", row)
		}
	}
}

package card

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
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

type interfaces []*wifi.Interface

func (i interfaces) Interfaces() ([]*wifi.Interface, error) { return i, nil }

// On a 32-bit host, the first interface of every radio has the device number 1.
func TestACardIsToldFromOneWithTheSameDeviceNumber(t *testing.T) {
	other := &wifi.Interface{Name: "lo", PHY: 0, Device: 1, Type: wifi.InterfaceTypeMonitor, Frequency: 2437}
	ours := &wifi.Interface{PHY: 1, Device: 1}
	tuner := Tuner{found: &Card{Interface: *ours}, mhz: 2437}
	if got, err := tuner.locate(interfaces{other, ours}); got != ours || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	wantError(t, tuner.Check(interfaces{other}), ErrGone.Error())
}

func TestCardsThatRetryAreRefused(t *testing.T) {
	for _, driver := range strings.Fields(`mt7915e mt798x-wmac mt7921e mt7921u mt7925e mt7996e mt76x2u mt7601u
		ath9k_htc ath10k_pci ath11k rtw88_8822ce rtw_8822bu rtw89_8852be iwlwifi`) {
		wantError(t, (&Card{Driver: driver}).CanSendOnce(), "--allow-retries")
	}
	for _, driver := range strings.Fields("ath9k mt7603e mt7615e mac80211_hwsim unheard_of") {
		wantError(t, (&Card{Driver: driver}).CanSendOnce(), "")
	}
}

func TestActiveMonitorModeIsNotUsedWhereItStopsReception(t *testing.T) {
	offered := binary.NativeEndian.AppendUint32(nil, unix.NL80211_FEATURE_ACTIVE_MONITOR)
	radio := &wifi.PHY{Extra: map[uint16][]byte{unix.NL80211_ATTR_FEATURE_FLAGS: offered}}
	for driver, want := range map[string]bool{"ath9k": true, "mt7915e": true, "mt7921e": false, "mt7921u": false, "mt7925u": false, "mt7601u": false} {
		if got := describe(&wifi.Interface{}, radio, driver, "").ActiveMonitor; got != want {
			t.Errorf("%s: got %v", driver, got)
		}
	}
}

func TestTheGuideHasEveryKnownDriver(t *testing.T) {
	guide, err := os.ReadFile("../../../docs/wifi.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, known := range knownDrivers {
		attempts := fmt.Sprint(known.Attempts)
		if known.Attempts == 0 {
			attempts = map[bool]string{true: "by firmware", false: "not known"}[known.Retries]
		}
		row := fmt.Sprintf("| `%s` | %s | %s |", strings.Join(known.patterns, "`, `"), attempts,
			[...]string{"on request", "used", "not used", "never read"}[known.Survey])
		if known.DeafWhenActive {
			row += " stops reception |"
		}
		if known.patterns[0] != "" && !strings.Contains(string(guide), row) {
			t.Errorf("docs/wifi.md lacks %q", row)
		}
	}
}

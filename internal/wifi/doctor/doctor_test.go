package doctor

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi"
	"slotgate/internal/wifi/card"
)

type files map[string]string

func (f files) host() host {
	root := fstest.MapFS{}
	for name, text := range f {
		root[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	return host{root}
}

func wantFinding(t *testing.T, got Finding, status Status, text string) {
	t.Helper()
	if got.Status != status || !strings.Contains(got.Detail+" "+got.Fix, text) || (got.Fix == "") != (status == OK) {
		t.Errorf("got %+v; want %s with %q, and a fix unless it is ok", got, status, text)
	}
}

func TestNoWirelessStackIsSaidPlainly(t *testing.T) {
	noStack := func() (*nl80211.Client, error) { return nil, card.ErrNoStack }
	for _, iface := range []string{"", "wlan0"} {
		report := examine(files{"dev/net/tun": ""}.host(), noStack, iface, "/run/slotgate")
		wantFinding(t, report.Host[0], Fail, "this kernel has no wireless stack (nl80211), so no Wi-Fi card can be used here")
		if text := report.Text(); report.Ready || len(report.Host) != 5 || !strings.Contains(text, "fix: load a card's driver") {
			t.Errorf("ready is %v:\n%s", report.Ready, text)
		}
	}
}

func TestHostChecks(t *testing.T) {
	const sockets = "sk Eth Pid Groups\n0000 0 77 0\n0000 2 42 0"
	status := func(capabilities string) host {
		return files{"proc/self/status": "CapPrm:\t0\nCapEff:\t" + capabilities}.host()
	}
	daemon := func(port string) host { return files{"run/sg/port": port, "proc/self/net/netlink": sockets}.host() }
	wantFinding(t, checkPermissions(status("0000000000003000")), OK, "")
	wantFinding(t, checkPermissions(status("0000000000001000")), Warn, "lacks CAP_NET_RAW run")
	wantFinding(t, checkTAP(files{}.host()), Fail, "modprobe tun")
	wantFinding(t, checkDaemon(daemon("42"), "/run/sg"), OK, "")
	wantFinding(t, checkDaemon(daemon("77"), "/run/sg"), Warn, "systemctl start slotgate")

	debian12, debian13 := files{"usr/share/zoneinfo/right/UTC": ""}.host(), files{"usr/share/zoneinfo/leap-seconds.list": ""}.host()
	wantFinding(t, checkClock(debian13, wifi.ClockState{Synchronised: true}, nil), Warn, "leapseclist /usr/share/zoneinfo/leap-seconds.list")
	wantFinding(t, checkClock(debian12, wifi.ClockState{Synchronised: true, TAIOffset: 37 * time.Second}, nil), OK, "37s")
	wantFinding(t, checkClock(debian12, wifi.ClockState{Synchronised: true}, nil), Warn, "leapsectz")
	wantFinding(t, checkClock(debian12, wifi.ClockState{Synchronised: true, Error: time.Second}, nil), Warn, "more than the guard time")
	wantFinding(t, checkClock(debian12, wifi.ClockState{}, nil), Warn, "not synchronised")
	wantFinding(t, checkClock(debian12, wifi.ClockState{}, errors.New("denied")), Warn, "adjtimex")
}

func goodCard() *card.Card {
	return &card.Card{
		Interface: nl80211.Interface{Name: "wlan0", Index: 3}, Radio: "phy0", Driver: "ath9k", Region: "DE",
		Monitor: true, ActiveMonitor: true, Channels: []nl80211.FrequencyAttrs{{Frequency: 2412}},
	}
}

func TestEachFaultOfACardIsFoundAlone(t *testing.T) {
	for _, test := range []struct {
		check  string
		status Status
		text   string
		spoil  func(*card.Card)
		files  files
	}{
		{"driver", OK, "has not been tested", nil, nil},
		{"monitor", Fail, "no monitor mode", func(c *card.Card) { c.Monitor = false }, nil},
		{"active_monitor", Warn, "cannot acknowledge", func(c *card.Card) { c.ActiveMonitor = false }, nil},
		{"retries", Fail, "up to 15 times when told to send it once", func(c *card.Card) { c.Driver = "mt7915e" }, nil},
		{"channels", Fail, "iw reg set", func(c *card.Card) { c.Channels[0].NoIR = true }, nil},
		{"rfkill", Fail, "rfkill unblock", nil, files{"sys/class/ieee80211/phy0/rfkill2/soft": "1"}},
		{"rfkill", Fail, "hardware switch", nil, files{"sys/class/ieee80211/phy0/rfkill2/hard": "1"}},
		{"rfkill", OK, "", nil, files{"sys/class/ieee80211/phy1/rfkill2/hard": "1"}},
		{"managers", Fail, "ip link set ap0 down", func(c *card.Card) { c.Siblings = []string{"ap0"} }, nil},
		{"managers", Warn, "part of a network", func(c *card.Card) { c.Frequency = 2412 }, nil},
		{"managers", Fail, "nmcli device set wlan0 managed no", nil,
			files{"proc/9/comm": "NetworkManager", "run/NetworkManager/devices/3": "[device]\nmanaged=true"}},
		{"managers", OK, "", nil, files{"proc/9/comm": "NetworkManager", "run/NetworkManager/devices/3": "[device]\nmanaged=false"}},
		{"managers", Fail, "stop wpa_supplicant", nil, files{"proc/9/comm": "wpa_supplicant", "proc/9/cmdline": "wpa\x00-iwlan0\x00"}},
		{"managers", OK, "", nil, files{"proc/9/comm": "wpa_supplicant", "proc/9/cmdline": "wpa\x00-iwlan1\x00"}},
		{"managers", Warn, "iwd may take wlan0", nil, files{"proc/9/comm": "iwd"}},
	} {
		c := goodCard()
		if test.spoil != nil {
			test.spoil(c)
		}
		findings := checkCard(test.files.host(), c, surveySample{})
		i := slices.IndexFunc(findings, func(f Finding) bool { return f.Check == test.check })
		wantFinding(t, findings[i], test.status, test.text)
		if sound(findings) != (test.status != Fail) {
			t.Errorf("wrong verdict on %+v", findings)
		}
		for _, other := range slices.Delete(findings, i, i+1) {
			wantFinding(t, other, OK, "")
		}
	}
}

func TestADriverThatCannotInjectFails(t *testing.T) {
	wantFinding(t, checkDriver(&card.Card{Driver: "brcmfmac"}), Fail, "throws injected frames away")
}

func TestTheFindingsOnDriversWithQuirks(t *testing.T) {
	wantFinding(t, checkRetries(card.QuirksOf("mt7921e")), Fail, "--allow-retries and, on every host, --slot ")
	wantFinding(t, checkRetries(card.QuirksOf("ath9k_htc")), Fail, "as often as its firmware likes")
	wantFinding(t, checkRetries(card.QuirksOf("new")), Warn, "not known")
	wantFinding(t, checkActiveMonitor(&card.Card{Driver: "mt7601u"}), Warn, "without ceasing to hear")
}

// frozenSurvey has counters that never move.
type frozenSurvey struct{ reads int }

func (s *frozenSurvey) SurveyInfo(*nl80211.Interface) ([]*nl80211.SurveyInfo, error) {
	s.reads++
	return []*nl80211.SurveyInfo{{Frequency: 2412, ChannelTime: time.Hour, InUse: true}}, nil
}

func TestSurveyQuality(t *testing.T) {
	for driver, want := range map[string]string{
		"ath9k": "10 of 10 readings were of no use", "brcmfmac": "reading it retunes the radio", "iwlwifi": "it has no busy time",
	} {
		c, source := goodCard(), &frozenSurvey{}
		c.Driver, c.Up, c.Frequency = driver, true, 2412
		wantFinding(t, checkSurvey(card.QuirksOf(driver), sampleSurvey(source, c)), Warn, want)
		if driver != "ath9k" && source.reads > 0 {
			t.Errorf("the survey of %s was read", driver)
		}
	}
	wantFinding(t, checkSurvey(card.QuirksOf("ath9k"), surveySample{taken: true}), OK, "will be used")
	wantFinding(t, checkSurvey(card.QuirksOf("ath10k_pci"), surveySample{taken: true, slowest: 3 * time.Second}), Warn, "a reading took 3s")
	wantFinding(t, checkSurvey(card.QuirksOf("new"), surveySample{taken: true}), Warn, "--survey on")
}

func TestAMonitorThatNamesNoChannelIsSurveyed(t *testing.T) {
	c := goodCard()
	c.Up, c.Type = true, nl80211.InterfaceTypeMonitor
	wantFinding(t, checkSurvey(card.QuirksOf(c.Driver), sampleSurvey(&frozenSurvey{}, c)), Warn, "readings were of no use")
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	const name = "wl\x1b[2J"
	report := Report{Interfaces: []Interface{{name, []Finding{warn("managers", name, name)}}}}
	if text := report.Text(); strings.Contains(text, "\x1b") || strings.Count(text, "[2J") != 3 {
		t.Errorf("got %q", text)
	}
}

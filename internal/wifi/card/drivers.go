package card

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// SurveyTrust says what may be done with a driver's channel survey.
type SurveyTrust uint8

// The levels of trust.
const (
	SurveyUntried   SurveyTrust = iota // read it only when asked to
	SurveyTrusted                      // read it in every slot
	SurveyUseless                      // harmless to read, but says nothing of the channel
	SurveyForbidden                    // reading it disturbs the radio
)

// Quirks is what is known of a driver, from the source of Linux 6.12.122 and 7.3.8. docs/wifi.md has the same table.
type Quirks struct {
	Attempts       int  // that it makes when asked for one; 0 if not known
	Retries        bool // it ignores the request for one attempt
	DeafWhenActive bool // it may offer active monitor mode, but then stops hearing other stations
	Survey         SurveyTrust
	SurveyNote     string

	SurveyRoundsDown bool // each reading drops what is left of a millisecond
}

// Tested says whether slotgate has run on a driver. All that is known of the others was read in their source.
func Tested(driver string) bool { return driver == "mac80211_hwsim" }

// Mute says whether a driver throws injected frames away.
func Mute(driver string) bool { return strings.HasPrefix(driver, "brcmfmac") }

const (
	mt76Note = "its counters can run backwards, and such readings are set aside"
	busNote  = "each reading crosses a slow bus"
	noneNote = "it has no busy time"
)

var knownDrivers = []struct {
	patterns []string
	Quirks
}{
	{[]string{"mac80211_hwsim"}, Quirks{Attempts: 1, Survey: SurveyUseless, SurveyNote: "it makes its busy time up"}},
	{[]string{"ath9k"}, Quirks{Attempts: 1, Survey: SurveyTrusted, SurveyRoundsDown: true, SurveyNote: "it rounds each reading down to whole milliseconds"}},
	{[]string{"mt7603e", "mt76_wmac", "mt7615e", "mt7622-wmac"}, Quirks{Attempts: 1, Survey: SurveyTrusted, SurveyNote: mt76Note}},
	{[]string{"mt7915e", "mt798?-wmac", "mt7996e"}, Quirks{Attempts: 15, Retries: true, Survey: SurveyTrusted, SurveyNote: mt76Note}},
	{[]string{"mt792[15]e"}, Quirks{Attempts: 15, Retries: true, DeafWhenActive: true, Survey: SurveyTrusted, SurveyNote: mt76Note}},
	{[]string{"mt792[15][us]"}, Quirks{Attempts: 15, Retries: true, DeafWhenActive: true, SurveyNote: busNote}},
	{[]string{"mt76x[02]e"}, Quirks{Attempts: 16, Retries: true, Survey: SurveyTrusted, SurveyNote: mt76Note}},
	{[]string{"mt76x[02]u"}, Quirks{Attempts: 16, Retries: true, SurveyNote: busNote}},
	{[]string{"mt7601u"}, Quirks{Attempts: 16, Retries: true, DeafWhenActive: true, Survey: SurveyUseless, SurveyNote: noneNote}},
	{[]string{"ath9k_htc", "rtw8[89]_*", "rtw_*", "iwlwifi"}, Quirks{Retries: true, Survey: SurveyUseless, SurveyNote: noneNote}},
	{[]string{"ath1[012]k*"}, Quirks{Retries: true, SurveyNote: "a reading waits for the firmware, in ath10k for up to 3 s"}},
	{[]string{"brcmfmac*"}, Quirks{Survey: SurveyForbidden, SurveyNote: "reading it retunes the radio"}},
	{[]string{"", "N/A"}, Quirks{Survey: SurveyForbidden, SurveyNote: "the driver has no name, and some retune the radio when it is read"}},
}

// QuirksOf looks a driver up by the name that "ethtool -i" shows.
func QuirksOf(driver string) Quirks {
	matches := func(pattern string) bool {
		matched, _ := path.Match(pattern, driver)
		return matched
	}
	for _, known := range knownDrivers {
		if slices.ContainsFunc(known.patterns, matches) {
			return known.Quirks
		}
	}
	return Quirks{SurveyNote: "nothing is known of this driver's counters"}
}

// RetryFault says what is wrong with a driver that Retries.
func (q Quirks) RetryFault() string {
	times := "as often as its firmware likes"
	if q.Attempts > 0 {
		times = fmt.Sprintf("up to %d times", q.Attempts)
	}
	return "sends a failed frame " + times + " when told to send it once, so the primary suffers more collisions than slotgate counts"
}

// CanSendOnce says why the card cannot be held to one attempt at each frame, or is nil.
func (c *Card) CanSendOnce() error {
	if quirks := QuirksOf(c.Driver); quirks.Retries {
		return fmt.Errorf("the driver %s %s; use another card or --receive-only, or accept that with --allow-retries", c.Driver, quirks.RetryFault())
	}
	return nil
}

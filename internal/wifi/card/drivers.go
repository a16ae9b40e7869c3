package card

import (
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

// Quirks is what is known of a driver. docs/wifi.md has the same table.
type Quirks struct {
	Attempts   int // that it makes when asked for one; 0 if not known
	Survey     SurveyTrust
	SurveyNote string
}

// Tested says whether slotgate has run on a driver. All that is known of the others was read in their source.
func Tested(driver string) bool { return driver == "mac80211_hwsim" }

// Mute says whether a driver throws injected frames away.
func Mute(driver string) bool { return strings.HasPrefix(driver, "brcmfmac") }

const mt76Note = "its counters can run backwards, and such readings are set aside"

var knownDrivers = []struct {
	patterns []string
	Quirks
}{
	{[]string{"mac80211_hwsim"}, Quirks{1, SurveyUseless, "it makes its busy time up"}},
	{[]string{"ath9k"}, Quirks{1, SurveyTrusted, "it rounds each reading down to whole milliseconds"}},
	{[]string{"ath10k_*"}, Quirks{0, SurveyUntried, "a reading can take 3 s, and older versions clear on read"}},
	{[]string{"mt7603e", "mt76_wmac", "mt7615e", "mt7622-wmac"}, Quirks{1, SurveyTrusted, mt76Note}},
	{[]string{"mt7915e", "mt798?-wmac", "mt7921e"}, Quirks{15, SurveyTrusted, mt76Note}},
	{[]string{"mt7921[us]"}, Quirks{15, SurveyUntried, "each reading crosses a slow bus"}},
	{[]string{"iwlwifi"}, Quirks{0, SurveyUseless, "it has no busy time"}},
	{[]string{"brcmfmac*"}, Quirks{0, SurveyForbidden, "reading it retunes the radio"}},
	{[]string{"", "N/A"}, Quirks{0, SurveyForbidden, "the driver has no name, and some retune the radio when it is read"}},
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

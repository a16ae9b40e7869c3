package doctor

import (
	"errors"
	"fmt"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi"
	"slotgate/internal/wifi/card"
)

const surveyReadings = 10

// surveySample is how a survey behaved when read once a slot.
type surveySample struct {
	taken   bool // false if the card is on no channel, or must not be asked
	bad     int
	cause   error // of the last bad reading
	slowest time.Duration
}

func sampleSurvey(source card.Surveyor, c *card.Card) (sample surveySample) {
	if trust := card.QuirksOf(c.Driver).Survey; !c.Up || trust == card.SurveyUseless || trust == card.SurveyForbidden {
		return sample
	}
	mhz := frequencyInUse(source, c)
	survey, err := card.NewSurvey(source, c, mhz)
	if err != nil || mhz == 0 {
		return sample
	}
	sample.taken = true
	start, slot := time.Now(), wifi.DefaultOptions().Slot
	for n := 0; n <= surveyReadings && sample.slowest < time.Second; n++ {
		before := time.Now()
		if _, err := survey.Read(before.Sub(start)); err != nil && n > 0 && !errors.Is(err, card.ErrFirstReading) {
			sample.bad, sample.cause = sample.bad+1, err
		}
		sample.slowest = max(sample.slowest, time.Since(before))
		time.Sleep(slot)
	}
	return sample
}

// frequencyInUse asks the survey about a monitor with no channel, as Linux 7.3 names none for an active one.
func frequencyInUse(source card.Surveyor, c *card.Card) int {
	if c.Frequency == 0 && c.Type == nl80211.InterfaceTypeMonitor {
		channels, _ := source.SurveyInfo(&c.Interface) // with no survey there is nothing to sample
		for _, channel := range channels {
			if channel.InUse {
				return channel.Frequency
			}
		}
	}
	return c.Frequency
}

func checkSurvey(quirks card.Quirks, sample surveySample) Finding {
	const (
		check      = "survey"
		framesOnly = "; only Wi-Fi frames will make a slot busy"
		fix        = "none is needed if the primary is Wi-Fi; if not, " + betterCard
	)
	switch {
	case quirks.Survey == card.SurveyUseless, quirks.Survey == card.SurveyForbidden:
		return warn(check, "not used: "+quirks.SurveyNote+framesOnly, fix)
	case sample.bad > surveyReadings/3:
		return warn(check, fmt.Sprintf("%d of %d readings were of no use: %v%s", sample.bad, surveyReadings, sample.cause, framesOnly), fix)
	case sample.slowest > wifi.DefaultOptions().Slot/4:
		return warn(check, fmt.Sprintf("a reading took %v, too long for one in each slot", sample.slowest.Round(time.Millisecond)),
			"use --survey off or a longer --slot, or "+betterCard)
	case !sample.taken && quirks.Survey == card.SurveyTrusted:
		return ok(check, "will be used, but was not read, as the card is on no channel; "+quirks.SurveyNote)
	case !sample.taken:
		return warn(check, "not used by default, and not read, as the card is on no channel: "+quirks.SurveyNote,
			"run doctor again while slotgate wifi runs")
	case quirks.Survey == card.SurveyTrusted:
		return ok(check, "keeps time, and will be used; "+quirks.SurveyNote)
	}
	return warn(check, "keeps time, but is not used by default: "+quirks.SurveyNote, "use --survey on to sense a primary that is not Wi-Fi")
}

package wifi

import (
	"errors"
	"strings"
	"testing"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/histories"
	"slotgate/internal/wifi/card"
)

type fixedSurvey struct {
	busy time.Duration
	err  error
}

func (s *fixedSurvey) Read(time.Duration) (card.Usage, error) { return card.Usage{Busy: s.busy}, s.err }

func benchWithSurvey(t *testing.T, required bool) (*bench, *fixedSurvey) {
	b, survey := newBench(t, ourCard), &fixedSurvey{}
	b.energy = &energySensor{survey: survey, threshold: busyThreshold, required: required, warnings: b.warnings}
	return b, survey
}

func TestEnergyThatIsNotWifiMakesASlotBusy(t *testing.T) {
	b, survey := benchWithSurvey(t, false)
	for reading, want := range map[fixedSurvey]histories.Outcome{
		{busy: ms}: histories.Idle, {busy: 2 * ms}: histories.Busy, {err: errors.New("backwards")}: histories.Unknown,
	} {
		if *survey = reading; b.run(1) != want {
			t.Errorf("%+v did not give %v", reading, want)
		}
	}
}

func TestABrokenSurveyIsGivenUpUnlessRequired(t *testing.T) {
	for required, want := range map[bool]histories.Outcome{false: histories.Idle, true: histories.Unknown} {
		b, survey := benchWithSurvey(t, required)
		survey.err = errors.New("no busy time")
		if before, after := b.run(surveyPatience), b.run(10); before != histories.Unknown || after != want {
			t.Errorf("required is %v: got %v, then %v", required, before, after)
		}
		b.wantLogged(`cause="no busy time"`, 1)
	}
}

func TestASurveyThatSometimesFailsIsKept(t *testing.T) {
	b, survey := benchWithSurvey(t, false)
	for range 4 * surveyPatience {
		*survey = fixedSurvey{err: errors.New("backwards")}
		b.run(1)
		if *survey = (fixedSurvey{busy: 5 * ms}); b.run(1) != histories.Busy {
			t.Fatal("the survey was given up")
		}
	}
}

func TestALateReadingLeavesTheNextSlotUnknown(t *testing.T) {
	b, _ := benchWithSurvey(t, false)
	b.atNextListen(func() { b.now += 2 * testGuard })
	if got := b.run(2); got != histories.Unknown {
		t.Errorf("got %v", got)
	}
}

func TestWhichDriversAreSurveyed(t *testing.T) {
	for _, test := range []struct{ driver, survey, want string }{
		{"ath9k", SurveyAuto, "used"},
		{"ath9k", SurveyOff, "unused"},
		{"ath10k_pci", SurveyAuto, "unused"},
		{"ath10k_pci", SurveyOn, "used"},
		{"mac80211_hwsim", SurveyAuto, "unused"},
		{"iwlwifi", SurveyOn, "it has no busy time"},
		{"brcmfmac", SurveyAuto, "unused"},
		{"brcmfmac", SurveyOn, "retunes the radio"},
	} {
		a := &adapter{Options: Options{Survey: test.survey, Slot: testSlot}}
		sensor, err := a.energySensor((*nl80211.Client)(nil), &card.Card{Driver: test.driver})
		got := map[bool]string{true: "used", false: "unused"}[sensor != nil]
		if err == nil && got != test.want || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: it is %s, with the error %v", test, got, err)
		}
	}
}

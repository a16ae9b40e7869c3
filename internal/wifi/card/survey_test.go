package card

import (
	"errors"
	"testing"
	"time"

	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
)

const testMHz = 2437

// reply is a driver's answer, in the whole milliseconds of nl80211, and what must be made of it.
type reply struct {
	time, busy, rx, tx int
	mhz                int // if not testMHz
	err                error

	wantBusy, wantTx int
	wantErr          error
}

func ms(n int) time.Duration { return time.Duration(n) * time.Millisecond }

func (r *reply) SurveyInfo(*wifi.Interface) ([]*wifi.SurveyInfo, error) {
	ours := &wifi.SurveyInfo{Frequency: testMHz, ChannelTime: ms(r.time), ChannelTimeBusy: ms(r.busy), ChannelTimeRx: ms(r.rx), ChannelTimeTx: ms(r.tx)}
	if r.mhz != 0 {
		ours.Frequency = r.mhz
	}
	return []*wifi.SurveyInfo{{Frequency: 2412, ChannelTime: time.Hour, ChannelTimeBusy: time.Minute}, ours}, r.err
}

// The replies come 20 ms apart.
func TestSurveyQuirks(t *testing.T) {
	first := reply{time: 5000, busy: 700, wantErr: ErrFirstReading}
	for name, replies := range map[string][]reply{
		"steady":                                 {first, {time: 5020, busy: 700}, {time: 5040, busy: 712, wantBusy: 12}},
		"ath9k drops the remainder at each read": {first, {time: 5019, busy: 700}, {time: 5038, busy: 702, wantBusy: 2}},
		"the card transmits": {
			first, {time: 5020, busy: 715, tx: 9, wantBusy: 15, wantTx: 9}, {time: 5040, busy: 720, tx: 12, wantBusy: 5, wantTx: 3},
			{time: 5060, busy: 720, tx: 11, wantErr: errBackwards},
		},
		"mt76 runs backwards": {
			first, {time: 5020, busy: 690, wantErr: errBackwards}, {time: 5040, busy: 695, wantBusy: 5},
			{time: 4990, busy: 695, wantErr: errBackwards}, {time: 5010, busy: 695},
		},
		"ath10k clears on read": {
			first, {time: 20, busy: 9, wantBusy: 9}, {time: 20, busy: 9, wantBusy: 9}, {time: 21}, {time: 19, busy: 15, tx: 4, wantBusy: 15, wantTx: 4},
		},
		"counters are reset once":  {first, {time: 7, busy: 1, wantErr: errBackwards}, {time: 27, busy: 4, wantBusy: 3}},
		"counters stand still":     {first, {time: 5000, busy: 700, wantErr: errUnsteady}},
		"counters come in batches": {first, {time: 5100, busy: 700, wantErr: errUnsteady}},
		"iwlwifi has no busy time": {{time: 5000, rx: 300, wantErr: errNoBusyTime}, {time: 5020, rx: 310, wantErr: errNoBusyTime}},
		"there are no counters":    {{wantErr: errNoSurvey}, {wantErr: errNoSurvey}},
		"the channel is missing":   {{time: 5000, mhz: 2462, wantErr: errNoSurvey}},
		"a request fails": {
			first, {err: unix.EOPNOTSUPP, wantErr: unix.EOPNOTSUPP},
			{time: 5040, busy: 730, wantErr: ErrFirstReading}, {time: 5060, busy: 730},
		},
	} {
		t.Run(name, func(t *testing.T) {
			var next reply
			survey, err := NewSurvey(&next, &Card{Driver: "ath9k"}, testMHz)
			if err != nil {
				t.Fatal(err)
			}
			for i := range replies {
				next = replies[i]
				usage, err := survey.Read(time.Hour + ms(20*i))
				if want := (Usage{ms(next.wantBusy), ms(next.wantTx)}); usage != want || !errors.Is(err, next.wantErr) {
					t.Errorf("reply %d gave %v, %v; want %v, %v", i, usage, err, want, next.wantErr)
				}
			}
		})
	}
}

func TestASurveyThatMayRetuneTheRadioIsNeverRead(t *testing.T) {
	for _, driver := range []string{"brcmfmac", "brcmfmac_wcc", ""} {
		if _, err := NewSurvey(&reply{}, &Card{Driver: driver}, testMHz); err == nil {
			t.Errorf("%q may be surveyed", driver)
		}
	}
}

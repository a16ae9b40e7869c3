package wifi

import (
	"testing"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// surveyedCard keeps a driver's running counters, on a channel whose primary is
// not Wi-Fi: the card decodes nothing of it, and our frames survive it.
type surveyedCard struct {
	*bench
	busy, sending time.Duration
	primary       time.Duration // of each slot, at its end
	frozen        bool
	noTransmit    bool // the driver has no such counter
	roundsDown    bool // at each reading, as ath9k does
}

func newSurveyedCard(t *testing.T, driver string) *surveyedCard {
	c := &surveyedCard{bench: newBench(t, ourCard), roundsDown: driver == "ath9k"}
	a := &adapter{Options: Options{Survey: SurveyAuto, Slot: testSlot}, mhz: 2437, warnings: c.warnings}
	var err error
	if c.energy, err = a.energySensor(c, &card.Card{Driver: driver}); err != nil || c.energy == nil {
		t.Fatalf("the survey of %s is not used: %v", driver, err)
	}
	c.onInject = func(packet []byte) {
		const preamble, ack, gaps = 20 * time.Microsecond, 44 * time.Microsecond, 100 * time.Microsecond
		airtime := preamble + time.Duration(8*len(mpduOf(packet)))*time.Microsecond/time.Duration(c.rate)
		c.sending += airtime
		c.count(min(airtime+ack, max(0, testSlot-c.primary-c.now%testSlot)))
		c.arrive(airtime+ack+gaps, echo(packet, true, 0))
	}
	c.run(2)
	return c
}

func (c *surveyedCard) count(busy time.Duration) {
	if !c.frozen {
		c.busy += busy
	}
}

func (c *surveyedCard) SurveyInfo(*nl80211.Interface) ([]*nl80211.SurveyInfo, error) {
	c.count(c.primary)
	info := &nl80211.SurveyInfo{Frequency: 2437, ChannelTime: c.now, ChannelTimeBusy: time.Second + c.busy.Truncate(ms)}
	if !c.noTransmit {
		info.ChannelTimeTx = c.sending.Truncate(ms)
	}
	if c.roundsDown {
		c.busy, c.sending = c.busy.Truncate(ms), c.sending.Truncate(ms)
	}
	return []*nl80211.SurveyInfo{info}, nil
}

func TestASendingSlotShowsAPrimaryThatIsNotWifi(t *testing.T) {
	for _, rate := range frame.Rates {
		for _, noTransmit := range []bool{false, true} {
			for _, test := range []struct {
				primary   time.Duration
				maxFrames int
				want      histories.Outcome
			}{{0, 0, histories.Success}, {testSlot, 0, histories.Failure}, {testSlot / 2, 4, histories.Failure}} {
				c := newSurveyedCard(t, "mt7615e")
				c.rate, c.noTransmit, c.primary, c.maxFrames = rate, noTransmit, test.primary, test.maxFrames
				for range 20 {
					if c.saturate(); c.run(1) != test.want {
						t.Fatalf("%+v failed at %d Mb/s; noTransmit is %v", test, rate, noTransmit)
					}
				}
			}
		}
	}
}

func TestTransmitTimeBeyondOurFramesIsNoPrimary(t *testing.T) {
	c := newSurveyedCard(t, "mt7615e")
	c.offer(peerCard, fullPayload)
	c.busy, c.sending = 10*ms, 10*ms // the card chose a lower rate
	if got := c.run(1); got != histories.Success {
		t.Errorf("got %v", got)
	}
}

// The radio here is as bold as the protocol allows: it sends after every idle or successful slot.
func TestAPrimaryThatOurFramesSurviveLosesOneSlotOfABurst(t *testing.T) {
	air, err := channel.New(channel.Config{Users: 1, Traffic: channel.Traffic{Bursts: channel.Random{Length: 20, Gap: 20}}, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	c, last := newSurveyedCard(t, "ath9k"), histories.Idle
	for range 1000 {
		if c.verdict = nlbridge.Wait; last == histories.Idle || last == histories.Success {
			c.verdict = nlbridge.Transmit
		}
		if c.primary, c.injected = 0, nil; air.PrimaryOn() {
			c.primary = testSlot
		}
		c.saturate()
		last = c.run(1)
		air.Step([]bool{len(c.injected) > 0}, make([]histories.Outcome, 1))
	}
	if got := air.Result(); got.MaxCollisions != 1 || got.Ps < 0.85 {
		t.Errorf("%d collisions in one burst, with P_s = %.2f", got.MaxCollisions, got.Ps)
	}
}

func TestAFrozenBusyCounterIsNoticed(t *testing.T) {
	// A beacon of 250 bytes at 1 Mb/s.
	beacon := append([]byte{0, 0, 9, 0, 0x04, 0, 0, 0, 2}, make([]byte, 250)...)
	for name, giveAway := range map[string]func(*surveyedCard){
		"by a frame of ours": func(c *surveyedCard) { c.offer(peerCard, fullPayload); c.run(1) },
		"by short ones": func(c *surveyedCard) {
			for range 20 {
				c.offer(peerCard, "ping")
				c.run(1)
			}
		},
		"by a frame heard": func(c *surveyedCard) { c.arrive(5*ms, beacon); c.run(1) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newSurveyedCard(t, "mt7615e")
			c.frozen, c.primary = true, testSlot
			giveAway(c)
			for slot := range 200 {
				if got := c.run(1); got != histories.Unknown {
					t.Fatalf("slot %d of the primary is %v", slot, got)
				}
			}
			c.wantLogged("busy counter has stopped", 1)
			c.frozen = false
			busy := c.run(1)
			if c.primary = 0; busy != histories.Busy || c.run(1) != histories.Idle {
				t.Error("the counter was not trusted once it moved again")
			}
		})
	}
}

func TestACounterThatRoundsShortFramesAwayIsNotFrozen(t *testing.T) {
	c := newSurveyedCard(t, "ath9k")
	for range 200 {
		if c.offer(peerCard, "ping"); c.run(1) != histories.Success {
			t.Fatalf("it logged %s", &c.logged)
		}
	}
}

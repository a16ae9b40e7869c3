package card

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mdlayher/wifi"
)

// Why a survey reading says nothing.
var (
	ErrFirstReading = errors.New("there is no earlier reading to compare with")
	errNoSurvey     = errors.New("the driver has no survey of this channel")
	errNoBusyTime   = errors.New("the driver's survey has no busy time")
	errBackwards    = errors.New("the survey's counters ran backwards")
	errUnsteady     = errors.New("the survey's counters do not keep time")
)

// Surveyor is the part of wifi.Client that reads surveys.
type Surveyor interface {
	SurveyInfo(*wifi.Interface) ([]*wifi.SurveyInfo, error)
}

// Survey turns a driver's running counters into the usage between two readings.
type Survey struct {
	source Surveyor
	ifi    wifi.Interface
	mhz    int

	last   *wifi.SurveyInfo
	lastAt time.Duration
}

// NewSurvey refuses the drivers whose survey must never be read.
func NewSurvey(source Surveyor, c *Card, mhz int) (*Survey, error) {
	if quirks := QuirksOf(c.Driver); quirks.Survey == SurveyForbidden {
		return nil, fmt.Errorf("the survey of %s is never read: %s", c.Name, quirks.SurveyNote)
	}
	return &Survey{source: source, ifi: c.Interface, mhz: mhz}, nil
}

// Usage is how the channel's time was spent between two readings.
type Usage struct {
	Busy     time.Duration // the card's own transmissions included
	Transmit time.Duration // 0 if the driver does not count it
}

// Read returns the usage since the last call. now is by any steady clock.
func (s *Survey) Read(now time.Duration) (Usage, error) {
	last, elapsed := s.last, now-s.lastAt
	reading, err := s.read()
	s.last, s.lastAt = reading, now
	switch {
	case err != nil:
		return Usage{}, err
	case last == nil:
		return Usage{}, ErrFirstReading
	}
	return usageBetween(last, reading, elapsed)
}

func (s *Survey) read() (*wifi.SurveyInfo, error) {
	channels, err := s.source.SurveyInfo(&s.ifi)
	if err != nil {
		return nil, fmt.Errorf("read the survey: %w", err)
	}
	i := slices.IndexFunc(channels, func(c *wifi.SurveyInfo) bool { return c.Frequency == s.mhz })
	switch {
	case i < 0 || channels[i].ChannelTime == 0:
		return nil, errNoSurvey
	case channels[i].ChannelTimeBusy == 0 && channels[i].ChannelTimeRx > time.Millisecond:
		// A missing counter reads as 0, and only this gives it away: receiving is busy time too.
		return nil, errNoBusyTime
	}
	return channels[i], nil
}

func usageBetween(last, next *wifi.SurveyInfo, elapsed time.Duration) (Usage, error) {
	keepsTime := func(counted time.Duration) bool {
		return counted > 0 && (counted-elapsed).Abs() <= time.Millisecond+elapsed/4
	}
	counted, busy := next.ChannelTime-last.ChannelTime, next.ChannelTimeBusy-last.ChannelTimeBusy
	transmit := next.ChannelTimeTx - last.ChannelTimeTx
	switch {
	case keepsTime(counted) && busy >= 0 && transmit >= 0:
		return Usage{busy, transmit}, nil
	case keepsTime(next.ChannelTime): // the driver clears its counters on each read
		return Usage{next.ChannelTimeBusy, next.ChannelTimeTx}, nil
	case counted < 0 || busy < 0 || transmit < 0:
		return Usage{}, errBackwards
	}
	return Usage{}, errUnsteady
}

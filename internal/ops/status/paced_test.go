package status

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestBusyReadersShareFreshValuesAndATenthOfTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const cost, span = 20 * time.Millisecond, 10 * time.Second
		var spent time.Duration
		paced := NewPaced(t.Context(), func() time.Time {
			began := time.Now()
			time.Sleep(cost)
			spent += cost
			return began
		})
		start := time.Now()
		var readers sync.WaitGroup
		for i := range 50 {
			readers.Go(func() {
				for time.Since(start) < span {
					time.Sleep(time.Duration(i) * 7 * time.Millisecond)
					asked := time.Now()
					if taken, err := paced.Get(t.Context()); err != nil || taken.Before(asked) {
						t.Errorf("asked at %v, and got a value from %v: %v", asked, taken, err)
					}
				}
			})
		}
		readers.Wait()
		if share := spent.Seconds() / time.Since(start).Seconds(); share < 0.09 || share > 0.11 {
			t.Errorf("the calls took %.3f of the time", share)
		}
	})
}

func TestAReaderCanLeaveASlowCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan int)
		defer close(release)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := NewPaced(t.Context(), func() int { return <-release }).Get(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

package nlbridge_test

import (
	"fmt"
	"log"
	"time"

	"slotgate/histories"
	"slotgate/nlbridge"
)

// A driver asks before each slot and reports after it. With no daemon it stays silent.
func ExampleDriver() {
	driver := nlbridge.NewDriver("/run/no-daemon-here")
	radio, err := driver.Attach(nlbridge.RadioInfo{Name: "sdr0", Slot: 20 * time.Millisecond, Lookahead: 16})
	if err != nil {
		log.Fatal(err)
	}
	defer driver.Close()

	for slot := range uint64(2) {
		fmt.Println("slot", slot, "transmit:", radio.Decide(slot) == nlbridge.Transmit)
		// Here a real driver transmits or listens until the slot ends.
		radio.Report(slot, histories.Idle)
		driver.Exchange()
	}
	// Output:
	// slot 0 transmit: false
	// slot 1 transmit: false
}

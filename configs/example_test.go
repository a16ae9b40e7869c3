package configs_test

import (
	"fmt"
	"log"

	"slotgate/configs"
)

func ExampleLoad() {
	config, err := configs.Load("testdata/sample.toml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("wlan0.1 has θ =", config.For("wlan0.1").Theta)
	fmt.Println("any other radio has θ =", config.For("sdr0").Theta)
	// Output:
	// wlan0.1 has θ = 0.05
	// any other radio has θ = 0.25
}

package daemon_test

import (
	"context"
	"fmt"

	"slotgate/configs"
	"slotgate/daemon"
)

// Run serves radios until its context ends, but does not start on a bad configuration.
func ExampleRun() {
	err := daemon.Run(context.Background(), daemon.Options{
		Load: func() (configs.Config, error) { return configs.Load("no-such-file.toml") },
	})
	fmt.Println("started:", err == nil)
	// Output: started: false
}

//go:build wifi

package wifi

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"slotgate/nlbridge"
)

const granterVariable = "SLOTGATE_TEST_GRANT_EVERY"

// granter is a daemon with no memory: it grants the slots whose numbers are multiples of period.
type granter struct {
	period    uint64
	lookahead int
}

func (g granter) Attach(info nlbridge.RadioInfo, _ string) nlbridge.Session {
	return granter{g.period, info.Lookahead}
}

func (granter) Report(*nlbridge.Report) {}
func (granter) Detach(string)           {}

func (g granter) Grant(grant *nlbridge.Grant) {
	grant.State, grant.Table, grant.Masks = 0, make([]byte, 4), make([]byte, g.lookahead)
	for i := range grant.Masks {
		if (grant.First+uint64(i))%g.period == 0 {
			grant.Masks[i] = 1
		}
	}
}

func runGranter(periodText string) error {
	period, err := strconv.ParseUint(periodText, 10, 64)
	if err != nil {
		return err
	}
	server, err := nlbridge.Listen(nlbridge.ServerConfig{RuntimeDir: os.Args[1], Group: "slotgate"}, granter{period: period})
	if err != nil {
		return err
	}
	return server.Serve(context.Background())
}

// replaceDaemons puts a granter in each daemon's place until the test ends.
func replaceDaemons(t *testing.T, period int) {
	stopDaemons(t)
	for _, r := range radios {
		cmd := exec.CommandContext(t.Context(), "ip", "netns", "exec", r.namespace(), guestBinary, r.runtimeDir())
		cmd.Env, cmd.Stderr = append(os.Environ(), fmt.Sprint(granterVariable, "=", period)), os.Stderr
		must(t, cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Wait() // killed by the context
			must(t, os.RemoveAll(r.runtimeDir()))
		})
	}
	for _, r := range radios {
		eventually(t, "a granter to listen", func() bool { _, err := os.Stat(r.runtimeDir() + "/port"); return err == nil })
	}
}

func stopDaemons(t *testing.T) {
	sh(t, "systemctl stop %s", each(radio.daemon))
	t.Cleanup(func() { sh(t, "systemctl start %s", each(radio.daemon)) })
}

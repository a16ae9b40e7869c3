//go:build wifi

package wifi

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/netdev"
)

// tunedCard is a simulated card under a Tuner, with no adapter.
type tunedCard struct {
	card.Tuner
	client *nl80211.Client
}

// testTuning judges the tuner by hwsim0, which shows each frame with the frequency that it
// really had: nl80211 may only repeat what it was asked for. It needs a host with no cards.
func testTuning(t *testing.T) {
	sh(t, "modprobe mac80211_hwsim radios=1; ip link set hwsim0 up")
	defer sh(t, "modprobe -r mac80211_hwsim")
	client, err := card.Dial()
	must(t, err)
	defer client.Close()
	c := &tunedCard{client: client}

	for _, acknowledge := range []bool{true, false} {
		for _, mhz := range []int{2437, 2462} {
			c.tune(t, mhz, acknowledge)
			must(t, c.Check(client))
			wantOnAir(t, mhz)
		}
	}
	t.Run("retuned", c.testRetuned)
	t.Run("disturbed", c.testDisturbed)
	t.Run("left-behind", c.testLeftBehind)
}

func (c *tunedCard) tune(t *testing.T, mhz int, acknowledge bool) {
	t.Helper()
	cards, err := card.List(c.client)
	must(t, err)
	if len(cards) != 1 {
		t.Fatalf("%d cards are listed; want 1", len(cards))
	}
	must(t, c.Tune(cards[0], mhz, acknowledge))
}

// After another program's change of channel, Check must object or undo it.
func (c *tunedCard) testRetuned(t *testing.T) {
	c.tune(t, 2437, true)
	sh(t, "iw dev wlan0 set channel 1")
	wantOnAir(t, 2412)
	if err := c.Check(c.client); !errors.Is(err, card.ErrRetuned) {
		must(t, err)
		wantOnAir(t, 2437)
	}
}

func (c *tunedCard) testDisturbed(t *testing.T) {
	for _, fault := range []struct {
		cause, cure string
		want        error
	}{
		{"ip link set sgmon$n down", "true", card.ErrRetuned},
		{"iw dev sgmon$n del", "true", card.ErrRetuned},
		{"iw phy phy$n interface add other type managed addr 02:00:00:00:99:00; ip link set other up", "iw dev other del", card.ErrRetuned},
		{"iw dev wlan0 del", "iw phy phy$n interface add wlan0 type managed", card.ErrGone},
	} {
		c.tune(t, 2437, true)
		const radio = "n=$(cat /sys/class/ieee80211/*/index); "
		sh(t, radio+"%s", fault.cause)
		if err := c.Check(c.client); !errors.Is(err, fault.want) {
			t.Errorf("after %q: got %v; want %v", fault.cause, err, fault.want)
		}
		sh(t, radio+"%s", fault.cure)
	}
	wantText(t, sh(t, "cat /sys/class/net/wlan0/address"), "02:00:00:00:00:00")
}

// A tuner takes over from one that was killed, and clears up after both.
func (c *tunedCard) testLeftBehind(t *testing.T) {
	c.tune(t, 2437, true)
	c.Tuner = card.Tuner{}
	c.tune(t, 2462, true)
	wantOnAir(t, 2462)
	must(t, c.Restore(c.client))
	if got := sh(t, "iw dev"); strings.Count(got, "Interface") != 1 {
		t.Errorf("want only wlan0:\n%s", got)
	}
}

func openMonitorByName(t *testing.T, name string) *netdev.Monitor {
	link, err := net.InterfaceByName(name)
	must(t, err)
	monitor, err := netdev.OpenMonitor(link.Index)
	must(t, err)
	return monitor
}

func wantOnAir(t *testing.T, mhz int) {
	t.Helper()
	air, wlan := openMonitorByName(t, "hwsim0"), openMonitorByName(t, "wlan0")
	defer air.Close()
	defer wlan.Close()
	const radiotap, header = "\x00\x00\x08\x00\x00\x00\x00\x00", "\x08\x00\x00\x00\xff\xff\xff\xff\xff\xff\x02sendr\x02bssid\x00\x00"
	body := fmt.Sprint("meant for ", mhz)
	must(t, wlan.Inject([]byte(radiotap+header+body)))

	const frequencyOffset = 18 // in hwsim0's fixed radiotap header
	got := 0
	must(t, air.Listen(5*time.Second, func(packet []byte, _ time.Duration) {
		if bytes.Contains(packet, []byte(body)) {
			got = int(binary.LittleEndian.Uint16(packet[frequencyOffset:]))
		}
	}))
	if got != mhz {
		t.Errorf("a frame for %d MHz went out on %d MHz (0 if it was dropped)", mhz, got)
	}
}

//go:build wifi

package wifi

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/vmrig"
	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// TestGoodput is "make bench-wifi": one sender on a free channel, beside two baselines.
func TestGoodput(t *testing.T) {
	const kernel, slots = vmrig.Linux612, 200
	if os.Getenv(guestVariable) == "" {
		runInGuest(t, boot(t, kernel, buildPackage(t)), kernel)
		return
	}
	here, radios = plans()[kernel], radios[:2]
	setUpRadios(t)
	reconfigure(t, "q = 1\nr = 0\n")
	sender, receiver := radios[0], radios[1]
	receiver.restart(t, "--receive-only")
	startMedium(t, 0, "--primary", "none")
	for _, rate := range []frame.Rate{6, 24, 54} {
		measure := func(name, options string, load func(*testing.T)) (megabits float64) {
			t.Run(fmt.Sprint(rate, name), func(t *testing.T) {
				sender.restart(t, fmt.Sprintf("--rate %d %s", rate, options))
				load(t)
				time.Sleep(2 * time.Second) // for the grants, and for the broadcasts of a new interface
				megabits = receiver.goodput(t, slots)
			})
			return megabits
		}
		offer := func(t *testing.T) { sender.offerLoad(t, int(slot/rate.Airtime(frame.MaxEthernet, 1)), largeBatches) }
		full, single := measure("-full", "", offer), measure("-single", "--max-frames 1", offer)
		plain := measure("-plain", "", func(t *testing.T) { injectPlainly(t, sender, rate) })
		t.Logf("at %2d Mb/s: %5.2f Mb/s; %4.1f times one frame a slot (%.2f); %.2f of a plain injector (%.2f)", rate, full, full/single, single, full/plain, plain)
		if !(full >= 5*single && full >= plain/2 && single > 0 && plain > 0) {
			t.Error("want at least 5 times the first, and half of the second")
		}
	}
}

// goodput is the UDP payload, in Mb/s, of the full frames that reach the radio's TAP over so many slots.
func (r radio) goodput(t *testing.T, slots int) float64 {
	path := fmt.Sprintf("/proc/%d/net/dev", r.pid(t))
	received := func() (bytes float64) {
		table, err := os.ReadFile(path)
		must(t, err)
		_, row, _ := strings.Cut(string(table), r.tap()+":")
		_, err = fmt.Sscan(row, &bytes)
		must(t, err)
		return bytes
	}
	before, start := received(), time.Now()
	time.Sleep(time.Duration(slots) * slot)
	const fullFrame = 1514
	return (received() - before) * fullDatagram / fullFrame * 8 / 1e6 / time.Since(start).Seconds()
}

type closingMonitor struct{ *netdev.Monitor }

func (m closingMonitor) Close() error { m.Monitor.Close(); return nil }

// injectPlainly keeps the card's own queue from running dry, with no gate and no guard, until the test ends.
func injectPlainly(t *testing.T, r radio, rate frame.Rate) {
	var index int
	_, err := fmt.Sscan(r.sh(t, "cat /sys/class/net/%s/ifindex", r.iface()), &index)
	must(t, err)
	monitor := inside(t, r, func() (closingMonitor, error) { m, err := netdev.OpenMonitor(index); return closingMonitor{m}, err })
	r.sh(t, "kill -STOP %d", r.pid(t)) // the adapter leaves the card set up, and the processor free
	t.Cleanup(func() { r.sh(t, "kill -CONT %d", r.pid(t)) })
	d := frame.Data{To: r.next().address(), From: r.address()}
	d.Ethernet = slices.Concat(d.To[:], d.From[:], []byte{0x88, 0xb6}, make([]byte, 1500))
	done := make(chan error, 1)
	go func() {
		const window = 8
		var err error
		var packet []byte
		for sent, echoed := uint32(0), uint32(0); err == nil && t.Context().Err() == nil; {
			if sent-echoed == window {
				err = monitor.Listen(slot, func(packet []byte, _ time.Duration) {
					if frame.Parse(packet).Kind == frame.Echo {
						echoed++
					}
				})
				continue
			}
			d.Sequence, d.Slot, sent = frame.NewSequence(sent, len(d.Ethernet)), uint32(currentSlot()), sent+1
			packet = d.AppendInjection(packet[:0], rate)
			err = monitor.Inject(packet)
		}
		done <- err
	}()
	t.Cleanup(func() { must(t, <-done) })
}

//go:build kernel

package guest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

// looseLimit makes traffic flow briskly, for tests that do not measure the channel.
const looseLimit = "eta = 0.2\nusers = 3\n[primary]\nt_pac = 10\nt_int = 31\n"

// busyAir has a primary like the one that looseLimit declares.
const busyAir = "seed=1 t_pac=10 t_off=20 "

// pollPause keeps a test that waits from taking the emulated CPU for itself.
const pollPause = 50 * time.Millisecond

type daemon struct {
	*testkit.Process
	t   testing.TB
	dir string
}

// startDaemon runs the real daemon, after the words of a command such as "ip netns exec far".
func startDaemon(t testing.TB, config string, prefix ...string) *daemon {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, "slotgate.toml")
	must(t, os.WriteFile(file, []byte(config), 0o644))
	args := slices.Concat(prefix, []string{"slotgate", "run", "--config", file, "--runtime-dir", dir, "--state-dir", dir})
	d := &daemon{testkit.Start(t, exec.Command(args[0], args[1:]...)), t, dir}
	t.Cleanup(func() {
		if t.Failed() {
			log := d.Stderr.String()
			t.Logf("the daemon's log ends:\n%s", log[max(0, len(log)-1500):])
		}
	})
	testkit.Eventually(t, "the daemon is ready", func() bool {
		time.Sleep(pollPause)
		_, err := status.Fetch(t.Context(), dir)
		return err == nil
	})
	return d
}

func (d *daemon) status() status.Snapshot {
	d.t.Helper()
	snapshot, err := status.Fetch(d.t.Context(), d.dir)
	must(d.t, err)
	return snapshot
}

// awaitRadios waits until the daemon has policies for just these radios, each given as transport/name.
func (d *daemon) awaitRadios(want ...string) {
	d.t.Helper()
	testkit.Eventually(d.t, fmt.Sprint("the daemon's radios are ", want), func() bool {
		time.Sleep(pollPause)
		var got []string
		for _, radio := range d.status().Radios {
			if radio.Policy == nil {
				return false
			}
			got = append(got, radio.Transport+"/"+radio.Name)
		}
		slices.Sort(got)
		return slices.Equal(got, want)
	})
}

func (d *daemon) awaitLog(text string) {
	d.t.Helper()
	testkit.Eventually(d.t, "the daemon logs "+text, func() bool { return strings.Contains(d.Stderr.String(), text) })
}

func TestKernelAndUserRadiosTogether(t *testing.T) {
	loadVirt(t, busyAir+"radios=1 lookahead=256")
	saturate(t, "sgv0")
	expectSilence(t)

	d := startDaemon(t, looseLimit)
	testkit.Start(t, exec.Command("slotgate", "emulate", "--runtime-dir", d.dir,
		"--users", "1", "--slot", "10ms", "--lookahead", "64", "--duration", "1m"))
	d.awaitRadios("kernel/sgv0", "user/emu0")
	testkit.Eventually(t, "both radios succeed", func() bool {
		time.Sleep(pollPause)
		return !slices.ContainsFunc(d.status().Radios, func(r status.Radio) bool { return r.Slots.Success == 0 })
	})

	sh(t, "ip link set sgv0 down")
	d.awaitRadios("user/emu0")
}

func TestRadiosWithSlotsOfSeconds(t *testing.T) {
	loadVirt(t, "radios=1 slot_us=1500000 lookahead=2 t_pac=0")
	d := startDaemon(t, looseLimit)
	bringUp(t, "sgv0")
	testkit.Eventually(t, "one attachment has had granted slots", func() bool {
		time.Sleep(pollPause)
		return slices.ContainsFunc(d.status().Radios, func(r status.Radio) bool { return r.Slots.Total() >= r.Slots.Late+3 })
	})
}

func TestKillingTheDaemonSilencesRadiosAtOnce(t *testing.T) {
	loadVirt(t, busyAir+"radios=3 lookahead=1024") // the lease would outlast expectSilence
	saturate(t, "sgv0", "sgv1", "sgv2")
	for range 2 {
		d := startDaemon(t, looseLimit)
		awaitMore(t, "secondary_successes", 50)
		d.Kill()
		expectSilence(t)
	}
}

func TestRecoversFromENOBUFS(t *testing.T) {
	const queueSize = "/proc/sys/net/core/rmem_default"
	usual := readFile(t, queueSize)
	must(t, os.WriteFile(queueSize, []byte("16384"), 0)) // fills in a second or two
	defer func() { must(t, os.WriteFile(queueSize, []byte(usual), 0)) }()

	loadVirt(t, busyAir+"radios=3 lookahead=256")
	saturate(t, "sgv0", "sgv1", "sgv2")
	d := startDaemon(t, looseLimit)
	awaitMore(t, "secondary_successes", 10)

	d.Signal(syscall.SIGSTOP)
	testkit.Eventually(t, "the daemon's queue overflows", func() bool { return netlinkDrops(t) })
	awaitMore(t, "slots", 256)
	expectSilence(t)
	d.Signal(syscall.SIGCONT)

	testkit.Eventually(t, "the daemon counts the overflow", func() bool { return d.status().Refused["queue_full"] > 0 })
	awaitMore(t, "secondary_successes", 50)
	d.awaitRadios("kernel/sgv0", "kernel/sgv1", "kernel/sgv2")
}

// netlinkDrops reports whether an open generic netlink socket has lost a message.
func netlinkDrops(t testing.TB) bool {
	const protocol, drops = 1, 8
	for line := range strings.Lines(readFile(t, "/proc/net/netlink")) {
		if columns := strings.Fields(line); columns[protocol] == "16" && columns[drops] != "0" {
			return true
		}
	}
	return false
}

func TestSecondDaemonWarnsAndStandsBack(t *testing.T) {
	loadVirt(t, busyAir+"radios=1")
	bringUp(t, "sgv0")
	first := startDaemon(t, looseLimit)
	first.awaitRadios("kernel/sgv0")

	second := startDaemon(t, looseLimit)
	second.awaitLog("another daemon serves them")
	second.awaitRadios()
	second.Stop()
	first.awaitRadios("kernel/sgv0")
}

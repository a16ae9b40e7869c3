//go:build wifi

package wifi

import (
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/configs"
	"slotgate/internal/testrig/testkit"
	"slotgate/internal/wifi/frame"
	"slotgate/policy"
)

var slot time.Duration

func init() { flag.DurationVar(&slot, "slot", 20*time.Millisecond, "the slot's length") }

// truth is the medium's channel, and what the daemons are told of it. Short bursts
// and a large η give many collisions in few slots, and so a close measure of P_c.
var truth = policy.Problem{
	Channel: policy.Channel{Users: 3, TPac: 2, TInt: 7},
	Model:   policy.Exact, Eta: 0.2, Theta: 0.1, P1: true, P2: configs.DefaultP2,
}

func declaredTruth() string {
	return fmt.Sprintf("eta = '%v%%'\ntheta = %v\nusers = %d\n[primary]\nt_pac = %v\nt_int = %v\n",
		100*truth.Eta, truth.Theta, truth.Users, truth.TPac, truth.TInt)
}

// radio is one host: a network namespace with a card, a daemon and an adapter.
type radio int

var radios = []radio{0, 1, 2}

func (r radio) namespace() string   { return fmt.Sprintf("host%d", r) }
func (r radio) iface() string       { return fmt.Sprintf("wlan%d", r) }
func (r radio) tap() string         { return "sg-" + r.iface() }
func (r radio) address() frame.Addr { return frame.Addr{2, 0, 0, 0, byte(r), 0} }
func (r radio) mac() string         { return r.address().String() }
func (r radio) ip() string          { return fmt.Sprintf("10.77.0.%d", r+1) }
func (r radio) ip6() string         { return fmt.Sprintf("fd77::%d", r+1) }
func (r radio) adapter() string     { return "slotgate-wifi@" + r.iface() + ".service" }
func (r radio) daemon() string      { return "slotgate-" + r.namespace() + ".service" }
func (r radio) runtimeDir() string  { return "/run/slotgate-" + r.namespace() }
func (r radio) tracePath() string   { return "/run/trace-" + r.iface() + "/slots.csv" }
func (r radio) next() radio         { return (r + 1) % radio(len(radios)) }

func each(name func(radio) string) string {
	var names []string
	for _, r := range radios {
		names = append(names, name(r))
	}
	return strings.Join(names, " ")
}

const configPath = "/etc/slotgate/slotgate.toml"

// reconfigure starts the daemons cold on another configuration, until the test ends.
func reconfigure(t *testing.T, config string) {
	restart := func(config string) {
		writeFile(t, configPath, config)
		sh(t, "systemctl stop %[1]s; rm -f /var/lib/slotgate-host*/*; systemctl start %[1]s", each(radio.daemon))
	}
	restart(config)
	t.Cleanup(func() { restart(declaredTruth()) })
}

func setUpRadios(t *testing.T) {
	writeFile(t, configPath, declaredTruth())
	for _, r := range radios {
		// Router solicitations would go on through every step, as broadcasts.
		sh(t, "ip netns add %[1]s; ip netns exec %[1]s sysctl -qw net.ipv6.conf.default.router_solicitations=0", r.namespace())
		r.installUnits(t)
		r.setOptions(t, "")
	}
	loadCards(t)
	if here.channel > 14 {
		sh(t, "iw reg set US") // the world domain only listens at 5 GHz
	}
	followJournal(t)
	sh(t, "systemctl stop slotgate; systemctl daemon-reload; systemctl start %s %s", each(radio.daemon), each(radio.adapter))
	for _, r := range radios {
		r.awaitPing(t)
	}
}

func loadCards(t *testing.T) {
	sh(t, "modprobe mac80211_hwsim radios=%d", len(radios))
	for _, r := range radios {
		sh(t, "iw phy $(cat /sys/class/net/%s/phy80211/name) set netns name %s", r.iface(), r.namespace())
	}
}

// installUnits leaves the packaged units as they are, but for a namespace, directories and a seed. All
// hosts share one processor, so the adapters also get a priority that keeps the others from stalling them.
func (r radio) installUnits(t *testing.T) {
	const units = "/run/systemd/system/"
	service := "[Service]\nNetworkNamespacePath=/run/netns/" + r.namespace() + "\n"
	packaged, err := os.ReadFile("/lib/systemd/system/slotgate.service")
	must(t, err)
	writeFile(t, units+r.daemon(), string(packaged))
	writeFile(t, units+r.daemon()+".d/test.conf", service+fmt.Sprintf(
		"RuntimeDirectory=\nRuntimeDirectory=slotgate-%[1]s\nStateDirectory=\nStateDirectory=slotgate-%[1]s\nEnvironment=%s=%d\n",
		r.namespace(), testkit.SeedVariable, here.channel+int(100*here.onset))+"[Unit]\nStartLimitIntervalSec=0\n")
	writeFile(t, units+r.adapter()+".d/test.conf", service+
		"RuntimeDirectory=trace-%i\nCPUSchedulingPolicy=fifo\nCPUSchedulingPriority="+r.priority()+"\n[Unit]\nStartLimitIntervalSec=0\n")
}

// priority lets a lone sender go before its receiver, as on hosts of their own neither would wait.
func (r radio) priority() string {
	if r == 0 && len(radios) == 2 {
		return "11"
	}
	return "10"
}

func (r radio) options() string {
	return fmt.Sprintf("--runtime-dir %s --address %s/24 --address %s/64 --slot %v --channel %d", r.runtimeDir(), r.ip(), r.ip6(), slot, here.channel)
}

func (r radio) setOptions(t *testing.T, extra string) {
	writeFile(t, "/etc/slotgate/wifi/"+r.iface()+".conf", fmt.Sprintf("SLOTGATE_WIFI_OPTIONS=\"%s --trace %s %s\"\n", r.options(), r.tracePath(), extra))
}

func (r radio) restart(t *testing.T, extra string) {
	r.setOptions(t, extra)
	sh(t, "systemctl restart %s", r.adapter())
}

// restartWith gives the adapter more options until the test ends.
func (r radio) restartWith(t *testing.T, extra string) {
	r.restart(t, extra)
	t.Cleanup(func() {
		r.restart(t, "")
		r.awaitPing(t)
	})
}

// stop stops the adapter until the test ends.
func (r radio) stop(t *testing.T) {
	sh(t, "systemctl stop %s", r.adapter())
	t.Cleanup(func() {
		sh(t, "systemctl start %s", r.adapter())
		r.awaitPing(t)
	})
}

func (r radio) sh(t *testing.T, format string, args ...any) string {
	t.Helper()
	return sh(t, "ip netns exec %s %s", r.namespace(), fmt.Sprintf(format, args...))
}

func (r radio) try(format string, args ...any) (string, error) {
	return try("ip netns exec %s %s", r.namespace(), fmt.Sprintf(format, args...))
}

func (r radio) awaitPing(t *testing.T) {
	t.Helper()
	r.awaitPingTo(t, r.next().ip())
}

func (r radio) awaitPingTo(t *testing.T, address string) {
	t.Helper()
	eventually(t, "a ping from "+r.iface()+" to "+address, func() bool {
		_, err := r.try("ping -c 1 -W 5 %s", address)
		return err == nil
	})
}

func (r radio) pid(t *testing.T) (pid int) {
	_, err := fmt.Sscan(sh(t, "systemctl show -P MainPID %s", r.adapter()), &pid)
	must(t, err)
	return pid
}

// logFromNow returns a function that waits for the adapter to log a text.
func (r radio) logFromNow(t *testing.T) (await func(text string)) {
	before := len(r.log())
	return func(text string) {
		t.Helper()
		eventually(t, fmt.Sprintf("%s to log %q", r.iface(), text), func() bool { return strings.Contains(r.log()[before:], text) })
	}
}

// log is what the adapter has written to the journal.
func (r radio) log() (text string) {
	for line := range strings.Lines(journal.String()) {
		if strings.HasPrefix(line, r.iface()+": ") {
			text += line
		}
	}
	return text
}

// journal is filled by one journalctl, as starting a process is dear under emulation.
var journal testkit.Output

func followJournal(t *testing.T) {
	cmd := exec.Command("journalctl", "--follow", "--lines=all", "--output=cat")
	for _, r := range radios {
		cmd.Args = append(cmd.Args, "--unit="+r.adapter())
	}
	cmd.Stdout = &journal
	testkit.Start(t, cmd)
}

// inside opens a socket in the radio's namespace, and closes it when the test ends.
func inside[S interface{ Close() error }](t *testing.T, r radio, open func() (S, error)) (socket S) {
	t.Helper()
	done := make(chan error)
	go func() {
		runtime.LockOSThread() // never unlocked, so the thread ends here
		namespace, err := os.Open("/run/netns/" + r.namespace())
		if err == nil {
			defer namespace.Close()
			err = unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET)
		}
		if err == nil {
			socket, err = open()
		}
		done <- err
	}()
	must(t, <-done)
	t.Cleanup(func() { _ = socket.Close() })
	return socket
}

func (r radio) listenUDP(t *testing.T, port int) *net.UDPConn {
	return inside(t, r, func() (*net.UDPConn, error) { return net.ListenUDP("udp4", &net.UDPAddr{Port: port}) })
}

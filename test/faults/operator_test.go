//go:build faults

package faults

import (
	"bufio"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

func TestAThousandReloads(t *testing.T) {
	t.Parallel()
	d := testkit.NewDaemon(t, config)
	log, reloaded := countLines(t, "configuration reloaded")
	d.Start(func(cmd *exec.Cmd) { cmd.Stderr = log })
	others := startBystander(t, d)
	for i := range 1000 {
		d.WriteConfig(boldConfig(bold.Theta + 0.01*float64(1-i%2)))
		d.Signal(syscall.SIGHUP)
		select {
		case <-reloaded:
		case <-time.After(testkit.Patience):
			t.Fatalf("reload %d did not end", i)
		}
	}
	others.checkUndisturbed()
	if s := d.Status(); s.Reloads.Count != 1000 || s.Radios[0].Recomputations != 1001 {
		t.Errorf("%d reloads made %d policies", s.Reloads.Count, s.Radios[0].Recomputations)
	}
}

func pipe(t *testing.T) (readEnd, writeEnd *os.File) {
	t.Helper()
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = readEnd.Close(), writeEnd.Close() })
	return readEnd, writeEnd
}

// countLines returns a log sink, and a channel that gets a value for each line with the text.
func countLines(t *testing.T, text string) (*os.File, <-chan struct{}) {
	readEnd, writeEnd := pipe(t)
	found := make(chan struct{}, 1000)
	go func() {
		for lines := bufio.NewScanner(readEnd); lines.Scan(); {
			if strings.Contains(lines.Text(), text) {
				found <- struct{}{}
			}
		}
	}()
	return writeEnd, found
}

func TestAStalledLog(t *testing.T) {
	t.Parallel()
	d := testkit.NewDaemon(t, config)
	_, unread := pipe(t)
	d.Start(func(cmd *exec.Cmd) { cmd.Stderr = unread })
	others := startBystander(t, d)
	// Attachments are logged from the slot path itself.
	testkit.Eventually(t, "the log's queue overflows", func() bool {
		d.Emulate("--users", "300", "--slot", "100ms", "--duration", "100ms").Wait()
		return d.Status().LogDropped > 0
	})
	others.checkUndisturbed()
	d.Stop()
}

func TestAStateDirectoryThatCannotBeWritten(t *testing.T) {
	for want, spoil := range map[string]string{
		"no space left": `mount -t tmpfs -o size=4k tmpfs "$0" && head -c 4096 /dev/zero >"$0/filler"`,
		"read-only":     `mount -t tmpfs -o ro tmpfs "$0"`,
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			d := testkit.NewDaemon(t, config)
			d.Start(func(cmd *exec.Cmd) {
				cmd.Args = append([]string{"sh", "-c", `mkdir "$0" && ` + spoil + ` && exec "$@"`, d.StateDir}, cmd.Args...)
				cmd.Path, cmd.SysProcAttr = "/bin/sh", &syscall.SysProcAttr{Unshareflags: syscall.CLONE_NEWNS}
			})
			others := startBystander(t, d)
			d.Emulate("--duration", "100ms").Wait()
			testkit.Eventually(t, "the daemon warns", func() bool { return strings.Contains(d.Stderr.String(), want) })
			others.checkUndisturbed()
			d.Stop()
		})
	}
}

// withMetrics returns the config with metrics on a free loopback port.
func withMetrics(t *testing.T, config string) (withKey, address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return config + "metrics.listen = '" + listener.Addr().String() + "'\n", listener.Addr().String()
}

func TestSlowStatusAndMetricsClients(t *testing.T) {
	config, address := withMetrics(t, config)
	d := testkit.StartDaemon(t, config)
	others := startBystander(t, d)
	// Enough radios that an answer does not fit a socket's buffer.
	d.Emulate("--users", "1000", "--slot", "100ms")
	testkit.Eventually(t, "all are attached", func() bool { return len(d.Status().Radios) == 1000+users })
	for range 100 {
		for network, target := range map[string]string{"unix": filepath.Join(d.RuntimeDir, "status.sock"), "tcp": address} {
			conn, err := net.DialTimeout(network, target, testkit.Patience)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = conn.Close() })
			if network == "tcp" {
				_, _ = conn.Write([]byte("GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n"))
			}
		}
	}
	others.from(now(), 4000)
	others.checkUndisturbed()
}

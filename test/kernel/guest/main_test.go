//go:build kernel

package guest

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestMain(m *testing.M) {
	if args, _ := os.ReadFile("/proc/cmdline"); !strings.Contains(string(args), "slotgate_guest") {
		fmt.Println(`these tests run only inside the VM of "make test-kernel"`)
		return
	}
	// Unlike fq_codel, this qdisc blocks a saturating sender instead of keeping it busy with drops.
	if err := os.WriteFile("/proc/sys/net/core/default_qdisc", []byte("pfifo_fast"), 0); err != nil {
		panic(err)
	}
	m.Run()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sh(t testing.TB, script string) string {
	t.Helper()
	output, err := exec.Command("sh", "-ec", script).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

func readFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	must(t, err)
	return string(data)
}

// onOwnThread lets job change its thread's user or namespace: the thread ends with it.
func onOwnThread(job func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		if unix.Gettid() == unix.Getpid() { // the main thread never ends
			defer runtime.UnlockOSThread()
			done <- onOwnThread(job)
			return
		}
		done <- job()
	}()
	return <-done
}

func insmod(name, params string) error {
	file, err := os.Open("/root/" + name + ".ko")
	if err != nil {
		return err
	}
	defer file.Close()
	return unix.FinitModule(int(file.Fd()), params, 0)
}

func rmmod(t testing.TB, names ...string) {
	t.Helper()
	for _, name := range names {
		must(t, os.NewSyscallError("rmmod "+name, unix.DeleteModule(name, unix.O_NONBLOCK)))
	}
}

// load keeps a module loaded until the test ends, and then requires a sound kernel.
func load(t testing.TB, name, params string) {
	t.Helper()
	must(t, insmod(name, params))
	t.Cleanup(func() {
		rmmod(t, name)
		requireSoundKernel(t)
	})
}

var kernelAlarm = regexp.MustCompile(
	`WARNING:|BUG[: ]|Oops|Call Trace|list_(add|del)|refcount_t|unregister_netdevice: waiting|page ?alloc: .*(corruption|error)`)

func kernelLog(t testing.TB) string {
	t.Helper()
	log := make([]byte, 1<<20)
	n, err := unix.Klogctl(unix.SYSLOG_ACTION_READ_ALL, log)
	must(t, err)
	return string(log[:n])
}

// requireSoundKernel fails if the kernel has warned of anything since it booted.
func requireSoundKernel(t testing.TB) {
	t.Helper()
	const outOfTree, unsigned = 1 << 12, 1 << 13
	taint, err := strconv.Atoi(strings.TrimSpace(readFile(t, "/proc/sys/kernel/tainted")))
	must(t, err)
	log := kernelLog(t)
	if taint&^(outOfTree|unsigned) != 0 || kernelAlarm.MatchString(log) {
		t.Fatalf("the kernel has warned (taint %#x, alarm %q); its log ends:\n%s",
			taint, kernelAlarm.FindString(log), log[max(0, len(log)-6000):])
	}
}

package vmrig

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

//go:embed init.sh
var initScript []byte

// The timer options keep a guest that the host starves from distrusting its clocks.
const kernelArgs = "console=ttyS0 quiet panic=-1 no_timer_check tsc=reliable nowatchdog " +
	"mitigations=off cryptomgr.notests init_on_alloc=0 audit=0 apparmor=0 systemd.show_status=0"

// writeInitrd adds the init script and a fresh agent to the cached archive.
func writeInitrd(dir, base string) (string, error) {
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", filepath.Join(dir, "agent"), "slotgate/internal/testrig/vmrig/agent")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOARCH=amd64")
	if _, err := output(build); err != nil {
		return "", err
	}
	if err := os.WriteFile(filepath.Join(dir, "init"), initScript, 0o755); err != nil {
		return "", err
	}
	pack := exec.Command("sh", "-ec", `{ cat "$0"; ls init agent | busybox cpio -o -H newc -R 0:0; } >initrd`, base)
	pack.Dir = dir
	_, err := output(pack)
	return filepath.Join(dir, "initrd"), err
}

// qemuCommand expects the agent's socket as the first of its ExtraFiles.
func qemuCommand(opts Options, from images) *exec.Cmd {
	cmd := exec.Command("qemu-system-x86_64",
		"-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-nic", "none",
		"-machine", "q35,sata=off,smbus=off,i8042=off",
		"-smp", strconv.Itoa(opts.CPUs), "-m", strconv.Itoa(opts.MemoryMB),
		"-kernel", from.kernel, "-initrd", from.initrd, "-append", kernelArgs+" "+opts.KernelArgs,
		"-drive", "if=virtio,format=raw,snapshot=on,file="+strings.ReplaceAll(from.disk, ",", ",,"),
		"-serial", "stdio", "-device", "virtio-rng",
		"-chardev", "socket,id=agent,fd=3", "-device", "virtio-serial", "-device", "virtserialport,chardev=agent")
	cmd.Args = slices.Concat(cmd.Args, accelerator(opts), opts.QEMUArgs)
	// A test that times out or is killed runs no cleanup.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

// accelerator never picks KVM: on some nested hosts /dev/kvm opens, but its guests hang.
func accelerator(opts Options) []string {
	if opts.CountInstructions {
		return []string{"-accel", "tcg", "-icount", "shift=1,sleep=off"}
	}
	return []string{"-accel", "tcg,thread=multi"}
}

func socketPair() (ours, theirs *os.File, err error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, 0)
	if err != nil {
		return nil, nil, fmt.Errorf("socketpair: %w", err)
	}
	return os.NewFile(uintptr(fds[0]), "agent"), os.NewFile(uintptr(fds[1]), "qemu"), nil
}

package vmrig

import (
	_ "embed"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
)

var (
	//go:embed disk.sh
	diskRecipe string
	//go:embed kernel.sh
	kernelRecipe string
	//go:embed initrd.sh
	initrdRecipe string
)

// baseModules are in every guest: for booting, for systemd's sandbox, and for networking.
var baseModules = strings.Fields(`
	virtio_pci virtio_blk virtio_console virtio_rng ext4
	mac80211_hwsim rfkill ccm gcm cmac ctr tun veth dummy bridge sch_netem netlink_diag wireguard`)

// cryptoModules are loaded on demand by Debian 12's kernels. Later ones have them as library code.
var cryptoModules = []string{"crc32c_generic", "ghash_generic"}

// A Kernel is a series of Debian's kernel. The release within it is the one that apt offers.
type Kernel string

// The kernels that the rig boots.
const (
	Linux61  Kernel = "6.1"
	Linux612 Kernel = "6.12"
	// LinuxNewest is from Debian 13's backports. It has no BuildDir, as its headers need a newer compiler.
	LinuxNewest Kernel = "newest"
)

var (
	// Kernels lists Debian 12's kernels, for which modules can be built.
	Kernels = []Kernel{Linux61, Linux612}
	// AllKernels lists every Kernel.
	AllKernels = []Kernel{Linux61, Linux612, LinuxNewest}
)

func (k Kernel) unpack() (dir string, err error) {
	args := map[Kernel][]string{Linux61: {"amd64"}, Linux612: {"6.12-amd64"}, LinuxNewest: {"amd64", "trixie-backports"}}
	return cached("linux-"+string(k), kernelRecipe, args[k]...)
}

func (k Kernel) modules() []string {
	if k == LinuxNewest {
		return baseModules
	}
	return slices.Concat(baseModules, cryptoModules)
}

// Release is what "uname -r" prints in the guest.
func (k Kernel) Release(t testing.TB) string {
	t.Helper()
	dir, err := k.unpack()
	check(t, err)
	release, err := os.ReadFile(filepath.Join(dir, "release"))
	check(t, err)
	return strings.TrimSpace(string(release))
}

// BuildDir is the host directory to give to "make -C" to build a module for this kernel.
func (k Kernel) BuildDir(t testing.TB) string {
	t.Helper()
	dir, err := k.unpack()
	check(t, err)
	return filepath.Join(dir, "headers/usr/src/linux-headers-"+k.Release(t))
}

// images are the cached files that a guest boots from.
type images struct{ disk, kernel, initrd string }

// Prepare builds what Boot would, so that the wait can be spent elsewhere.
func Prepare(opts Options) error {
	_, err := opts.withDefaults().images()
	return err
}

func (o Options) images() (images, error) {
	var built images
	var group errgroup.Group
	group.Go(func() error {
		dir, err := cached("disk", diskRecipe, slices.Sorted(slices.Values(o.Packages))...)
		built.disk = filepath.Join(dir, "disk.img")
		return err
	})
	group.Go(func() error {
		kernel, err := o.Kernel.unpack()
		if err != nil {
			return err
		}
		dir, err := cached("initrd", initrdRecipe, slices.Concat([]string{kernel}, o.Kernel.modules(), o.Modules)...)
		built.kernel, built.initrd = filepath.Join(kernel, "vmlinux"), filepath.Join(dir, "initrd.cpio")
		return err
	})
	err := group.Wait()
	return built, err
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal("vmrig:", err)
	}
}

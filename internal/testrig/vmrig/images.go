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
	virtio_pci virtio_blk virtio_console virtio_rng crc32c_generic ext4
	mac80211_hwsim rfkill ccm gcm cmac ctr ghash_generic tun veth dummy bridge sch_netem netlink_diag`)

// A Kernel is a series of Debian's kernel. The release within it is the one that apt offers.
type Kernel string

// The kernels that the rig boots.
const (
	Linux61  Kernel = "6.1"
	Linux612 Kernel = "6.12"
)

// Kernels lists every Kernel.
var Kernels = []Kernel{Linux61, Linux612}

func (k Kernel) unpack() (dir string, err error) {
	flavour := string(k) + "-amd64"
	if k == Linux61 {
		flavour = "amd64" // Debian 12's own
	}
	return cached("linux-"+string(k), kernelRecipe, flavour)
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
		dir, err := cached("initrd", initrdRecipe, slices.Concat([]string{kernel}, baseModules, o.Modules)...)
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

//go:build kernel

package kernel

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"slotgate/internal/testrig/vmrig"
)

// dkmsScript takes the package through its life, and keeps the modules. The probe
// is built as the manual tells the author of another driver to.
const dkmsScript = `
trap 'cat /var/lib/dkms/slotgate/*/build/make.log' ERR
dpkg -i dkms.deb
dkms status | grep "^slotgate/.*, $release, .*: installed"
modinfo -k "$release" -F filename slotgate slotgate_virt | xargs cp -t .

cd probe
echo 'obj-m := slotgate_probe.o' >Kbuild
%s
cp slotgate_probe.ko ..

dpkg --purge slotgate-dkms
find /lib/modules /usr/src /var/lib/dkms -name 'slotgate*' | tee left
[ ! -s left ]
`

// buildWithDKMS returns a directory with the modules that installing the package gives, and the probe.
func buildWithDKMS(t *testing.T, kernel vmrig.Kernel, deb string) string {
	t.Helper()
	dir := t.TempDir()
	run(t, exec.Command("cp", deb, filepath.Join(dir, "dkms.deb")))
	run(t, exec.Command("install", "-D", filepath.Join(sources, "test/probe.c"), filepath.Join(dir, "probe/slotgate_probe.c")))
	buildDriver := strings.ReplaceAll(example(t, "KBUILD_EXTRA_SYMBOLS"), "$(uname -r)", "$release")
	run(t, exec.Command("unshare", "--mount", "--net", "./sandbox.sh", kernel.BuildDir(t), dir,
		"release="+kernel.Release(t), "bash", "-exo", "pipefail", "-c", fmt.Sprintf(dkmsScript, buildDriver)))
	t.Log("DKMS built, installed and removed the modules")
	return dir
}

// example returns the shell example in the manual that holds some text.
func example(t *testing.T, text string) string {
	t.Helper()
	page, err := os.ReadFile("../../docs/kernel.md")
	if err != nil {
		t.Fatal(err)
	}
	for block := range strings.SplitSeq(string(page), "```") {
		if script, ok := strings.CutPrefix(block, "sh\n"); ok && strings.Contains(script, text) {
			return script
		}
	}
	t.Fatalf("docs/kernel.md has no example with %q", text)
	return ""
}

//go:build cross

// Package cross runs the binaries of "make cross" under qemu-user. That has no
// NETLINK_USERSOCK, so the daemon itself cannot start there.
package cross

import (
	"debug/buildinfo"
	"debug/elf"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"slotgate/internal/testrig/testkit"
)

type target struct {
	arch, goarch string
	qemu         []string
	machine      elf.Machine
	order        elf.Data
}

var targets = []target{
	{"arm64", "arm64", []string{"qemu-aarch64-static", "-cpu", "cortex-a53"}, elf.EM_AARCH64, elf.ELFDATA2LSB},
	{"armv7", "arm", []string{"qemu-arm-static", "-cpu", "cortex-a7"}, elf.EM_ARM, elf.ELFDATA2LSB},
	// The core of ath79 routers, which has no floating-point unit.
	{"mips", "mips", []string{"qemu-mips-static", "-cpu", "24Kc"}, elf.EM_MIPS, elf.ELFDATA2MSB},
	// MediaTek's routers have it too, or a later one, in the other byte order.
	{"mipsle", "mipsle", []string{"qemu-mipsel-static", "-cpu", "24Kc"}, elf.EM_MIPS, elf.ELFDATA2LSB},
}

func (c target) binary() string { return "../../build/linux-" + c.arch + "/slotgate" }

func (c target) command(args ...string) *exec.Cmd {
	return exec.Command(c.qemu[0], slices.Concat(c.qemu[1:], []string{c.binary()}, args)...)
}

func forEachTarget(t *testing.T, test func(*testing.T, target)) {
	for _, c := range targets {
		t.Run(c.arch, func(t *testing.T) { test(t, c) })
	}
}

func TestIsStaticAndStarts(t *testing.T) {
	forEachTarget(t, func(t *testing.T, c target) {
		file, err := elf.Open(c.binary())
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if file.Machine != c.machine || file.Data != c.order {
			t.Errorf("built for %v, %v", file.Machine, file.Data)
		}
		if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
			t.Error("it needs a dynamic loader")
		}
		if version := string(output(t, c.command("version"))); !strings.Contains(version, "linux/"+c.goarch+")") {
			t.Errorf("version: %s", version)
		}
	})
}

// The tolerance is for fused multiply-adds, which move a flat optimum a little.
func TestAgreesWithTheHost(t *testing.T) {
	for _, args := range [][]string{
		{"solve", "--json"},
		{"check", "--config", "../../configs/slotgate.toml", "--json"},
		{"simulate", "--q", "0.1", "--r", "0.3", "--slots", "5000", "--seed", "1", "--json"},
	} {
		t.Run(args[0], func(t *testing.T) {
			want := decode(t, testkit.Command(t, args...))
			forEachTarget(t, func(t *testing.T, c target) {
				if diff := cmp.Diff(want, decode(t, c.command(args...)), cmpopts.EquateApprox(1e-4, 0)); diff != "" {
					t.Errorf("(-host +%s)\n%s", c.arch, diff)
				}
			})
		})
	}
}

// These are the packages that lay out bytes. The slot protocol's vectors are little-endian.
func TestCodecs(t *testing.T) {
	for arch, tests := range map[string][]string{
		"armv7": {"-run", "Vectors", "slotgate/nlbridge"},
		"mips":  {"slotgate/internal/wifi/frame"},
	} {
		t.Run(arch, func(t *testing.T) {
			c := targets[slices.IndexFunc(targets, func(c target) bool { return c.arch == arch })]
			cmd := exec.Command("go", append([]string{"test", "-trimpath", "-vet=off", "-count=1", "-v", "-exec", strings.Join(c.qemu, " ")}, tests...)...)
			cmd.Env = slices.Concat(os.Environ(), buildSettings(t, c))
			if log, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(log), "--- PASS") {
				t.Errorf("%v: %v\n%s", cmd, err, log)
			}
		})
	}
}

// buildSettings are the variables that the target's binary was built with.
func buildSettings(t *testing.T, c target) (env []string) {
	t.Helper()
	info, err := buildinfo.ReadFile(c.binary())
	if err != nil {
		t.Fatal(err)
	}
	for _, setting := range info.Settings {
		if strings.HasPrefix(setting.Key, "GO") || setting.Key == "CGO_ENABLED" {
			env = append(env, setting.Key+"="+setting.Value)
		}
	}
	return env
}

func decode(t *testing.T, cmd *exec.Cmd) (object map[string]any) {
	t.Helper()
	if err := json.Unmarshal(output(t, cmd), &object); err != nil || len(object) == 0 {
		t.Fatalf("%v printed no JSON object: %v", cmd, err)
	}
	return object
}

func output(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	return stdout
}

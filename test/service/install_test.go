//go:build service

package service

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"slotgate/configs"
	"slotgate/internal/testrig/vmrig"
)

func TestMakeInstall(t *testing.T) {
	root := filepath.Join(t.TempDir(), "a root")
	where := []string{"DESTDIR=" + root, "PREFIX=/opt/radio"}
	config := filepath.Join(root, configs.DefaultFile)
	vmrig.Make(t, append(where, "install")...)
	wantText(t, read(t, config), "\neta = ")
	for _, unit := range []string{"slotgate.service", "slotgate-wifi@.service"} {
		text := read(t, filepath.Join(root, "opt/radio/lib/systemd/system", unit))
		if !strings.Contains(text, "/opt/radio/bin/slotgate ") || strings.Contains(text, "/usr/bin/slotgate") {
			t.Errorf("%s does not follow PREFIX:\n%s", unit, text)
		}
	}
	t.Run("man pages", func(t *testing.T) { testManPages(t, filepath.Join(root, "opt/radio")) })
	t.Run("completions", func(t *testing.T) { testCompletions(t, filepath.Join(root, "opt/radio")) })

	const edited = "eta = 0.01\n"
	check(t, os.WriteFile(config, []byte(edited), 0o644))
	vmrig.Make(t, append(where, "install")...)
	vmrig.Make(t, append(where, "uninstall")...)
	if got := read(t, config); got != edited {
		t.Errorf("the edited configuration became:\n%s", got)
	}
	check(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && path != config {
			t.Errorf("uninstall left %s", path)
		}
		return err
	}))
}

func testManPages(t *testing.T, prefix string) {
	man := func(page string) string {
		cmd := exec.Command("man", "--warnings", "--no-hyphenation", "-M", filepath.Join(prefix, "share/man"), page)
		cmd.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "MANWIDTH=80")
		var warnings strings.Builder
		cmd.Stderr = &warnings
		text, err := cmd.Output()
		if err != nil || warnings.Len() > 0 {
			t.Errorf("man %s: %v\n%s", page, err, &warnings)
		}
		return strings.Join(strings.Fields(string(text)), " ") // wherever the lines break
	}
	binary := filepath.Join(prefix, "bin/slotgate")
	commands := regexp.MustCompile(`(?m)^([a-z]+)\t`).FindAllStringSubmatch(run(t, exec.Command(binary, "__complete", "")), -1)
	if len(commands) < 10 {
		t.Fatalf("the completions offer only %q", commands)
	}
	for _, command := range commands {
		if name := command[1]; name != "help" {
			flags := regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[a-z0-9-]+)`).FindAllStringSubmatch(run(t, exec.Command(binary, name, "--help")), -1)
			page := man("slotgate-" + name)
			for _, flag := range flags {
				wantText(t, page, flag[1])
			}
		}
	}
	wantText(t, man("slotgate"), "COMMANDS", configs.DefaultFile)
	wantText(t, man("slotgate.toml"), "eta = 0.02", "conf.d", "Default: 0.02.")
}

// Each shell loads the installed file and completes "slotgate status --wa".
// Functions that work only at a prompt are replaced.
func testCompletions(t *testing.T, prefix string) {
	for shell, script := range map[string]string{
		"bash": `source /usr/share/bash-completion/bash_completion; source share/bash-completion/completions/slotgate
			COMP_WORDS=(slotgate status --wa) COMP_CWORD=2 COMP_LINE='slotgate status --wa' COMP_POINT=20
			compopt() { :; }; __start_slotgate; echo "${COMPREPLY[@]}"`,
		"fish": `source share/fish/vendor_completions.d/slotgate.fish; complete -C 'slotgate status --wa'`,
		"zsh": `fpath=(share/zsh/site-functions $fpath); autoload compinit; compinit -Du
			_describe() { print -l -- $completions }; words=(slotgate status --wa) CURRENT=3; $_comps[slotgate]`,
	} {
		cmd := exec.Command(shell, "-c", script)
		cmd.Dir, cmd.Env = prefix, []string{"PATH=" + prefix + "/bin:/usr/bin:/bin", "HOME=" + t.TempDir()}
		if offered := run(t, cmd); !strings.HasPrefix(offered, "--watch") {
			t.Errorf("%s offers %q, want --watch", shell, offered)
		}
	}
}

func TestGoInstallGivesADemo(t *testing.T) {
	// t.TempDir is closed to other users.
	dir, err := os.MkdirTemp("", "slotgate-install")
	check(t, err)
	defer os.RemoveAll(dir)
	check(t, os.Chmod(dir, 0o755))
	install := exec.Command("go", "install", "slotgate/cmd/slotgate")
	install.Env = append(os.Environ(), "GOBIN="+dir)
	run(t, install)

	demo := exec.Command(filepath.Join(dir, "slotgate"), "demo", "--duration", "1s", "--json")
	demo.Dir, demo.Env = "/", []string{}
	if os.Getuid() == 0 {
		const nobody = 65534
		demo.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	var result struct {
		Cs float64 `json:"c_s"`
	}
	decode(t, run(t, demo), &result)
	if result.Cs == 0 {
		t.Error("the demo's radios sent nothing")
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

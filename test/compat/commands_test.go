//go:build compat

package compat

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestCommandsAndFlagsAreKept(t *testing.T) {
	requireKept(t, 150, func(t *testing.T, b build) names {
		found := names{}
		found.addCommand(t, b)
		return found
	})
}

// addCommand walks the commands as a shell's completion does.
func (n names) addCommand(t *testing.T, b build, command ...string) {
	for _, begun := range []string{"", "-"} {
		for line := range strings.Lines(b.run(t, slices.Concat([]string{"__complete"}, command, []string{begun})...)) {
			word, _, described := strings.Cut(strings.TrimSpace(line), "\t")
			words := append(slices.Clone(command), word)
			n[strings.Join(words, " ")] = true
			if begun == "" && described && !strings.HasPrefix(word, "-") && word != "help" && !slices.Contains(command, word) {
				n.addCommand(t, b, words...)
			}
		}
	}
}

// addJSON adds the path of each value in a document, with what leaf says of the value.
func (n names) addJSON(t *testing.T, path, document string, leaf func(any) string) {
	var root any
	check(t, json.Unmarshal([]byte(document), &root))
	var walk func(path string, value any)
	walk = func(path string, value any) {
		n[path] = true
		switch value := value.(type) {
		case map[string]any:
			for key, field := range value {
				walk(path+"."+key, field)
			}
		case []any:
			for _, item := range value {
				walk(path+"[]", item)
			}
		case nil:
		default:
			n[path+" "+leaf(value)] = true
		}
	}
	walk(path, root)
}

func kind(value any) string { return fmt.Sprintf("%T", value) }

func TestJSONFieldsOfCommandsAreKept(t *testing.T) {
	requireKept(t, 150, func(t *testing.T, b build) names {
		found := names{}
		for _, command := range []string{
			"solve", "sweep eta --points 2", "simulate --slots 100000", "simulate --slots 100000 --estimate all",
			"check --config " + filepath.Join(release.tree, "configs/slotgate.toml"),
		} {
			args := strings.Fields(command + " --json")
			found.addJSON(t, args[0], b.run(t, args...), kind)
		}
		return found
	})
}

// Some fields need a Wi-Fi card to show, or a rare state, or a long run on a real clock.
func TestJSONFieldsInTheSourceAreKept(t *testing.T) {
	tag := regexp.MustCompile(`json:"(\w+)`)
	requireKept(t, 60, func(t *testing.T, b build) names {
		found := names{}
		for _, pkg := range []string{"status", "doctor", "hwsim", "demo", "emulator", "channel"} {
			for _, match := range tag.FindAllStringSubmatch(b.source(t, pkg), -1) {
				found[pkg+" "+match[1]] = true
			}
		}
		return found
	})
}

// source joins the Go files, but for tests, of the directories with these names.
func (b build) source(t *testing.T, dirs ...string) string {
	var all strings.Builder
	for _, dir := range dirs {
		for _, parents := range []string{"", "internal", "internal/*"} {
			files, err := fs.Glob(os.DirFS(b.tree), filepath.Join(parents, dir, "*.go"))
			check(t, err)
			for _, file := range files {
				if !strings.HasSuffix(file, "_test.go") {
					all.WriteString(b.read(t, file))
				}
			}
		}
	}
	return all.String()
}

func TestConfigFilesGiveTheSameSettings(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(release.tree, "configs/testdata/*/slotgate.*"))
	samples, _ := filepath.Glob(filepath.Join(release.tree, "configs/testdata/sample.*"))
	files = slices.Concat(files, samples, []string{filepath.Join(release.tree, "configs/slotgate.toml")})
	requireKept(t, 400, func(t *testing.T, b build) names {
		found := names{}
		for _, file := range files {
			found.addJSON(t, file+": ", b.run(t, "check", "--json", "--config", file), func(value any) string { return fmt.Sprint(value) })
		}
		maps.DeleteFunc(found, func(name string, _ bool) bool {
			return strings.Contains(name, ": .policy") || strings.Contains(name, ": .warnings")
		})
		return found
	})
}

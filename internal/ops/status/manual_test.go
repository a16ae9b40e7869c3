package status

import (
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/expect"
)

// fields returns the path of every value in a struct. A radio's paths start afresh, as the manual's do.
func fields(prefix string, of reflect.Type) (paths []string) {
	for field := range of.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		kind := field.Type
		if kind.Kind() == reflect.Pointer {
			kind = kind.Elem()
		}
		if kind.Kind() == reflect.Struct && kind != reflect.TypeFor[time.Time]() {
			paths = append(paths, fields(prefix+name+".", kind)...)
		} else {
			paths = append(paths, prefix+name)
		}
	}
	return paths
}

func TestTheManualListsEveryJSONField(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/monitoring.md")
	expect.NoError(t, err)
	section := regexp.MustCompile("(?s)## JSON fields.*?\n## ").Find(manual)
	var documented []string
	for _, row := range regexp.MustCompile("(?m)^\\| (`.+?) \\|").FindAllSubmatch(section, -1) {
		documented = append(documented, strings.Fields(strings.ReplaceAll(string(row[1]), "`", ""))...)
	}
	actual := slices.Concat(fields("", reflect.TypeFor[Snapshot]()), fields("", reflect.TypeFor[Radio]()))
	slices.Sort(documented)
	slices.Sort(actual)
	expect.Same(t, actual, documented)
	mentions(t, string(manual), fmt.Sprintf("%d for each user and %d in all", clientsPerUser, clientsInAll))
}

func TestTheManualGivesEachVerdictsExitCode(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/monitoring.md")
	expect.NoError(t, err)
	for _, v := range Verdicts {
		if !regexp.MustCompile(fmt.Sprintf("(?m)^\\| [^|]*`%s`.* \\| %d \\|$", v, v.Severity())).Match(manual) {
			t.Errorf("%s does not exit with %d there", v, v.Severity())
		}
	}
}

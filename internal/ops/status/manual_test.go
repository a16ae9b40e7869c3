package status

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// fields notes the path and the JSON type of every value in a struct.
func fields(t *testing.T, prefix string, of reflect.Type, into map[string]string) {
	for field := range of.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		kind := field.Type
		if kind.Kind() == reflect.Pointer {
			kind = kind.Elem()
		}
		switch jsonType := jsonTypeOf(t, kind); {
		case kind == reflect.TypeFor[[]Radio]():
			fields(t, name+"[].", kind.Elem(), into)
		case jsonType == "object" && kind.Kind() == reflect.Struct:
			fields(t, prefix+name+".", kind, into)
		default:
			into[prefix+name] = jsonType
		}
	}
}

func jsonTypeOf(t *testing.T, kind reflect.Type) string {
	text, err := json.Marshal(reflect.Zero(kind).Interface())
	must(t, err)
	if kind.Kind() == reflect.Map {
		return "object"
	}
	return map[byte]string{'"': "string", '0': "number", 'f': "boolean", '{': "object", 'n': "array"}[text[0]]
}

func TestTheManualListsEveryJSONField(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/monitoring.md")
	must(t, err)
	documented, actual := map[string]string{}, map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(.+?)` \\| (string|number|boolean|object|array) \\|").FindAllSubmatch(manual, -1) {
		documented[string(row[1])] = string(row[2])
	}
	fields(t, "", reflect.TypeFor[Snapshot](), actual)
	same(t, actual, documented)
	mentions(t, string(manual), fmt.Sprintf("%d for each user and %d in all", seatsPerUser, seatsInAll))
}

package status

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
)

// reply is what goes over the socket: a snapshot, or why there is none.
type reply struct {
	*Snapshot
	Error string `json:"error,omitempty"`
}

// encode gives scripts a steady shape: radios in order, and no null for an empty list.
func encode(s Snapshot) []byte {
	s.Radios = append([]Radio{}, s.Radios...)
	slices.SortFunc(s.Radios, func(a, b Radio) int { return compareNames(a.Name, b.Name) })
	if s.Refused == nil {
		s.Refused = map[string]uint64{}
	}
	line, err := json.Marshal(s)
	if err != nil {
		line, _ = json.Marshal(reply{Error: err.Error()}) // a string always encodes
	}
	return append(line, '\n')
}

// compareNames puts wlan2 before wlan10.
func compareNames(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(
		strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)),
		cmp.Compare(len(a), len(b)),
		strings.Compare(a, b),
	)
}

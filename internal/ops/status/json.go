package status

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"slotgate/histories"
)

// Number is a figure that may not be known yet: NaN here, and null in JSON.
type Number float64

// Known reports whether n is a finite number.
func (n Number) Known() bool {
	return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0)
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.NaN()) // which null leaves in place
	return json.Unmarshal(data, (*float64)(n))
}

// Timeline is a radio's latest outcomes, oldest first. In JSON it is a string of their initials.
type Timeline []histories.Outcome

const outcomeInitials = "ibsfu"

// MarshalText implements encoding.TextMarshaler.
func (t Timeline) MarshalText() ([]byte, error) {
	return t.spell(outcomeInitials), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *Timeline) UnmarshalText(text []byte) error {
	*t = make(Timeline, len(text))
	for i, initial := range text {
		(*t)[i] = histories.Unknown
		if o := strings.IndexByte(outcomeInitials, initial); o >= 0 {
			(*t)[i] = histories.Outcome(o)
		}
	}
	return nil
}

func (t Timeline) spell(alphabet string) []byte {
	text := make([]byte, len(t))
	for i, o := range t {
		text[i] = alphabet[min(o, histories.Unknown)]
	}
	return text
}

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

package status

import (
	"context"
	"slices"
	"strings"
)

// Mutes says which radios are muted, attached or not: all or none, with exceptions.
type Mutes struct {
	All    bool     `json:"all"`
	Except []string `json:"except,omitempty"`
}

// Has reports whether the radio is muted.
func (m Mutes) Has(radio string) bool { return m.All != slices.Contains(m.Except, radio) }

// With returns m with the named radios, or all if none is named, muted or not.
func (m Mutes) With(radios []string, muted bool) Mutes {
	if len(radios) == 0 {
		return Mutes{All: muted}
	}
	except := slices.DeleteFunc(slices.Clone(m.Except), func(name string) bool { return slices.Contains(radios, name) })
	if muted != m.All {
		except = append(except, radios...)
	}
	slices.Sort(except)
	return Mutes{m.All, slices.Compact(except)}
}

func (m Mutes) String() string {
	except := strings.Join(m.Except, ", ")
	switch {
	case !m.All:
		return except
	case except == "":
		return "all radios"
	}
	return "all radios but " + except
}

// Mute has the daemon silence the named radios, or all if none is named, or end that.
func Mute(ctx context.Context, runtimeDir string, radios []string, muted bool) error {
	r := request{Command: "unmute", Radios: radios}
	if muted {
		r.Command = "mute"
	}
	return ask(ctx, runtimeDir, r, nil)
}

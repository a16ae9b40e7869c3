package configs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// advice says what someone who wrote the unknown key name in the section s may have meant.
func (s setting) advice(name string) string {
	here := s.names()
	if len(here) == 0 {
		return s.key + " takes a value, and has no keys of its own"
	}
	if name == "listen" && s.key == "" {
		return `did you mean mode = "listen", or listen under [metrics]?`
	}
	if guess := nearest(name, here); guess != "" && findLeaf(name) == nil {
		return fmt.Sprintf("did you mean %q?", guess)
	}
	if o := findLeaf(nearest(name, leaves())); o != nil {
		return fmt.Sprintf("did you mean %q? %s", o.key, s.placeOf(o))
	}
	list := "the keys here are " + strings.Join(here, ", ")
	if s.radio != "" && s.key == "" {
		return fmt.Sprintf("%s; a name with a dot needs quotes, as in [%s]", list, setting{radio: s.radio + ".1"})
	}
	return list
}

func (s setting) placeOf(o *option) string {
	section, _, nested := strings.Cut(o.key, ".")
	switch {
	case s.radio != "" && !o.perRadio:
		return "It applies to the whole daemon, so it cannot be set for one radio"
	case nested:
		return fmt.Sprintf("It belongs under [%s]", setting{s.radio, section})
	case s.radio != "":
		return fmt.Sprintf("It belongs directly under [%s]", setting{radio: s.radio})
	default:
		return "It belongs at the top level, above the first [section]"
	}
}

// names lists the keys that the section s may hold.
func (s setting) names() []string {
	var names []string
	for _, o := range options {
		rest, inside := strings.CutPrefix(o.key, s.key+".")
		name, _, _ := strings.Cut(rest, ".")
		if (inside || s.key == "") && (s.radio == "" || o.perRadio) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if s == (setting{}) {
		names = append(names, radiosKey)
	}
	return names
}

// leaf is the option's key without its section.
func (o *option) leaf() string {
	return o.key[strings.LastIndex(o.key, ".")+1:]
}

func leaves() []string {
	names := make([]string, len(options))
	for i := range options {
		names[i] = options[i].leaf()
	}
	return names
}

func findLeaf(name string) *option {
	if i := slices.Index(leaves(), name); i >= 0 {
		return &options[i]
	}
	return nil
}

// nearest returns the candidate that name is likeliest a slip for, or "" if none is close.
func nearest(name string, candidates []string) string {
	if len(name) > maxQuoted {
		return ""
	}
	best, bestDistance := "", len(name)
	for _, c := range candidates {
		if d := editDistance(name, c); d < bestDistance && d <= max(len(name), len(c))/3 {
			best, bestDistance = c, d
		}
	}
	return best
}

// editDistance is Levenshtein's, but counts one swap of neighbours as a single edit.
func editDistance(a, b string) int {
	least := levenshtein.ComputeDistance(a, b)
	for i := 1; i < len(a); i++ {
		swapped := a[:i-1] + a[i:i+1] + a[i-1:i] + a[i+1:]
		least = min(least, 1+levenshtein.ComputeDistance(swapped, b))
	}
	return least
}

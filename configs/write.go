package configs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// JSON returns every setting under its own key, as a file that Load reads back.
func (c Config) JSON() ([]byte, error) {
	root := c.tree(false)
	radios := map[string]any{}
	for name, s := range c.Radios {
		radios[name] = Config{Settings: s}.tree(true)
	}
	root[radiosKey] = radios
	return json.MarshalIndent(root, "", "  ")
}

func (c Config) tree(perRadio bool) map[string]any {
	root := map[string]any{}
	for _, o := range options {
		if perRadio && !o.perRadio {
			continue
		}
		parent := root
		if name, _, nested := strings.Cut(o.key, "."); nested {
			if parent, _ = root[name].(map[string]any); parent == nil {
				parent = map[string]any{}
				root[name] = parent
			}
		}
		parent[o.leaf()] = o.get(&c)
	}
	return root
}

// TOML returns the settings as a file that Load reads back, with a comment on each that
// says where it was set. A radio's section has only what differs from the top level.
func (c Config) TOML() string {
	var b strings.Builder
	for _, o := range options {
		c.writeLine(&b, setting{key: o.key}, o.get(&c))
	}
	for _, name := range slices.Sorted(maps.Keys(c.Radios)) {
		fmt.Fprintf(&b, "\n[%s]\n", setting{radio: name})
		own := Config{Settings: c.Radios[name]}
		for _, o := range options {
			if value := o.get(&own); o.perRadio && value != o.get(&c) {
				c.writeLine(&b, setting{name, o.key}, value)
			}
		}
	}
	return b.String()
}

func (c Config) writeLine(b *strings.Builder, s setting, value any) {
	fmt.Fprintf(b, "%-33s # %s\n", s.key+" = "+literal(value), cmp.Or(c.origins[s].origin, "default"))
}

func literal(value any) string {
	if text, ok := value.(string); ok {
		return basicString(text)
	}
	return fmt.Sprint(value)
}

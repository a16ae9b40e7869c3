package configs

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"slotgate/internal/base/printable"
)

const (
	mergeTag = "!!merge"
	intTag   = "!!int"
	nullTag  = "!!null"

	// maxVisits is far more than maxRadios full sections need, and stops aliases that multiply.
	maxVisits = 200_000
)

type yamlReader struct {
	*document
	visits int
}

// Text copied from a web page has no-break spaces, which YAML does not take for spaces.
var yamlSpacing = regexp.MustCompile(`(?m)(?:^|:)\p{Zs}+`)

func plainSpaces(spacing string) string {
	return strings.Map(func(r rune) rune {
		if r == ':' {
			return r
		}
		return ' '
	}, spacing)
}

func readYAML(d *document) error {
	text := yamlSpacing.ReplaceAllStringFunc(d.text, plainSpaces)
	r := yamlReader{document: d}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return r.syntaxError(err)
		}
		for _, node := range root.Content {
			if err := r.walk(setting{}, node, node.Line); err != nil {
				return err
			}
		}
	}
}

func (r *yamlReader) walk(s setting, node *yaml.Node, line int) error {
	switch {
	case node.Kind == yaml.AliasNode:
		return r.walk(s, node.Alias, line)
	case node.Kind == yaml.SequenceNode:
		return r.misshapen(s, line, "a list")
	case node.Kind == yaml.MappingNode:
		if err := r.section(s, line); err != nil {
			return err
		}
		return r.members(s, node, map[setting]bool{}, 0)
	case node.ShortTag() == nullTag:
		return r.null(s, line)
	case node.ShortTag() == intTag:
		return r.value(s, inDecimal(node.Value), line)
	default:
		return r.value(s, node.Value, line)
	}
}

// members walks a mapping and then those merged into it with "<<", whose keys give way
// to the ones already seen.
func (r *yamlReader) members(in setting, mapping *yaml.Node, seen map[setting]bool, depth int) error {
	var merged []*yaml.Node
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		if key.ShortTag() == mergeTag {
			merged = append(merged, value)
			continue
		}
		s, err := r.key(in, key.Value, key.Line)
		if err == nil {
			err = r.visit(key.Line, depth)
		}
		if err == nil && (depth == 0 || !seen[s]) {
			seen[s] = true
			err = r.walk(s, value, key.Line)
		}
		if err != nil {
			return err
		}
	}
	return r.merge(in, merged, seen, depth+1)
}

func (r *yamlReader) merge(in setting, nodes []*yaml.Node, seen map[setting]bool, depth int) error {
	for _, node := range nodes {
		err := r.visit(node.Line, depth)
		switch {
		case err != nil:
		case node.Kind == yaml.AliasNode:
			err = r.merge(in, []*yaml.Node{node.Alias}, seen, depth)
		case node.Kind == yaml.SequenceNode:
			err = r.merge(in, node.Content, seen, depth+1)
		case node.Kind == yaml.MappingNode:
			err = r.members(in, node, seen, depth)
		default:
			err = r.errorf(node.Line, `"<<" must be followed by a section, or an alias of one`)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *yamlReader) visit(line, depth int) error {
	if r.visits++; r.visits > maxVisits || depth > maxNesting {
		return r.errorf(line, "aliases repeat too much, or refer to themselves; write the values out")
	}
	return nil
}

var (
	yamlPrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	// yamlPlaced matches the causes that have a place, which the library leaves out on the first line.
	yamlPlaced = regexp.MustCompile(`^(?:found|did not find|could not find|mapping|block) `)
)

func (r *yamlReader) syntaxError(err error) error {
	const advice = `a line is "key: value", indented with spaces and never tabs`
	cause, line := err.Error(), 0
	if m := yamlPrefix.FindStringSubmatch(cause); m != nil {
		cause = cause[len(m[0]):]
		line, _ = strconv.Atoi(m[1]) // 0 if there is none
	}
	cause = printable.Escape(printable.Clip(cause, 2*maxQuoted))
	if line == 0 && !yamlPlaced.MatchString(cause) {
		return fmt.Errorf("%s: not valid YAML (%s); %s", r.file, cause, advice)
	}
	line = max(line, 1)
	return r.errorf(line, "not valid YAML (%s) at or after %s; %s", cause, r.source(line), advice)
}

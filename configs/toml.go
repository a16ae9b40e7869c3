package configs

import (
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"slotgate/internal/base/printable"
)

// tomlReader walks go-toml's syntax tree, which alone has each key's line and each value's text.
type tomlReader struct {
	*document
	lines   lineCounter
	relaxed bool
}

func readTOML(d *document) (err error) {
	text, relaxed := d.text, !isValidTOML(d.text)
	if relaxed {
		if text, err = relaxTOML(d); err != nil {
			return err
		}
	}
	r := tomlReader{d, lineCounter{text: text}, relaxed}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var table setting
	for parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			err = r.keyValue(table, node)
		} else {
			table, err = r.header(node)
		}
		if err != nil {
			return err
		}
	}
	return r.syntaxError(&parser)
}

// isValidTOML judges the syntax alone. The parser recurses without a limit, so
// it is kept from more brackets than the largest configuration has.
func isValidTOML(text string) bool {
	if strings.Count(text, "[")+strings.Count(text, "{") > 16*maxRadios {
		return false
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for more := true; more; {
		more = parser.NextExpression()
	}
	return parser.Error() == nil
}

func (r *tomlReader) path(s setting, node *unstable.Node) (_ setting, line int, err error) {
	for keys := node.Key(); err == nil && keys.Next(); {
		line = r.lines.at(int(keys.Node().Raw.Offset))
		s, err = r.key(s, string(keys.Node().Data), line)
	}
	return s, line, err
}

func (r *tomlReader) header(node *unstable.Node) (setting, error) {
	s, line, err := r.path(setting{}, node)
	if err != nil {
		return s, err
	}
	if node.Kind == unstable.ArrayTable {
		return s, r.misshapen(s, line, "a [[list]]")
	}
	return s, r.section(s, line)
}

func (r *tomlReader) keyValue(table setting, node *unstable.Node) error {
	s, line, err := r.path(table, node)
	if err != nil {
		return err
	}
	switch value := node.Value(); value.Kind {
	case unstable.Array:
		return r.misshapen(s, line, "a list")
	case unstable.InlineTable:
		err = r.section(s, line)
		for members := value.Children(); err == nil && members.Next(); {
			err = r.keyValue(s, members.Node())
		}
		return err
	case unstable.Bool:
		if r.relaxed { // which leaves only its mark for no value unquoted
			return r.null(s, line)
		}
	case unstable.Integer:
		return r.value(s, inDecimal(string(value.Data)), line)
	}
	return r.value(s, string(node.Value().Data), line)
}

func (r *tomlReader) syntaxError(parser *unstable.Parser) error {
	var syntax *unstable.ParserError
	if !errors.As(parser.Error(), &syntax) {
		return parser.Error()
	}
	// The highlight is a slice of the input. Parser.Range panics on an empty one.
	offset := cap(parser.Data()) - cap(syntax.Highlight)
	line := r.lines.at(offset)
	return r.errorf(line, `not valid TOML (%s) in %s; a line is "key = value", "[section]" or a "# comment"`,
		printable.Escape(syntax.Message), r.source(line))
}

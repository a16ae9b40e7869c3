package configs

import (
	"errors"

	"github.com/pelletier/go-toml/v2/unstable"

	"slotgate/internal/base/printable"
)

// tomlReader walks go-toml's syntax tree, which alone has each key's line and each value's text.
type tomlReader struct {
	*document
	lines lineCounter
}

func readTOML(d *document) error {
	text, err := relaxTOML(d)
	if err != nil {
		return err
	}
	r := tomlReader{d, lineCounter{text: text}}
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
	case unstable.Bool: // only relaxTOML's mark for no value is left unquoted
		return r.null(s, line)
	default:
		return r.value(s, string(value.Data), line)
	}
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

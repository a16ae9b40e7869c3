package configs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"slotgate/internal/base/printable"
)

// jsonReader goes token by token, because decoding into a map hides a key that is given twice.
type jsonReader struct {
	*document
	decoder *json.Decoder
	lines   lineCounter
}

func readJSON(d *document) error {
	if strings.TrimSpace(d.text) == "" {
		return nil
	}
	r := jsonReader{d, json.NewDecoder(strings.NewReader(d.text)), lineCounter{text: d.text}}
	r.decoder.UseNumber()
	if err := r.walk(setting{}); err != nil {
		return err
	}
	if _, err := r.decoder.Token(); !errors.Is(err, io.EOF) {
		return r.errorf(r.line(), `not valid JSON: there is more after the closing "}"`)
	}
	return nil
}

func (r *jsonReader) line() int {
	return r.lines.at(int(r.decoder.InputOffset()))
}

func (r *jsonReader) walk(s setting) error {
	token, err := r.decoder.Token()
	switch {
	case err != nil:
		return r.syntaxError(s, err)
	case token == json.Delim('['):
		return r.misshapen(s, r.line(), "a list")
	case token == json.Delim('{'):
		return r.members(s)
	case token == nil:
		return r.null(s, r.line())
	default:
		return r.value(s, fmt.Sprint(token), r.line())
	}
}

func (r *jsonReader) members(in setting) error {
	if err := r.section(in, r.line()); err != nil {
		return err
	}
	for {
		token, err := r.decoder.Token()
		if err != nil {
			return r.syntaxError(in, err)
		}
		name, isKey := token.(string)
		if !isKey { // the closing brace
			return nil
		}
		s, err := r.key(in, name, r.line())
		if err != nil {
			return err
		}
		if err := r.walk(s); err != nil {
			return err
		}
	}
}

func (r *jsonReader) syntaxError(s setting, err error) error {
	cause := printable.Escape(err.Error())
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		cause = "the file ends too soon"
	}
	line := r.line()
	source := r.source(line)
	if o := s.option(); o != nil {
		return r.errorf(line, "not valid JSON (%s) in %s; %s", cause, source, o.rule())
	}
	return r.errorf(line, "not valid JSON (%s) in %s; JSON has no comments, no comma before a closing brace, "+
		"and double quotes around keys and text", cause, source)
}

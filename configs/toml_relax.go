package configs

import (
	"encoding/json"
	"regexp"
	"strings"
)

const (
	maxNesting = 8
	noValue    = "false"
	blanks     = ` \t\p{Zs}\x{200B}\x{FEFF}`
)

var (
	tomlVerbatim = regexp.MustCompile(`^(?:"""(?s:\\.|[^\\])*?(?:"{3,5}|\\?$)|'''(?s:.)*?(?:'{3,5}|$)|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?)`)
	tomlComment  = regexp.MustCompile(`^#.*`)
	tomlBlank    = regexp.MustCompile(`^[` + blanks + `]+`)
	tomlWord     = regexp.MustCompile(`^[^` + blanks + `\n#"'=.,\[\]{}]+`)
	tomlValue    = regexp.MustCompile(`^[^#\n]*`)
	tomlInline   = regexp.MustCompile(`^[^#\n,}]*`)
)

// relaxTOML quotes what people leave bare and TOML does not allow bare: keys such as η, and
// values such as 2%, auto, 10m and True. A wrong value then meets its option's own check,
// not a syntax error. Lines keep their numbers. A valid file does not come here.
func relaxTOML(d *document) (string, error) {
	var out strings.Builder
	depth := 0
	for rest := d.text; rest != ""; {
		token, replacement := nextTOML(rest, depth)
		switch token {
		case "[", "{":
			depth++
		case "]", "}":
			depth = max(depth-1, 0)
		}
		if depth > maxNesting { // the parser recurses without a limit
			return "", d.errorf(strings.Count(out.String(), "\n")+1, "brackets are nested too deeply, or left open")
		}
		out.WriteString(replacement)
		rest = rest[len(token):]
	}
	return out.String(), nil
}

func nextTOML(rest string, depth int) (token, replacement string) {
	switch rest[0] {
	case '=':
		return bareValue(rest, depth)
	case '#':
		return tomlComment.FindString(rest), ""
	case '"', '\'':
		token = tomlVerbatim.FindString(rest)
		return token, token
	case '\n', '.', ',', '[', ']', '{', '}':
		return rest[:1], rest[:1]
	}
	if token = tomlBlank.FindString(rest); token != "" {
		return token, " "
	}
	token = tomlWord.FindString(rest)
	if strings.ContainsFunc(token, func(r rune) bool { return r > '~' }) {
		return token, basicString(token)
	}
	return token, token
}

// bareValue takes an equals sign, and the value after it if that is bare.
func bareValue(rest string, depth int) (token, replacement string) {
	start := 1 + len(tomlBlank.FindString(rest[1:]))
	if start < len(rest) && strings.IndexByte(`"'[{`, rest[start]) >= 0 {
		return rest[:start], "= "
	}
	pattern := tomlValue
	if depth > 0 {
		pattern = tomlInline
	}
	value := pattern.FindString(rest[start:])
	if value == "" {
		return rest[:start], "= " + noValue
	}
	return rest[:start+len(value)], "= " + basicString(inDecimal(strings.TrimSpace(value)))
}

// basicString quotes text for TOML, which lacks Go's \x, \a and \v.
func basicString(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return strings.ReplaceAll(string(quoted), "\x7f", `\u007f`)
}

package recording

import (
	"encoding/csv"
	"regexp"
	"strings"
)

// separators are tried in this order. The comma comes late, since it may be a decimal mark, and a space means any blanks.
const separators = "\t;|, "

// split cuts a line into cells, without a comment or empty cells at its end.
func split(text string, separator rune) []string {
	quoted := strings.Contains(text, `"`)
	if before, _, found := strings.Cut(text, " #"); found && !quoted && startsWithDigit(text) {
		text = before
	}
	var cells []string
	switch {
	case quoted:
		cells = splitQuoted(text, separator)
	case separator == ' ':
		cells = joinWords(strings.Fields(text))
	default:
		cells = strings.Split(text, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `'"`)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func splitQuoted(text string, separator rune) []string {
	in := csv.NewReader(strings.NewReader(strings.ReplaceAll(strings.TrimRight(text, " "), `" `+string(separator), `"`+string(separator))))
	in.Comma, in.LazyQuotes, in.TrimLeadingSpace = separator, true, separator != '\t'
	cells, _ := in.Read() // lazy quotes leave nothing in one line to refuse
	return cells
}

var endsWithDate = regexp.MustCompile(`^\d+[-/.]\d+[-/.]\d+$`)

// joinWords keeps "Duration (us)", "Start time", "-80 dBm" and a date with its time together.
func joinWords(words []string) []string {
	cells := words[:0]
	for _, word := range words {
		if n := len(cells) - 1; n >= 0 && continues(cells[n], word) {
			cells[n] += " " + word
		} else {
			cells = append(cells, word)
		}
	}
	return cells
}

func continues(cell, word string) bool {
	if startsWithDigit(word) {
		return strings.Contains(word, ":") && endsWithDate.MatchString(cell)
	}
	word = fold(word)
	_, isUnit := units[word]
	if startsWithDigit(cell) {
		return isUnit || word == "dbm" || word == "am" || word == "pm" || word == "utc"
	}
	named := parseColumn(cell).role
	return isUnit || word[0] == '(' || word[0] == '[' || word == "time" && (named == start || named == end)
}

// startsWithDigit reports whether text looks like a number or a date.
func startsWithDigit(text string) bool {
	text = strings.TrimLeft(text, " \t+-−–.,")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

// fold lowers the case, and spells micro as u.
func fold(text string) string {
	return strings.Map(func(c rune) rune {
		if c == 'µ' || c == 'μ' {
			return 'u'
		}
		return c
	}, strings.ToLower(text))
}

package main

import "testing"

func TestAValueOfTheWrongKindIsToldWhatToGive(t *testing.T) {
	wantRefusals(t, map[string]string{
		"solve --p2 off":            `--p2 is "off"; give a whole number`,
		"solve --p1=maybe":          "true or false",
		"solve --t-pac 1,5":         "give a number",
		"demo --slot 5":             "with its unit",
		"demo --seed -1":            "from 0 up",
		"demo --initial-estimate x": "commas between",
		"solve --\x1b[2J":           `\x1b[2J; see 'slotgate solve --help'`,
	})
}

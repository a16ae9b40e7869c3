package main

import (
	"errors"
	"strconv"
	"strings"
)

// A probabilityFlag takes 0.02 or 2%, as the config file does.
type probabilityFlag float64

func (p *probabilityFlag) Set(text string) error {
	number, percent := strings.CutSuffix(text, "%")
	if percent {
		number += "e-2" // dividing would round a second time
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return errors.New("use a number such as 0.02 or 2%")
	}
	*p = probabilityFlag(value)
	return nil
}

func (p *probabilityFlag) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (*probabilityFlag) Type() string { return "probability" }

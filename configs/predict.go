package configs

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"slotgate/policy"
)

// Predict returns the protocol that the settings give, and the problem that it solves.
// Where a value is Auto it assumes the default channel, so a running daemon, which
// estimates such values, may well choose another protocol.
func (s Settings) Predict() (policy.Problem, policy.Solution, error) {
	problem := policy.Problem{
		Channel: s.assumedChannel(), Model: s.Model, Eta: s.Eta, Theta: s.Theta, P1: s.P1, P2: s.P2,
	}
	if !s.Fixed {
		solution, err := policy.Solve(problem)
		return problem, solution, err
	}
	protocol := policy.Protocol{Q: s.Q, R: s.R, Theta: s.Theta, P1: s.P1, P2: s.P2}
	metrics, err := policy.Evaluate(s.Model, problem.Channel, protocol)
	return problem, policy.Solution{Protocol: protocol, Metrics: metrics}, err
}

// assumedChannel moves a default aside where it would contradict a declared value.
func (s Settings) assumedChannel() policy.Channel {
	tInt := cmp.Or(s.TInt, min(max(DefaultTInt, 2*s.TPac), policy.MaxSlots))
	return policy.Channel{
		Users: cmp.Or(s.Users, s.InitialUsers, DefaultUsers),
		TPac:  cmp.Or(s.TPac, max(1, min(DefaultTPac, tInt/2))),
		TInt:  tInt,
		Miss:  s.Miss,
	}
}

// assumptions is "", or says in brackets what Predict takes for the values that are Auto.
func (s Settings) assumptions() string {
	channel := s.assumedChannel()
	var assumed []string
	if s.Users == Auto {
		assumed = append(assumed, fmt.Sprintf("users = %d", channel.Users))
	}
	if s.TPac == Auto {
		assumed = append(assumed, fmt.Sprintf("t_pac = %g", channel.TPac))
	}
	if s.TInt == Auto {
		assumed = append(assumed, fmt.Sprintf("t_int = %g", channel.TInt))
	}
	if assumed == nil {
		return ""
	}
	return " (assuming " + strings.Join(assumed, ", ") + ")"
}

// distinct yields the top level as "", then each radio whose settings are like none before.
func (c Config) distinct() iter.Seq2[string, Settings] {
	return func(yield func(string, Settings) bool) {
		seen := map[Settings]bool{}
		for _, name := range append([]string{""}, slices.Sorted(maps.Keys(c.Radios))...) {
			if s := c.For(name); !seen[s] {
				seen[s] = true
				if !yield(name, s) {
					return
				}
			}
		}
	}
}

func (c Config) checkSolvable() error {
	for radio, s := range c.distinct() {
		if _, _, err := s.Predict(); err != nil {
			subject := "these settings"
			if radio != "" {
				subject = "[" + setting{radio: radio}.String() + "]"
			}
			return fmt.Errorf("%s: there is no policy for %s%s: %w", c.blame(radio, err), subject, s.assumptions(), err)
		}
	}
	return nil
}

// blame returns the origins of the keys that err names, or else of all that the radio has.
func (c Config) blame(radio string, err error) string {
	words := strings.FieldsFunc(err.Error(), func(r rune) bool { return strings.ContainsRune(" ,;:()", r) })
	var named, all []string
	for _, o := range options {
		if origin := c.origins[setting{radio, o.key}].origin; origin != "" && o.perRadio {
			all = append(all, origin)
			if slices.Contains(words, o.leaf()) {
				named = append(named, origin)
			}
		}
	}
	return cmp.Or(strings.Join(slices.Compact(named), ", "), strings.Join(slices.Compact(all), ", "))
}

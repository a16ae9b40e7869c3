package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os/user"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"slotgate/configs"
)

// checkedPolicy is what some settings give, on the channel that they declare or that is assumed.
type checkedPolicy struct {
	solved
	Users   int      `json:"users"`
	TPac    float64  `json:"t_pac"`
	TInt    float64  `json:"t_int"`
	Assumed []string `json:"assumed"` // which of the last three are "auto"

	Radios map[string]checkedPolicy `json:"radios,omitempty"`
}

func checkPolicies(config configs.Config) (checkedPolicy, error) {
	top, err := checkPolicy(config.Settings)
	if err != nil {
		return top, err
	}
	solved := map[configs.Settings]checkedPolicy{config.Settings: top}
	top.Radios = map[string]checkedPolicy{}
	for name, s := range config.Radios {
		if _, done := solved[s]; !done {
			if solved[s], err = checkPolicy(s); err != nil {
				return top, err
			}
		}
		top.Radios[name] = solved[s]
	}
	return top, nil
}

func checkPolicy(s configs.Settings) (checkedPolicy, error) {
	problem, p, err := s.Predict()
	assumed := []string{}
	if s.Users == configs.Auto {
		assumed = append(assumed, "users")
	}
	if s.TPac == configs.Auto {
		assumed = append(assumed, "t_pac")
	}
	if s.TInt == configs.Auto {
		assumed = append(assumed, "t_int")
	}
	return checkedPolicy{
		solved: solvedOf(p),
		Users:  problem.Users, TPac: problem.TPac, TInt: problem.TInt, Assumed: assumed,
	}, err
}

func printCheckJSON(cmd *cobra.Command, config configs.Config) error {
	settings, err := config.JSON()
	if err != nil {
		return err
	}
	var report map[string]any
	if err := json.Unmarshal(settings, &report); err != nil {
		return err
	}
	if report["policy"], err = checkPolicies(config); err != nil {
		return err
	}
	report["skipped"] = append([]string{}, config.Skipped()...)
	report["warnings"] = append([]string{}, config.Warnings()...)
	return printJSON(cmd, report)
}

// printCheckText writes the policies as comments, so that the whole is a valid configuration.
func printCheckText(cmd *cobra.Command, config configs.Config) error {
	top, err := checkPolicies(config)
	if err != nil {
		return err
	}
	text := config.TOML() + notes(config) + top.describe("Policy")
	for _, name := range slices.Sorted(maps.Keys(top.Radios)) {
		text += top.Radios[name].describe("Policy of " + name)
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

// notes lists what is ordinary enough to need no warning.
func notes(config configs.Config) (text string) {
	for _, path := range config.Skipped() {
		text += "# Skipped for its name: " + path + "\n"
	}
	if _, err := user.LookupGroup(config.Group); err != nil && config.Group == configs.DefaultGroup {
		text += "# There is no group " + config.Group + " here, so only root and the daemon's user may attach radios.\n"
	}
	if text != "" {
		text = "\n" + text
	}
	return text
}

func (p checkedPolicy) describe(title string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n# %s, for users = %d, t_pac = %g, t_int = %g:\n", title, p.Users, p.TPac, p.TInt)
	fmt.Fprintf(&b, "#   q %.4g, r %.4g", p.Q, p.R)
	if p.Binding {
		b.WriteString(", held back by eta")
	}
	fmt.Fprintf(&b, "\n#   the primary collides in %.3g%% of its attempts (P_c), %.3g times a burst\n", 100*p.Pc, p.TCol)
	fmt.Fprintf(&b, "#   the secondaries win %.3g%% of all slots (C_s), %.3g%% of the free ones\n", 100*p.Cs, 100*p.Ps)
	if len(p.Assumed) > 0 {
		fmt.Fprintf(&b, "#   assumed here, and estimated by the daemon: %s\n", strings.Join(p.Assumed, ", "))
	}
	return b.String()
}

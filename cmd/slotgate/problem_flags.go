package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/policy"
)

// problemFlags describe a channel and what is asked of its secondary users.
type problemFlags struct {
	json bool

	values  configs.Settings
	gamma   float64
	changed func(name string) bool
}

func addProblemFlags(cmd *cobra.Command) *problemFlags {
	flags := cmd.Flags()
	f := &problemFlags{values: configs.Default().Settings, changed: flags.Changed}
	v := &f.values
	flags.IntVar(&v.Users, "users", configs.DefaultUsers, "`N`, the number of secondary users")
	flags.Var((*probabilityFlag)(&v.Theta), "theta", "the fairness `level` θ: a user keeps the channel for 1/θ slots on average")
	flags.Var((*probabilityFlag)(&v.Eta), "eta", "the `limit` η on the share of the primary's attempts that collide")
	flags.Float64Var(&f.gamma, "gamma", 0, "the `limit` γ on the primary's mean collisions in a burst; replaces --eta")
	flags.Float64Var(&v.TPac, "t-pac", configs.DefaultTPac, "mean `packets` in one of the primary's bursts")
	flags.Float64Var(&v.TInt, "t-int", configs.DefaultTInt, "mean `slots` from the start of one burst to the next")
	flags.BoolVar(&v.P1, "p1", v.P1, "wait after a failure that follows a success; --p1=false turns it off")
	flags.IntVar(&v.P2, "p2", v.P2, "wait after `B` failures in a row; 0 turns it off")
	flags.StringVar((*string)(&v.Model), "model", string(v.Model), "the `model` that predicts: exact or paper")
	flags.Var((*probabilityFlag)(&v.Q), "q", "`probability` of transmitting after an idle slot; with --r, replaces the optimum")
	flags.Var((*probabilityFlag)(&v.R), "r", "`probability` of transmitting after a failure; with --q, replaces the optimum")
	flags.BoolVar(&f.json, "json", false, "print one JSON object and nothing else")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("model",
		cobra.FixedCompletions([]string{string(policy.Exact), string(policy.Paper)}, cobra.ShellCompDirectiveNoFileComp)))
	return f
}

// addMiss is for the commands that have no channel flags to take --miss from.
func (f *problemFlags) addMiss(cmd *cobra.Command) {
	cmd.Flags().Var((*probabilityFlag)(&f.values.Miss), "miss", "`probability` that a user senses a busy slot as idle")
}

// settings returns the flags' values, checked, and with a number wherever a config file may say auto.
func (f *problemFlags) settings() (configs.Settings, error) {
	s := f.values
	s.Fixed = f.changed("q")
	if s.Fixed != f.changed("r") {
		return s, errors.New("--q and --r go together; give both, or neither to get the optimum")
	}
	p := problemOf(s)
	if _, err := policy.Evaluate(p.Model, p.Channel, protocolOf(s)); err != nil {
		return s, err
	}
	var err error
	s.Eta, err = f.eta()
	return s, err
}

func (f *problemFlags) eta() (float64, error) {
	if !f.changed("gamma") {
		if eta := f.values.Eta; !(eta > 0 && eta < 1) {
			return 0, fmt.Errorf("--eta is %g; use more than 0 and less than 1, such as 0.02 for 2%%", eta)
		}
		return f.values.Eta, nil
	}
	if !(f.gamma > 0 && f.gamma <= policy.MaxSlots) {
		return 0, fmt.Errorf("--gamma is %g; use more than 0 and at most %g collisions a burst", f.gamma, policy.MaxSlots)
	}
	return policy.Eta(f.gamma, f.values.TPac), nil
}

func problemOf(s configs.Settings) policy.Problem {
	return policy.Problem{
		Channel: policy.Channel{Users: s.Users, TPac: s.TPac, TInt: s.TInt, Miss: s.Miss},
		Model:   s.Model, Eta: s.Eta, Theta: s.Theta, P1: s.P1, P2: s.P2,
	}
}

func protocolOf(s configs.Settings) policy.Protocol {
	return policy.Protocol{Q: s.Q, R: s.R, Theta: s.Theta, P1: s.P1, P2: s.P2}
}

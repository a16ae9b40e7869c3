package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"slotgate/internal/lab/sweep"
)

func init() { subcommands = append(subcommands, newSweepCommand) }

type sweepFlags struct {
	*problemFlags
	sweep.Range
	format, output string
	replay         *replayFlags
}

func newSweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep " + strings.Join(sweep.Names(), "|"),
		Short: "Tabulate or plot the best protocol as one input varies",
		Long: `sweep solves the problem of "slotgate solve" over a range of one input:

  eta, gamma   the limit that protects the primary
  theta        the fairness level
  users        the number of secondary users
  n-hat        the users' estimate of their number, while --users is the truth
  contour      no optimum, but every protocol: q over the range, r from 0 to 0.95

For theta, users and n-hat, the free_ columns give the optimum with no limit.
--recording gives the model a real channel's mean T_pac and T_int.`,
		Example: `  slotgate sweep eta
  slotgate sweep users --from 2 --to 1000 --log --format csv
  slotgate sweep contour --gamma 0.9 -o map.png`,
		ValidArgs: sweep.Names(),
	}
	f := &sweepFlags{problemFlags: addProblemFlags(cmd), replay: addReplayFlags(cmd)}
	f.addMiss(cmd)
	flags := cmd.Flags()
	flags.Var((*probabilityFlag)(&f.From), "from", "the first `value` (default: to suit what is swept)")
	flags.Var((*probabilityFlag)(&f.To), "to", "the last `value` (default: to suit what is swept)")
	flags.IntVar(&f.Points, "points", 0, fmt.Sprintf("the `number` of values, up to %d (default 20, or 120 in a picture)", sweep.MaxPoints))
	flags.BoolVar(&f.Log, "log", false, "space the values by equal ratios")
	flags.StringVar(&f.format, "format", "", "the `format`: "+strings.Join(sweep.FormatNames(), ", ")+" (default: by the extension of --output, or table)")
	flags.StringVarP(&f.output, "output", "o", "", "write to this `file` instead of standard output")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(sweep.FormatNames(), cobra.ShellCompDirectiveNoFileComp)))
	cmd.RunE = f.run
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("name one thing to sweep: %s", strings.Join(sweep.Names(), ", "))
	}
	if f.output == "-" {
		f.output = ""
	}
	format, err := f.chooseFormat(cmd)
	if err != nil {
		return err
	}
	if err := f.replay.load(cmd, &f.values); err != nil {
		return err
	}
	request, err := f.request(args[0], format)
	if err != nil {
		return err
	}
	if played := f.replay.loaded; played != nil {
		request.Recording = new(played.Counts())
		cmd.PrintErrln(played.Describe() + "The model takes only its means, and a primary that repeats what collides; 'slotgate simulate' plays it.")
	}
	result, err := runSweep(cmd, request)
	if err != nil {
		return err
	}
	if result.Skipped != nil {
		cmd.PrintErrln("warning:", result.Skipped)
	}
	if f.output == "" {
		return format.Write(cmd.OutOrStdout(), result)
	}
	// The file is touched only once there is something to put in it.
	var content bytes.Buffer
	if err := format.Write(&content, result); err != nil {
		return err
	}
	return os.WriteFile(f.output, content.Bytes(), 0o666)
}

func runSweep(cmd *cobra.Command, request sweep.Request) (*sweep.Result, error) {
	bar := newProgressBar(cmd.ErrOrStderr(), "solving")
	defer bar.clear()
	request.Progress = bar.show
	return sweep.Run(cmd.Context(), request)
}

func (f *sweepFlags) chooseFormat(cmd *cobra.Command) (sweep.Format, error) {
	name := f.format
	switch extension := strings.ToLower(filepath.Ext(f.output)); {
	case f.json && name != "" && name != "json":
		return sweep.Format{}, errors.New("--json and --format disagree; give one of them")
	case f.json:
		name = "json"
	case name != "":
	case extension == "" || extension == ".txt":
		name = "table"
	default:
		name = extension[1:]
	}
	format, err := sweep.FindFormat(name)
	if format.Binary && f.output == "" && writesToTerminal(cmd.OutOrStdout()) {
		return format, fmt.Errorf("a terminal cannot show %s; give --output FILE", format.Name)
	}
	return format, err
}

func (f *sweepFlags) request(name string, format sweep.Format) (sweep.Request, error) {
	variable, err := sweep.Find(name)
	if err != nil {
		return sweep.Request{}, err
	}
	for _, flag := range variable.Replaces {
		if f.changed(flag) {
			return sweep.Request{}, fmt.Errorf("a sweep of %s sets --%s itself; give its range with --from and --to", variable.Name, flag)
		}
	}
	settings, err := f.settings()
	if err != nil {
		return sweep.Request{}, err
	}
	request := sweep.Request{Problem: problemOf(settings), Variable: variable, Range: f.Range}
	if settings.Fixed {
		request.Fixed = new(protocolOf(settings))
	}
	from, to := variable.Usual(request.Problem)
	if !f.changed("from") {
		request.From = from
	}
	if !f.changed("to") {
		request.To = to
	}
	if !f.changed("points") {
		request.Points = format.Points
	}
	return request, nil
}

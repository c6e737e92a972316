package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"xlval"
)

// inputFlags are the flags that value and check share.
type inputFlags struct {
	set      []string
	previous string
	workers  int
}

type valueFlags struct {
	inputFlags
	output xlval.Output
}

func (a *app) valueCommand() *cobra.Command {
	var flags valueFlags
	cmd := &cobra.Command{
		Use:   "value BOOK [FILE...]",
		Short: "Value a workbook's policies, and write a copy with the results",
		Long: `Value the policies in BOOK, and write NAME.valued.xlsx beside NAME.xlsx: all its
sheets, plus Summary, Results, Checks and the others that its Basis asks for.

Further workbooks or CSV files supply more sheets. A CSV file is the sheet that
its name says, or else the one that its header fits.`,
		Example: `  xlval value office.xlsx
  xlval value basis.xlsx policies.csv -o november.valued.xlsx
  xlval value office.xlsx --set "Interest=3%" --csv results
  xlval value december.xlsx --previous november.valued.xlsx`,
		Args:              needs(1, unlimited, "a workbook"),
		ValidArgsFunction: completeFiles(inputExtensions...),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.value(cmd.Context(), args, flags) },
	}
	a.addValueFlags(cmd, &flags)
	return cmd
}

func (a *app) checkCommand() *cobra.Command {
	var flags inputFlags
	cmd := &cobra.Command{
		Use:   "check BOOK [FILE...]",
		Short: "Say how the input is understood, list every problem, and write nothing",
		Long: `Say how each product, table, column and sheet is understood. Then list every
problem that "xlval value" would find, each with its sheet and cell.
The policies are valued, to find those that would be rejected, but nothing is
written. The exit status is the one that "xlval value" would give.`,
		Example: `  xlval check office.xlsx
  xlval check basis.xlsx policies.csv --json`,
		Args:              needs(1, unlimited, "a workbook"),
		ValidArgsFunction: completeFiles(inputExtensions...),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.check(cmd.Context(), args, flags) },
	}
	a.addInputFlags(cmd, &flags)
	return cmd
}

func (a *app) addValueFlags(cmd *cobra.Command, flags *valueFlags) {
	cmd.Flags().StringVarP(&flags.output.Path, "output", "o", "", "write the valued workbook to `FILE`")
	cmd.Flags().BoolVar(&flags.output.InPlace, "in-place", false, "add the results to BOOK itself")
	cmd.Flags().StringVar(&flags.output.CSVDir, "csv", "", "write each result sheet as CSV into `DIR`, and no workbook unless -o is given")
	cobra.CheckErr(errors.Join(cmd.MarkFlagFilename("output", workbookExtensions...), cmd.MarkFlagDirname("csv")))
	a.addInputFlags(cmd, &flags.inputFlags)
}

func (a *app) addInputFlags(cmd *cobra.Command, flags *inputFlags) {
	addSetFlag(cmd, &flags.set)
	cmd.Flags().StringVar(&flags.previous, "previous", "", "explain the movement since the valued workbook `FILE`")
	cobra.CheckErr(cmd.MarkFlagFilename("previous", workbookExtensions...))
	addWorkersFlag(cmd, &flags.workers)
	cmd.Flags().BoolVar(&a.strict, "strict", false, "exit with status 1 on any warning that is not accepted")
	a.addPrintFlags(cmd)
}

func addSetFlag(cmd *cobra.Command, set *[]string) {
	cmd.Flags().StringArrayVar(set, "set", nil, "override a `SETTING`, as in \"Interest=3%\" or \"Stress:Interest=2%\"; may be repeated")
}

func addWorkersFlag(cmd *cobra.Command, workers *int) {
	cmd.Flags().Var((*workerCount)(workers), "workers", "value on `N` threads (default: one for each processor)")
}

func (a *app) addPrintFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print the outcome as JSON")
	addQuietFlag(cmd, &a.quiet)
}

func addQuietFlag(cmd *cobra.Command, quiet *bool) {
	cmd.Flags().BoolVarP(quiet, "quiet", "q", false, "print only what went wrong")
}

func (a *app) request(ctx context.Context, paths []string, flags inputFlags, bar *progress) xlval.Request {
	return xlval.Request{
		Paths: paths, Set: flags.set, Previous: flags.previous, Password: a.password(ctx),
		Workers: flags.workers, Progress: bar.show,
	}
}

func (a *app) value(ctx context.Context, paths []string, flags valueFlags) error {
	if flags.output.InPlace && flags.output.Path != "" {
		return errors.New("give -o or --in-place, not both")
	}
	flags.output.Version = programVersion()
	bar := a.newProgress()
	outcome, err := xlval.Value(ctx, a.request(ctx, paths, flags.inputFlags, bar), flags.output)
	bar.clear()
	return a.report(outcome, err, func() {
		printProblems(a.errs, repeatsLast(a.problemsToShow(outcome)), mostLines)
		if err == nil && !a.quiet {
			printSummary(a.out, outcome)
		}
	})
}

func (a *app) check(ctx context.Context, paths []string, flags inputFlags) error {
	bar := a.newProgress()
	outcome, err := xlval.Check(ctx, a.request(ctx, paths, flags, bar))
	bar.clear()
	return a.report(outcome, err, func() {
		if err == nil && !a.quiet {
			printAsRead(a.out, outcome.AsRead)
		}
		printProblems(a.out, a.problemsToShow(outcome), unlimited)
		if err == nil && !a.quiet {
			printVerdict(a.out, outcome)
		}
	})
}

// report sets the exit status of a run, and prints its outcome as JSON or by printText.
func (a *app) report(outcome xlval.Outcome, err error, printText func()) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	refused := err == nil && a.strict && outcome.Warnings() > 0
	if refused || err == nil && !outcome.Complete() {
		a.status = statusDoubt
	}
	if a.json {
		return errors.Join(err, a.printJSON(newRunJSON(outcome, err)))
	}
	printText()
	if refused {
		fmt.Fprintln(a.errs, "Under --strict, warnings give exit status 1: mend their causes, or put their codes in the setting Accept warnings.")
	}
	return err
}

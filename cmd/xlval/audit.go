package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"xlval/golden"
	"xlval/internal/base/safefile"
)

// compareFlags are the flags that verify and diff share.
type compareFlags struct {
	options golden.Options
	all     bool
}

func (a *app) addCompareFlags(cmd *cobra.Command, flags *compareFlags) {
	addToleranceFlags(cmd, &flags.options.Absolute, &flags.options.Relative)
	cmd.Flags().BoolVar(&flags.all, "all", false, fmt.Sprintf("print each list in full, not just its first %d lines", mostLines))
	a.addPrintFlags(cmd)
}

func addToleranceFlags(cmd *cobra.Command, absolute, relative *float64) {
	cmd.Flags().Var((*tolerance)(absolute), "abs", "allow figures to differ by this `AMOUNT`, such as 0.01")
	cmd.Flags().Var((*tolerance)(relative), "rel", "allow figures to differ by this `PART` of their size, such as 1e-6 or 0.1%")
}

// most is the number of lines to print of each list, or 0 for all.
func (f compareFlags) most() int {
	if f.all {
		return 0
	}
	return mostLines
}

func (a *app) verifyCommand() *cobra.Command {
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "verify VALUED.xlsx|FOLDER...",
		Short: "Value the inputs in valued workbooks again, and compare the results",
		Long: `Value the inputs in each valued workbook again, and compare with its stored
results. It tells apart inputs edited since the run, results edited since the
run, and a different answer from this version of xlval. Nothing is written.`,
		Example: `  xlval verify office.valued.xlsx
  xlval verify signed-off --abs 0.01
  xlval verify december.valued.xlsx --previous archive/november.valued.xlsx`,
		Args:              needs(1, unlimited, "a valued workbook, or a folder of them"),
		ValidArgsFunction: completeFiles(workbookExtensions...),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.verify(cmd.Context(), args, flags) },
	}
	a.addCompareFlags(cmd, &flags)
	cmd.Flags().StringVar(&flags.options.Previous, "previous", "", "find the valuation that Movement started from at `FILE`, if it has moved")
	addWorkersFlag(cmd, &flags.options.Workers)
	return cmd
}

// verifyJSON is what verify prints under --json.
type verifyJSON struct {
	Status    string             `json:"status"`
	Error     string             `json:"error,omitzero"`
	Workbooks []verificationJSON `json:"workbooks"`
}

type verificationJSON struct {
	Verified bool `json:"verified"`
	*golden.Verification
}

// diffJSON is what diff prints under --json.
type diffJSON struct {
	Status string `json:"status"`
	*golden.Comparison
}

// verify goes on past a workbook that it cannot read, and fails at the end.
func (a *app) verify(ctx context.Context, args []string, flags compareFlags) error {
	paths, err := golden.Workbooks(args)
	if err != nil {
		return err
	}
	flags.options.Password, flags.options.Version = a.password(ctx), programVersion()
	document := verifyJSON{Status: "same", Workbooks: []verificationJSON{}}
	var failures error
	for _, path := range paths {
		bar := a.newProgress()
		flags.options.Progress = bar.show
		verification, err := golden.Verify(ctx, path, flags.options)
		bar.clear()
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = errors.Join(failures, err)
			continue
		}
		if !verification.OK() {
			a.status, document.Status = statusDoubt, "different"
		}
		if a.json {
			document.Workbooks = append(document.Workbooks, verificationJSON{verification.OK(), verification})
		} else if !a.quiet || !verification.OK() {
			failures = errors.Join(failures, verification.WriteText(a.out, flags.most()))
		}
	}
	if !a.json {
		return failures
	}
	if failures != nil {
		document.Status, document.Error = "failed", failures.Error()
	}
	return errors.Join(failures, a.printJSON(document))
}

func (a *app) diffCommand() *cobra.Command {
	var flags compareFlags
	var output string
	cmd := &cobra.Command{
		Use:   "diff A.xlsx B.xlsx",
		Short: "List what differs between two workbooks, in inputs and results",
		Long: `List the assumptions that changed from A to B, the policies that were added,
went or changed, and the results in order of their effect. Rows are matched by
policy, setting and age, not by their place.`,
		Example: `  xlval diff signed.valued.xlsx office.valued.xlsx
  xlval diff signed.valued.xlsx office.valued.xlsx --abs 0.01 -o changes.xlsx`,
		Args:              needs(2, 2, "two workbooks"),
		ValidArgsFunction: completeFiles(workbookExtensions...),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.diff(cmd.Context(), args[0], args[1], output, flags)
		},
	}
	a.addCompareFlags(cmd, &flags)
	cmd.Flags().StringVarP(&output, "output", "o", "", "also write the differences to the workbook `FILE`")
	return cmd
}

func (a *app) diff(ctx context.Context, first, second, output string, flags compareFlags) error {
	if output != "" {
		if err := safefile.CheckWritable(output); err != nil {
			return err
		}
	}
	flags.options.Password, flags.options.Version = a.password(ctx), programVersion()
	differences, err := golden.Diff(ctx, first, second, flags.options)
	if err != nil {
		return err
	}
	if output != "" {
		if err := differences.Save(output); err != nil {
			return err
		}
	}
	document := diffJSON{"same", differences}
	if !differences.Same() {
		a.status, document.Status = statusDoubt, "different"
	}
	switch {
	case a.json:
		return a.printJSON(document)
	case a.quiet && differences.Same():
		return nil
	}
	err = differences.WriteText(a.out, flags.most())
	if output != "" {
		fmt.Fprintln(a.out, "Wrote", output)
	}
	return err
}

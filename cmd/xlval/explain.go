package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"xlval"

	"github.com/spf13/cobra"

	"xlval/internal/base/report"
)

func (a *app) explainCommand() *cobra.Command {
	var choice xlval.Choice
	var flags valueFlags
	cmd := &cobra.Command{
		Use:   "explain BOOK [FILE...] --policy ID",
		Short: "Write a policy's valuation as live Excel formulas",
		Long: `Write NAME.explained.xlsx, in which each chosen policy is valued again by plain
formulas, period by period, beside xlval's own result. Change the interest, a
rate or an amount there, and the sheet recomputes.`,
		Example: `  xlval new office.xlsx --sample office
  xlval explain office.xlsx --policy P0100
  xlval explain office.xlsx --policy P0100,P0500 -o two.xlsx
  xlval explain office.valued.xlsx --sample 20 --seed 7`,
		Args:              needs(1, unlimited, "a workbook"),
		ValidArgsFunction: completeFiles(inputExtensions...),
		RunE: func(cmd *cobra.Command, args []string) error {
			if choice.Sample < 0 || choice.Sample == 0 && len(choice.Policies) == 0 {
				return usageError(cmd, "say which policies to explain, with --policy ID or with --sample N above 0")
			}
			return a.explain(cmd.Context(), args, choice, flags)
		},
	}
	cmd.Flags().StringSliceVar(&choice.Policies, "policy", nil, "explain the policy with this `ID`; give several with commas, or repeat the flag")
	cmd.Flags().IntVar(&choice.Sample, "sample", 0, "explain `N` policies: every product, the largest reserves, and the rest at random")
	cmd.Flags().Uint64Var(&choice.Seed, "seed", 1, "draw the sample with this `NUMBER`")
	cmd.Flags().StringVar(&choice.Basis, "basis", "", "explain on the basis called `NAME`, not the main one")
	cmd.Flags().StringVarP(&flags.output.Path, "output", "o", "", "write the workbook to `FILE`")
	addSetFlag(cmd, &flags.set)
	addWorkersFlag(cmd, &flags.workers)
	addQuietFlag(cmd, &a.quiet)
	return cmd
}

func (a *app) explain(ctx context.Context, paths []string, choice xlval.Choice, flags valueFlags) error {
	bar := a.newProgress()
	request := a.request(ctx, paths, flags.inputFlags, bar)
	// A valued workbook on its own is explained as it was valued.
	request.AsRun, flags.output.Version = len(paths) == 1 && len(flags.set) == 0, programVersion()
	outcome, err := xlval.Explain(ctx, request, choice, flags.output)
	bar.clear()
	if errors.Is(err, xlval.ErrBroken) {
		printProblems(a.errs, a.problemsToShow(xlval.Outcome{Problems: outcome.Problems}), mostLines)
	}
	if err != nil {
		return err
	}
	for _, policy := range outcome.Policies {
		if !policy.OK {
			a.status = statusDoubt
			printExplained(a.errs, policy)
		} else if !a.quiet {
			printExplained(a.out, policy)
		}
	}
	if !a.quiet {
		printWritten(a.out, outcome.Written)
	}
	return nil
}

func printExplained(w io.Writer, policy xlval.ExplainedPolicy) {
	verdict := cmp.Or(policy.Message, "OK")
	if policy.Sheet != "" {
		verdict = fmt.Sprintf("reserve %s, by formula %s: %s", report.Money(policy.Reserve), report.Money(policy.Formula), verdict)
	}
	fmt.Fprintln(w, report.OneLine(fmt.Sprintf("%s (%s): %s", policy.ID, policy.Product, verdict)))
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"xlval/internal/app/explain"
	"xlval/internal/app/job"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/reader"
)

func (a *app) explainCommand() *cobra.Command {
	var request explain.Request
	var flags inputFlags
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
			if request.Sample < 0 || request.Sample == 0 && len(request.Policies) == 0 {
				return usageError(cmd, "say which policies to explain, with --policy ID or with --sample N above 0")
			}
			return a.explain(cmd.Context(), args, flags, request)
		},
	}
	cmd.Flags().StringSliceVar(&request.Policies, "policy", nil, "explain the policy with this `ID`; give several with commas, or repeat the flag")
	cmd.Flags().IntVar(&request.Sample, "sample", 0, "explain `N` policies: every product, the largest reserves, and the rest at random")
	cmd.Flags().Uint64Var(&request.Seed, "seed", 1, "draw the sample with this `NUMBER`")
	cmd.Flags().StringVar(&request.Basis, "basis", "", "explain on the basis called `NAME`, not the main one")
	cmd.Flags().StringVarP(&request.Path, "output", "o", "", "write the workbook to `FILE`")
	addSetFlag(cmd, &flags.set)
	addWorkersFlag(cmd, &flags.workers)
	addQuietFlag(cmd, &a.quiet)
	return cmd
}

func (a *app) explain(ctx context.Context, paths []string, flags inputFlags, request explain.Request) error {
	request.Path = cmp.Or(request.Path, job.Stem(paths[0])+".explained.xlsx")
	if slices.ContainsFunc(paths, func(input string) bool { return safefile.Same(input, request.Path) }) {
		return fmt.Errorf("cannot write %s: it is an input; give another name with -o", request.Path)
	}
	bar := a.newProgress()
	request.Paths, request.Read = paths, reader.Options{Set: flags.set, Password: a.password(ctx)}
	request.Workers, request.Progress = flags.workers, bar.show
	request.Version, request.Now = programVersion(), time.Now()
	outcome, err := explain.Run(ctx, request)
	bar.clear()
	if errors.Is(err, job.ErrBroken) {
		hidden := func(p report.Problem) bool { return a.quiet && p.Severity > report.Error }
		printProblems(a.errs, slices.DeleteFunc(outcome.Problems.All(), hidden), mostLines)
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

func printExplained(w io.Writer, policy explain.Policy) {
	verdict := cmp.Or(policy.Message, "OK")
	if policy.Sheet != "" {
		verdict = fmt.Sprintf("reserve %s, by formula %s: %s", money(policy.Reserve), money(policy.Formula), verdict)
	}
	fmt.Fprintln(w, report.OneLine(fmt.Sprintf("%s (%s): %s", policy.ID, policy.Product, verdict)))
}

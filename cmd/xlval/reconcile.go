package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"xlval"
	"xlval/internal/app/reconcile"
	"xlval/internal/base/each"
)

func (a *app) reconcileCommand() *cobra.Command {
	var flags valueFlags
	var theirs xlval.Theirs
	cmd := &cobra.Command{
		Use:   "reconcile BOOK [FILE...] THEIRS",
		Short: "Compare with another system's figures, and find the cause of the difference",
		Long: `Value BOOK, and compare each policy with its figure in THEIRS, which is a workbook
or a text file from another system. Where they differ, try what commonly differs
between systems, and say what to type to get their figures.
The report is NAME.reconciled.xlsx. Exit status 1 means differences.`,
		Example: `  xlval new book.xlsx --sample migration
  xlval reconcile book.xlsx book.theirs.csv --id POL_NO --column MATH_RES`,
		Args:              needs(2, unlimited, "a workbook, and then the other system's file"),
		ValidArgsFunction: completeFiles(inputExtensions...),
		RunE: func(cmd *cobra.Command, args []string) error {
			theirs.Path = args[len(args)-1]
			if (cmd.Flags().Changed("abs") || cmd.Flags().Changed("rel")) && theirs.Absolute == 0 && theirs.Relative == 0 {
				theirs.Absolute = reconcile.NoTolerance
			}
			return a.reconcile(cmd.Context(), args[:len(args)-1], theirs, flags)
		},
	}
	cmd.Flags().StringVar(&theirs.ID, "id", "", "their ids are under `HEADER`, not Policy")
	cmd.Flags().StringVar(&theirs.Column, "column", "", "their figures are under `HEADER`, not Reserve")
	cmd.Flags().StringVar(&theirs.Against, "against", "", "compare with the `COLUMN` of xlval's Results, not Reserve")
	cmd.Flags().StringVar(&theirs.Basis, "basis", "", "compare on the basis called `NAME`, not the main one")
	addToleranceFlags(cmd, &theirs.Absolute, &theirs.Relative)
	cmd.Flags().StringVarP(&flags.output.Path, "output", "o", "", "write the report to `FILE`")
	addSetFlag(cmd, &flags.set)
	addWorkersFlag(cmd, &flags.workers)
	a.addPrintFlags(cmd)
	return cmd
}

func (a *app) reconcile(ctx context.Context, paths []string, theirs xlval.Theirs, flags valueFlags) error {
	bar := a.newProgress()
	request := a.request(ctx, paths, flags.inputFlags, bar)
	// A valued workbook on its own is compared as it was valued.
	request.AsRun, flags.output.Version = len(paths) == 1, programVersion()
	found, err := xlval.Reconcile(ctx, request, theirs, flags.output)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return err
	}
	if !found.Same {
		a.status = statusDoubt
	}
	switch {
	case a.json && err != nil:
		return errors.Join(err, a.printJSON(newRunJSON(found.Outcome, err)))
	case a.json:
		return a.printJSON(newReconcileJSON(found))
	case err == nil || errors.Is(err, xlval.ErrBroken):
		printProblems(a.errs, repeatsLast(a.problemsToShow(found.Outcome)), mostLines)
	}
	if err == nil && (!a.quiet || !found.Same) {
		fmt.Fprint(a.out, found.Summary)
		printWritten(a.out, found.Written)
	}
	return err
}

// reconcileJSON is what reconcile prints under --json.
type reconcileJSON struct {
	Status       string            `json:"status"`
	Version      string            `json:"version"`
	Agree        int               `json:"agree"`
	Differ       int               `json:"differ"`
	OnlyOurs     int               `json:"only_ours"`
	OnlyTheirs   int               `json:"only_theirs"`
	Repeated     int               `json:"repeated"`
	Unreadable   int               `json:"unreadable"`
	Rejected     int               `json:"rejected"`
	Explanations []explanationJSON `json:"explanations"`
	Bridge       []stepJSON        `json:"bridge"`
	Problems     []problemJSON     `json:"problems"`
	Written      []string          `json:"written"`
}

type explanationJSON struct {
	Cause    string   `json:"cause"`
	Explains int      `json:"explains"`
	Breaks   int      `json:"breaks"`
	Exact    bool     `json:"exact"`
	Left     figure   `json:"left"`
	Removes  figure   `json:"removes"`
	Adopt    []string `json:"adopt"`
	Set      []string `json:"set"`
}

type stepJSON struct {
	Step     string `json:"step"`
	Policies int    `json:"policies"`
	Amount   figure `json:"amount"`
	Total    bool   `json:"total"`
}

func newReconcileJSON(r xlval.Reconciliation) reconcileJSON {
	run := newRunJSON(r.Outcome, nil)
	document := reconcileJSON{
		Status: "different", Version: run.Version, Agree: r.Agree, Differ: r.Differ, OnlyOurs: r.OnlyOurs, OnlyTheirs: r.OnlyTheirs,
		Repeated: r.Repeated, Unreadable: r.Unreadable, Rejected: r.Rejected, Explanations: []explanationJSON{}, Problems: run.Problems, Written: run.Written,
		Bridge: each.Map(r.Bridge, func(s xlval.BridgeStep) stepJSON { return stepJSON{s.Name, s.Policies, figure(s.Amount), s.Total} }),
	}
	if r.Same {
		document.Status = "same"
	}
	for _, x := range r.Explanations {
		document.Explanations = append(document.Explanations,
			explanationJSON{x.Cause, x.Explains, x.Breaks, x.Exact, figure(x.Left), figure(x.Removes), x.Adopt, append([]string{}, x.Set...)})
	}
	return document
}

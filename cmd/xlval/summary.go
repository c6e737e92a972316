package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"xlval"
	"xlval/compute"
	"xlval/internal/base/report"
)

// mostLines is how many problems or differences are printed, unless all are asked for.
const mostLines = 20

// problemsToShow leaves out all but errors under --quiet, where --strict makes warnings count as such.
func (a *app) problemsToShow(outcome xlval.Outcome) []xlval.Problem {
	return slices.DeleteFunc(slices.Clone(outcome.Problems), func(p xlval.Problem) bool {
		return a.quiet && p.Severity != report.Error.String() && (!a.strict || p.Severity != report.Warning.String())
	})
}

// repeatsLast lets one warning of each kind be seen, where not all problems can be.
func repeatsLast(problems []xlval.Problem) []xlval.Problem {
	if len(problems) <= mostLines {
		return problems
	}
	var firsts, repeats []xlval.Problem
	seen := map[string]bool{}
	for _, p := range problems {
		if p.Code != "" && seen[p.Code] || p.Severity != report.Error.String() && p.Severity != report.Warning.String() {
			repeats = append(repeats, p)
		} else {
			firsts, seen[p.Code] = append(firsts, p), true
		}
	}
	return append(firsts, repeats...)
}

func printProblems[P fmt.Stringer](w io.Writer, problems []P, most int) {
	for i, problem := range problems {
		if i == most {
			fmt.Fprintf(w, "... and %d more; 'xlval check' lists them all\n", len(problems)-most)
			return
		}
		fmt.Fprintln(w, report.OneLine(problem.String()))
	}
}

func printVerdict(w io.Writer, outcome xlval.Outcome) {
	fmt.Fprintln(w, rowCounts(outcome.Totals))
	if len(outcome.Problems) == 0 {
		fmt.Fprintln(w, "No problems found.")
	}
}

func printSummary(w io.Writer, outcome xlval.Outcome) {
	fmt.Fprintln(w, rowCounts(outcome.Totals))
	if date := outcome.Date; !date.IsZero() {
		fmt.Fprintln(w, "Valuation date:", date.Format(time.DateOnly))
	}
	printReserves(w, outcome)
	printReinsurance(w, outcome)
	printCapital(w, outcome.Capital)
	if movement := outcome.Totals.Movement; movement != nil {
		printMovement(w, "Movement", movement.Total)
		if movement.Ceded != nil {
			printMovement(w, "Ceded movement", movement.Ceded.Total)
		}
	}
	if !outcome.Complete() {
		fmt.Fprintln(w, "The totals are incomplete: see Checks for the policies that were rejected.")
	}
	printWritten(w, outcome.Written)
}

func printMovement(w io.Writer, label string, steps compute.Steps) {
	fmt.Fprintf(w, "%s: %s from %s, with %s unexplained\n", label, report.Signed(steps.Closing-steps.Opening), report.Money(steps.Opening), report.Money(steps.Unexplained))
}

func printWritten(w io.Writer, paths []string) {
	for _, path := range paths {
		fmt.Fprintln(w, "Wrote", path)
	}
}

// printReserves prints the main basis's reserve, and the others against it.
func printReserves(w io.Writer, outcome xlval.Outcome) {
	totals := outcome.Totals.Bases
	fmt.Fprintln(w, "Total reserve:", report.Money(totals[0].Reserve))
	unbooked := totals[0].PVBenefits + totals[0].PVExpenses - totals[0].PVPremiums
	if added := totals[0].Reserve - unbooked; math.Abs(added) >= max(0.005, 1e-13*math.Abs(totals[0].PVBenefits)) {
		fmt.Fprintf(w, "  as booked: %s before booking, and %s from Interim and Floor\n", report.Money(unbooked), report.Signed(added))
	}
	var nameWidth, reserveWidth, changeWidth int
	for i, total := range totals[1:] {
		nameWidth = max(nameWidth, len([]rune(outcome.Bases[i+1])))
		reserveWidth = max(reserveWidth, len(report.Money(total.Reserve)))
		changeWidth = max(changeWidth, len(report.Signed(total.Reserve-totals[0].Reserve)))
	}
	for i, total := range totals[1:] {
		fmt.Fprintf(w, "  %-*s  %*s  %*s", nameWidth, report.OneLine(outcome.Bases[i+1]),
			reserveWidth, report.Money(total.Reserve), changeWidth, report.Signed(total.Reserve-totals[0].Reserve))
		if total.Rejected != totals[0].Rejected {
			fmt.Fprintf(w, "  (%d rejected)", total.Rejected)
		}
		fmt.Fprintln(w)
	}
}

func rowCounts(totals *compute.Totals) string {
	main, excluded := totals.Bases[0], ""
	if main.Excluded > 0 {
		excluded = report.Sprintf(", %d excluded", main.Excluded)
	}
	return report.Sprintf("Rows read: %d (%d valued, %d expired, %d rejected%s)", totals.Rows, main.Valued, main.Expired, main.Rejected, excluded)
}

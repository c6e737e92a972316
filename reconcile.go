package xlval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"xlval/internal/app/reconcile"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
)

// Theirs names another system's figures, and says what to compare them with. Only Path is needed.
type Theirs struct {
	// Path is a file of any kind that can be a policy list, and may end in !Sheet. It
	// is in [Request.FS], if that is set.
	Path string
	// ID and Column are the headers of its ids and figures; blank are Policy and Reserve.
	ID, Column string
	// Against is a column of xlval's Results, and Basis a basis; blank are Reserve and the main one.
	Against, Basis string
	// Figures agree if they are within Absolute, or Relative times the larger. Without
	// either, they agree if they do to the decimals that theirs show. To allow no
	// difference, give [math.SmallestNonzeroFloat64].
	Absolute, Relative float64
}

// Reconciliation is how a book compares with another system's figures.
type Reconciliation struct {
	// Outcome is that of valuing the book as it stands. Its Written has the report.
	Outcome
	// Same says that every policy is on both sides, once, and agrees.
	Same bool
	// Agree and Differ count the policies that have a figure on both sides, and
	// OnlyOurs and OnlyTheirs those that have one on one side.
	Agree, Differ, OnlyOurs, OnlyTheirs int
	// Repeated counts their rows after the first for a policy, Unreadable the policies
	// whose figure there is no number, and Rejected those that neither side has a figure
	// for, since xlval rejected them.
	Repeated, Unreadable, Rejected int
	// Bridge leads from their total to ours.
	Bridge []BridgeStep
	// Explanations has the best first. Any others explain as many policies.
	Explanations []Explanation
	// Summary is all this as the program prints it. Its words may change between releases.
	Summary string
}

// BridgeStep is a Total, or else an amount that leads from one total to the next.
type BridgeStep struct {
	Name     string
	Policies int
	Amount   float64
	Total    bool
}

// Explanation is a cause of the differences, or several together, as it fared on the whole book.
type Explanation struct {
	Cause string
	// Adopt says what to type, a step at a time. Set has the settings among those that
	// need no other step, as [Request.Set] takes them.
	Adopt, Set []string
	// Explains counts the differing policies that it brings within tolerance, and
	// Breaks those that agreed and then do not.
	Explains, Breaks int
	// Exact says that it gives their figures, and does not only come nearer.
	Exact bool
	// Left sums the differences that remain, without their signs, and Removes is the
	// part of that sum which it takes away.
	Left, Removes float64
}

// Reconcile compares a book's policies with another system's figures, looks for the
// cause of any difference, and writes a report: to [Output.Path] or [Output.Writer], or
// else to NAME.reconciled.xlsx beside the main workbook. Differences are no error.
func Reconcile(ctx context.Context, request Request, theirs Theirs, output Output) (Reconciliation, error) {
	path, err := output.reportPath(request, "a reconciliation", ".reconciled.xlsx")
	if err = cmp.Or(theirs.check(), err); err != nil {
		return Reconciliation{}, err
	}
	if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return Reconciliation{}, fmt.Errorf("cannot write %s: the name must end in .xlsx", path)
	}
	// Their file may be the only one that is encrypted, and it is opened later.
	password, ask := "", request.Password
	if ask != nil {
		request.Password = func() (given string, err error) {
			password, err = ask()
			return password, err
		}
	}
	book, _, err := request.open(ctx)
	if err != nil {
		return Reconciliation{}, err
	}
	defer book.Close()
	found, err := reconcile.Run(ctx, book, request.Paths, reconcile.Request(theirs), request.jobOptions(), request.shownRows())
	if err != nil {
		return Reconciliation{Outcome: newOutcome(found.Outcome, book)}, err
	}
	if err = output.writeReport(ctx, found, path, password); err == nil {
		found.Outcome.Written = []string{path}
	}
	return Reconciliation{
		Outcome: newOutcome(found.Outcome, book), Same: found.Same(), Summary: found.Summary(),
		Agree: found.Agree, Differ: found.Differ, OnlyOurs: found.OnlyOurs, OnlyTheirs: found.OnlyTheirs,
		Repeated: found.Repeated, Unreadable: found.Unreadable, Rejected: found.Rejected,
		Bridge:       each.Map(found.Bridge, func(step reconcile.Step) BridgeStep { return BridgeStep(step) }),
		Explanations: each.Map(found.Explanations, func(x reconcile.Explanation) Explanation { return Explanation(x) }),
	}, err
}

func (t Theirs) check() error {
	switch {
	case t.Path == "":
		return errors.New("a file's name is blank or missing (Theirs.Path)")
	case !(t.Absolute >= 0 && t.Relative >= 0):
		return errors.New("a tolerance is 0 or more (Theirs.Absolute, Theirs.Relative)")
	case t.Relative >= 1:
		return errors.New("a relative tolerance of 100% or more lets nearly any figures agree; for five per cent, give 5% or 0.05 (--rel, Theirs.Relative)")
	}
	return nil
}

func (o Output) writeReport(ctx context.Context, found *reconcile.Reconciliation, path, password string) error {
	if err := o.spares(path, each.Map(found.Files(), func(file report.File) string { return file.Path })); err != nil {
		return err
	}
	content, err := found.Report(o.Version, o.now())
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	return safefile.Deliver(content, o.Writer, path, password)
}

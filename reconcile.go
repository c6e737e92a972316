package xlval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"xlval/internal/app/job"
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
	path, err := output.reportPath(request, theirs)
	if err != nil {
		return Reconciliation{}, err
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
	found, err := reconcile.Run(ctx, book, request.Paths, reconcile.Request(theirs), job.Options{Workers: request.Workers, Progress: request.Progress}, request.Rows)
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

// reportPath returns the name of a reconciliation's report, once it is known to be writable.
func (o Output) reportPath(request Request, theirs Theirs) (string, error) {
	switch {
	case o.InPlace || o.CSVDir != "" || request.Previous != "":
		return "", errors.New("a reconciliation takes no Output.InPlace, Output.CSVDir or Request.Previous")
	case len(request.Paths) == 0 || theirs.Path == "":
		return "", errors.New("a file's name is blank or missing (Request.Paths, Theirs.Path)")
	case !(theirs.Absolute >= 0 && theirs.Relative >= 0):
		return "", errors.New("a tolerance is 0 or more (Theirs.Absolute, Theirs.Relative)")
	case theirs.Relative >= 1:
		return "", errors.New("a relative tolerance of 100% or more lets nearly any figures agree; for five per cent, give 5% or 0.05 (--rel, Theirs.Relative)")
	}
	path := cmp.Or(o.Path, job.Stem(request.Paths[0])+".reconciled.xlsx")
	if err := o.check(request); err != nil || o.Writer != nil {
		return path, err
	}
	if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return "", fmt.Errorf("cannot write %s: the name must end in .xlsx", path)
	}
	return path, safefile.CheckWritable(path)
}

func (o Output) writeReport(ctx context.Context, found *reconcile.Reconciliation, path, password string) error {
	if o.Writer == nil && slices.ContainsFunc(found.Files(), func(file report.File) bool { return safefile.Same(file.Path, path) }) {
		return fmt.Errorf("cannot write %s: it is an input; give another name with -o", path)
	}
	if o.Now.IsZero() {
		o.Now = time.Now()
	}
	content, err := found.Report(o.Version, o.Now)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	if o.Writer != nil {
		return safefile.WritePackage(o.Writer, content, password)
	}
	return safefile.SaveBytes(content, path, password)
}

// Package reconcile compares a book's policies with another system's figures, and
// looks for the cause of the difference.
//
// A candidate cause is something that a user could type over the book, and it is
// valued by having the reader read the book with that change. The search runs on a
// sample: see [search.improve]. What it finds is reported only if it holds on the
// whole book: see [evidence]. docs/reconcile.md describes the method.
package reconcile

import (
	"cmp"
	"context"

	"math"
	"slices"
	"strings"
	"unicode"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
	"xlval/reader"
)

// Request says what to compare.
type Request struct {
	// Path is the other system's file. ID and Column are its two headers; blank are
	// Policy and Reserve.
	Path, ID, Column string
	// Against is a column of Results, and Basis a basis; blank are Reserve and the main one.
	Against, Basis string
	// Absolute and Relative are the tolerances. Without either, figures agree to the
	// decimals that theirs show.
	Absolute, Relative float64
}

// Counts say how the policies and their rows fared.
type Counts struct {
	// Agree and Differ count the policies that have a figure on both sides.
	Agree, Differ int
	// OnlyOurs and OnlyTheirs count those that have one on one side.
	OnlyOurs, OnlyTheirs int
	// Repeated counts their rows after the first for a policy, and Unreadable the
	// policies whose figure there is no number.
	Repeated, Unreadable int
	// Rejected counts the policies that xlval rejected, and that they do not have either.
	Rejected int
}

// Same reports whether every policy is on both sides, once, and agrees.
func (c Counts) Same() bool { return c == Counts{Agree: c.Agree} }

// Lines returns the counts with their names: the four of any comparison, and the others that are not 0.
func (c Counts) Lines() []Step {
	lines := []Step{{Name: "Agree", Policies: c.Agree}, {Name: "Differ", Policies: c.Differ}, {Name: "Only ours", Policies: c.OnlyOurs}, {Name: "Only theirs", Policies: c.OnlyTheirs}}
	return append(lines, slices.DeleteFunc([]Step{
		{Name: "Repeated in their file", Policies: c.Repeated}, {Name: "Unreadable in their file", Policies: c.Unreadable}, {Name: "Rejected by xlval", Policies: c.Rejected},
	}, func(line Step) bool { return line.Policies == 0 })...)
}

// Explanation is a cause, as it fared on the whole book.
type Explanation struct {
	Cause string
	// Adopt says what to type, a step at a time, and Set has those steps that --set takes.
	Adopt, Set []string
	// Explains counts the differing policies that it brings within tolerance, and
	// Breaks those that agreed and then do not.
	Explains, Breaks int
	// Exact says that it gives their figures, where another only comes nearer.
	Exact bool
	// Left sums the differences that remain, without their signs, and Removes is the
	// part of that sum which it takes away.
	Left, Removes float64
}

// Step is a line of the bridge: a Total, or an amount that leads from one to the next.
type Step struct {
	Name     string
	Policies int
	Amount   float64
	Total    bool
}

// Difference is a policy that still differs after the best explanation.
type Difference struct {
	Policy, Product string
	// Explained is xlval's figure with that explanation, in their units.
	Theirs, Ours, Explained float64
}

// Result is a reconciliation.
type Result struct {
	Counts
	// Against and Basis are as the book spells them, and Tolerance is in words.
	Against, Basis, Tolerance string
	// Verdict says in a sentence or two how it came out.
	Verdict string
	Bridge  []Step
	// Explanations has the best first. Any others give the same figures, or nearly.
	Explanations []Explanation
	// Largest has the largest few differences, and Explain the command that shows how xlval values the first.
	Largest []Difference
	Explain string
	// Notes are remarks on how their file was read.
	Notes []string
}

// Reconciliation is a [Result], with all that its report needs.
type Reconciliation struct {
	Result
	Outcome job.Outcome

	request Request
	basis   int
	theirs  whatif.Figures
	// compared are the policies with a figure on both sides, and apart lists all else.
	compared []*policy
	apart    []stray
	// explained are our figures with the best explanation.
	explained figures
	// adopted are its settings.
	adopted []string
	// isFit says that it is not exact, and has a number that was chosen to come near.
	isFit bool
	// roundedTo is the step of their figures, in words.
	roundedTo string
}

// The parts of the progress that the first valuation and the search take.
const (
	valuedAt   = 0.15
	searchedAt = 0.98
)

// Run values a book that is open from some paths, compares it with their file, and looks for the causes. The
// rows go to a sink as in [job.Run]. Outcome is set even after an error.
func Run(ctx context.Context, book *reader.Book, paths []string, request Request, options job.Options, sink func([]compute.Row) error) (r *Reconciliation, err error) {
	r = &Reconciliation{request: request, Outcome: job.Outcome{Inputs: book.Inputs(), Problems: book.Problems()}}
	if book.Problems().Has(report.Fatal) {
		r.Outcome, err = job.Run(ctx, book, options)
		return r, err
	}
	ours, err := newOurs(book.Inputs(), request)
	if err != nil {
		return r, err
	}
	r.basis, r.Against, r.Basis = ours.basis, ours.against, book.Inputs().Bases[ours.basis].Name
	source := whatif.Source{Path: request.Path, ID: request.ID, Column: request.Column, Sheet: "Results"}
	if ours.basis > 0 {
		source.Sheet += " " + r.Basis
	}
	if r.theirs, err = book.Theirs(ctx, source); err != nil {
		return r, err
	}
	tell := options.Progress
	if tell == nil {
		tell = func(float64) {}
	}
	options.Progress = func(part float64) { tell(part * valuedAt) }
	if r.Outcome, err = job.Run(ctx, book, options, sink, ours.observe); err != nil {
		return r, err
	}
	if err = r.match(ours.policies); err != nil {
		return r, err
	}
	r.explained = asValued(r.compared)
	var parts []Step
	if r.Differ > 0 && !r.isEmpty() {
		inquiry := &inquiry{book: book, view: ours.view, policies: r.compared, workers: options.Workers, progress: progress{tell: tell}, roundedTo: r.roundedTo}
		if parts, err = inquiry.run(ctx, r); err != nil {
			return r, err
		}
	}
	r.buildBridge(parts)
	r.findLargest(paths)
	r.Verdict = r.judge()
	tell(1)
	return r, nil
}

// isEmpty says that their figures are all 0, and that no floor would make ours so.
func (r *Reconciliation) isEmpty() bool {
	return !slices.ContainsFunc(r.compared, func(p *policy) bool { return p.theirs != 0 }) &&
		slices.ContainsFunc(r.compared, func(p *policy) bool { return p.ours > 0 })
}

// lead is what an explanation that is not exact is called.
func (r *Reconciliation) lead() string {
	if r.isFit {
		return "Only a fit, which may not be the cause: "
	}
	return "Nearest, but not exact: "
}

// Files lists those that were read, theirs last.
func (r *Reconciliation) Files() []report.File {
	return append(slices.Clone(r.Outcome.Inputs.Files), report.File{Path: r.theirs.Path, Role: "their figures", SHA256: r.theirs.SHA256})
}

// ranked returns the indices of the policies that still differ, the largest difference first.
func (r *Reconciliation) ranked() (order []int) {
	for i, p := range r.compared {
		if !p.agrees(r.explained.shown(i)) {
			order = append(order, i)
		}
	}
	return r.explained.largestFirst(order, r.compared)
}

func (f figures) largestFirst(indices []int, policies []*policy) []int {
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(f.gap(b, policies[b]), f.gap(a, policies[a])) })
	return indices
}

// judge says in a sentence or two how the comparison came out.
func (r *Reconciliation) judge() string {
	policies := func(n int) string { return strings.Replace(report.Counted(n, "policy"), "policys", "policies", 1) }
	verdict := report.Sprintf("Of %s compared, %d differ.", policies(len(r.compared)), r.Differ)
	switch best := append(slices.Clone(r.Explanations), Explanation{})[0]; {
	case r.Differ == 0 && r.Agree == 1:
		verdict = "The 1 policy compared agrees."
	case r.Differ == 0:
		verdict = "All " + policies(r.Agree) + " compared agree."
	case r.isEmpty():
		verdict += " Their figures are all 0: check the file, and --column."
	case best.Cause == "":
		verdict += " Nothing that was tried explains the difference."
	case best.Exact && r.Largest == nil:
		verdict += " With the explanation below, all agree."
	case best.Exact:
		verdict += report.Sprintf(" With the explanation below, %d still do.", r.Differ-best.Explains+best.Breaks)
	case r.isFit:
		verdict += report.Sprintf(" No cause that was tried is exact. Fitted numbers remove %.1f%% of the difference, as they can where the true cause is another.", math.Floor(1000*best.Removes)/10)
	default:
		verdict += report.Sprintf(" No cause that was tried is exact. The nearest removes %.1f%% of the difference.", math.Floor(1000*best.Removes)/10)
	}
	if r.Differ == 1 {
		verdict = strings.Replace(verdict, "1 differ.", "1 differs.", 1)
	}
	verdict = strings.Replace(verdict, " 1 still do.", " 1 still does.", 1)
	if apart := r.OnlyOurs + r.OnlyTheirs + r.Repeated + r.Unreadable + r.Rejected; apart > 0 {
		verdict += " " + report.Counted(apart, "row") + " could not be compared."
	}
	return verdict
}

func (r *Reconciliation) findLargest(paths []string) {
	const most = 5
	order, explained := r.ranked(), r.explained.filled(r.compared)
	for _, i := range order[:min(most, len(order))] {
		p := r.compared[i]
		r.Largest = append(r.Largest, Difference{Policy: p.id, Product: p.product, Theirs: p.theirs, Ours: p.ours, Explained: explained.shown(i)})
	}
	if len(order) == 0 {
		return
	}
	words := append([]string{"xlval", "explain"}, paths...)
	id := r.Largest[0].Policy
	if strings.ContainsAny(id, `,"`) { // --policy takes a line of CSV
		id = `"` + strings.ReplaceAll(id, `"`, `""`) + `"`
	}
	if words = append(words, "--policy", id); r.basis > 0 {
		words = append(words, "--basis", r.Basis)
	}
	overrides := r.Outcome.Inputs.Overrides
	if !math.IsNaN(r.explained.own[order[0]]) { // or else they reject the policy
		overrides = slices.Concat(overrides, r.adopted)
	}
	for _, override := range overrides {
		words = append(words, "--set", override)
	}
	for i, word := range words {
		words[i] = quoted(word)
	}
	r.Explain = strings.Join(words, " ")
}

// quoted returns a word as it must be typed in a command.
func quoted(word string) string {
	const plain = "_-./:\\"
	switch {
	case strings.ContainsAny(word, "$`\"!"): // which double quotes would not protect
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	case strings.ContainsFunc(word, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(plain, r)
	}):
		return `"` + word + `"`
	}
	return word
}

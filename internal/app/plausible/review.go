package plausible

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader"
)

// The bounds on a review's memory and time. Products and classes first met after so many are not reviewed.
const (
	mostProducts = 500
	mostClasses  = 12
)

// Review judges each product as a whole, as an actuary would: its premiums
// against its cover, its terms and deaths against its ages, and its rows against
// what they seem meant to do. It keeps a few counts and a sample of each product.
type Review struct {
	book   *reader.Book
	byName map[string]*holding
	// holdings are in the order in which the products were first met.
	holdings   []*holding
	trials     trials
	tablesSeen map[*compute.Table]bool
}

// holding is what is kept of one product's rows.
type holding struct {
	name string
	// all is drawn from the rows that were valued.
	all     sample
	classes []*class
	// expired is drawn from the rows past their term, and endless from those whose term no life can reach.
	expired, endless sample
	term, duration   fractions
	// states are those that policies are in.
	states map[string]bool
	// stateless counts the rows whose State is blank, and entrants is drawn from those that have entered it since issue.
	stateless int
	entrants  sample
	// claims counts the rows with a time in a state other than that at issue, and sinceIssue is drawn from those that entered it then.
	claims     int
	sinceIssue sample
	// product is that of the first row valued, with its treaties.
	product *compute.Product
	// negative is the first row whose booked reserve is below 0.
	negative *compute.Row
	// overceded and reversed are by the Kind of the treaties' rows.
	overceded [3]excess
	reversed  [3]reversal
}

// class is the policies of one list that pay premiums equally often, which is how a slip of unit spreads.
type class struct {
	list, perYear int
	sample
}

// NewReview starts the review of a book that is about to be valued.
func NewReview(book *reader.Book) *Review {
	return &Review{book: book, byName: map[string]*holding{}, trials: newTrials(), tablesSeen: map[*compute.Table]bool{}}
}

// Observe takes note of a batch's rows. Call it for each batch in order, from one goroutine.
func (r *Review) Observe(rows []compute.Row) {
	for i := range rows {
		row := &rows[i]
		if len(row.Results) == 0 || row.Results[0].Status == compute.Rejected || row.Excluded {
			continue
		}
		h := r.byName[row.ProductName]
		if h == nil {
			if len(r.holdings) == mostProducts {
				continue
			}
			h = &holding{name: row.ProductName, states: map[string]bool{}}
			r.byName[h.name], r.holdings = h, append(r.holdings, h)
		}
		h.observe(row, r.book.ListOf(row))
	}
}

func (h *holding) observe(row *compute.Row, list int) {
	policy := &row.Policy
	if row.Results[0].Status == compute.Expired {
		h.expired.offer(row)
		return
	}
	h.all.offer(row)
	h.product = cmp.Or(h.product, policy.Product)
	h.observeTreaties(row)
	if h.negative == nil && row.Results[0].Booked < 0 {
		h.negative = keep(row)
	}
	h.term.observe(policy.Term, row)
	h.duration.observe(policy.Duration, row)
	if policy.Term > longTime && float64(row.Results[0].IssueAge)+policy.Term > beyondAnyAge && !meansForLife(policy.Term) {
		h.endless.offer(row)
	}
	if policy.State != "" && len(h.states) < mostStates {
		h.states[policy.State] = true
	}
	if policy.State == "" {
		if h.stateless++; hasMoved(row) {
			h.entrants.offer(row)
		}
	}
	if policy.State != "" && (policy.MonthsInState != nil || !policy.StateSince.IsZero()) && parse.Fold(policy.State) != stateAtIssue(policy.Product) {
		if h.claims++; isSinceIssue(row) {
			h.sinceIssue.offer(row)
		}
	}
	// A premium of 0 is a paid-up policy.
	if policy.Premium != nil && *policy.Premium == 0 {
		return
	}
	perYear := 0
	if i := premiumRow(policy.Product); i >= 0 {
		perYear = max(policy.Product.CashFlows[i].PerYear, 1)
	}
	i := slices.IndexFunc(h.classes, func(c *class) bool { return c.list == list && c.perYear == perYear })
	if i < 0 && len(h.classes) < mostClasses {
		i, h.classes = len(h.classes), append(h.classes, &class{list: list, perYear: perYear})
	}
	if i >= 0 {
		h.classes[i].offer(row)
	}
}

// Report adds the findings to the book's problems, once all rows have been observed.
func (r *Review) Report(ctx context.Context) error {
	doubled := map[string]bool{}
	for _, problem := range r.book.Problems().All() {
		if problem.Code == report.RowTwice {
			doubled[problem.About] = true
		}
	}
	for _, h := range r.holdings {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.checkExpired(h)
		if h.all.seen == 0 {
			continue
		}
		// Any of these puts the premiums out of line too, and is the better thing to be told.
		explained := []bool{
			doubled[h.name], r.checkTerms(h), r.checkMoments(h), r.checkDeaths(h), r.checkShares(h), r.checkLapses(h), r.checkStates(h),
			r.checkInstalments(h), r.checkSurvivors(h), r.checkClaimTimes(h), r.checkClaimRates(h), r.checkClaimRows(h),
		}
		if !slices.Contains(explained, true) && !r.checkBenefits(h) {
			r.checkPremiums(h)
		}
		r.checkEntrants(h)
		r.checkClaimDates(h)
		r.checkExpenses(h)
		r.checkRates(h)
		r.checkLapseRates(h)
		r.checkFractions(h)
		r.checkPricing(h)
		r.checkTreaties(h)
		r.checkSigns(h)
	}
	r.checkScales()
	r.noteInterim()
	r.noteFloor()
	return nil
}

// cell is the input that a finding is about.
type cell struct {
	in compute.Subject
	// index is the place of the row in its product, or of the basis in the book.
	index int
	field string
}

func inPolicy(field string) cell             { return cell{compute.InPolicy, 0, field} }
func inBasis(basis int, field string) cell   { return cell{compute.InBasis, basis, field} }
func inDecrement(row int, field string) cell { return cell{compute.InDecrement, row, field} }
func inCashFlow(row int, field string) cell  { return cell{compute.InCashFlow, row, field} }

// note stands in place of a code, for a finding that is no warning.
const note report.Code = ""

func (r *Review) warn(code report.Code, row *compute.Row, at cell, format string, args ...any) {
	fault, basis := compute.Fault{In: at.in, Index: at.index, Field: at.field, Code: string(code), Message: fmt.Sprintf(format, args...)}, 0
	if at.in == compute.InBasis {
		basis, fault.Index = at.index, 0
	}
	r.book.Doubt(row, basis, &fault)
}

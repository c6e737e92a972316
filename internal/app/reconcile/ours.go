package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/writer"
)

// The columns of Results that the search knows by name.
const (
	reserveColumn = "Reserve"
	bookedColumn  = "Booked reserve"
	totalColumn   = "Total reserve"
)

// view is a column of the results on a basis.
type view struct {
	basis   int
	against string
}

// policy is one of the book's, and once it is matched, their figure for it.
type policy struct {
	id, product string
	ref         int64
	status      compute.Status
	// reason says why it was rejected.
	reason string
	// age is the first life's today, and size the largest of its present values.
	count, age, duration, size float64

	ours, theirs float64
	// line is the index of their row, or -1.
	line int
	// A difference of grain is lost in their figure's rounding. One of absolute, or of
	// relative times the larger figure, is within tolerance.
	grain, absolute, relative float64
	// step is what their figure seems to be rounded to, whatever decimals it shows.
	step float64
	// traits has its value in each of the inquiry's.
	traits []uint8
}

// agrees reports whether a figure is within tolerance of theirs.
func (p *policy) agrees(figure float64) bool {
	return math.Abs(figure-p.theirs) <= max(p.absolute, p.relative*max(math.Abs(figure), math.Abs(p.theirs)))
}

// matches reports whether a figure is theirs, but for rounding.
func (p *policy) matches(figure float64) bool { return math.Abs(figure-p.theirs) <= p.grain }

// ours gathers the book's policies as they are valued.
type ours struct {
	view
	figure   func(*compute.Row) float64
	policies []*policy
}

func newOurs(inputs report.Inputs, request Request) (*ours, error) {
	o, names := &ours{}, each.Map(inputs.Bases, func(b report.Basis) string { return b.Name })
	if request.Basis != "" {
		if o.basis = indexOf(names, request.Basis); o.basis < 0 {
			return nil, fmt.Errorf("there is no basis %q; the book has %s", request.Basis, strings.Join(names, ", "))
		}
	}
	wanted, columns := cmp.Or(request.Against, reserveColumn), figureColumns(inputs, o.basis)
	at := indexOf(columns, wanted)
	if at < 0 && parse.Fold(wanted) == parse.Fold(bookedColumn) {
		return nil, fmt.Errorf("the basis %s has no %s, which needs the setting Interim or Floor; give one, as in --set Floor=zero, or leave out --against",
			names[o.basis], bookedColumn)
	} else if at < 0 {
		return nil, fmt.Errorf("xlval's results on the basis %s have no column of figures called '%s'; give --against one of: %s",
			names[o.basis], wanted, strings.Join(columns, ", "))
	}
	o.against = columns[at]
	o.figure = o.reader(inputs)
	return o, nil
}

func indexOf(names []string, name string) int {
	return slices.IndexFunc(names, func(known string) bool { return parse.Fold(known) == parse.Fold(name) })
}

func figureColumns(inputs report.Inputs, basis int) []string {
	headers, _ := writer.ResultColumns(inputs, basis)
	return slices.DeleteFunc(headers, func(header string) bool {
		return slices.Contains([]string{"Policy", "Product", "Status", "Reason"}, header)
	})
}

// reader returns a function that gives a valued row's figure, or NaN.
func (v view) reader(inputs report.Inputs) func(*compute.Row) float64 {
	headers, number := writer.ResultColumns(inputs, v.basis)
	column := slices.Index(headers, v.against)
	if column < 0 {
		return func(*compute.Row) float64 { return math.NaN() }
	}
	return func(row *compute.Row) float64 { return number(row, column) }
}

func (o *ours) observe(rows []compute.Row) error {
	batch := make([]policy, len(rows))
	for i := range rows {
		row, result := &rows[i], &rows[i].Results[o.basis]
		batch[i] = policy{
			id: row.Policy.ID, product: row.ProductName, ref: row.Ref, status: result.Status, reason: row.Reason, count: row.Count,
			age: float64(result.IssueAge) + max(0, result.Duration), duration: result.Duration, ours: o.figure(row), line: -1,
			size: max(math.Abs(result.PVBenefits), math.Abs(result.PVExpenses), math.Abs(result.PVPremiums)),
		}
		if result.Fault != nil {
			batch[i].reason = result.Fault.Message
		}
		o.policies = append(o.policies, &batch[i])
	}
	return nil
}

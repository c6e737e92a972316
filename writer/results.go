package writer

import (
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// results writes a row for each policy on one basis.
type results struct {
	*sheet
	basis int

	// optional follow Total reserve, and retained end the row.
	optional, retained []figure[compute.Result]
	// figuresEnd is the number of columns up to the last figure. The carried ones follow.
	figuresEnd, carried, shown int
	cells                      []grid.Cell
}

const reasonHeader = "Reason"

var resultFigures = []figure[compute.Result]{
	{column{"Duration", &years}, func(r *compute.Result) float64 { return r.Duration }},
	{column{"Premium", &money}, func(r *compute.Result) float64 { return r.Premium }},
	{column{"PV benefits", &money}, func(r *compute.Result) float64 { return r.PVBenefits }},
	{column{"PV expenses", &money}, func(r *compute.Result) float64 { return r.PVExpenses }},
	{column{"PV premiums", &money}, func(r *compute.Result) float64 { return r.PVPremiums }},
	{column{"Reserve", &money}, func(r *compute.Result) float64 { return r.Reserve }},
	{column{"Std dev", &money}, func(r *compute.Result) float64 { return r.StdDev }},
}

// optionalFigures returns the columns that a basis's settings ask for.
func optionalFigures(basis report.Basis) (figures []figure[compute.Result]) {
	add := func(wanted bool, header string, of func(*compute.Result) float64) {
		if wanted {
			figures = append(figures, figure[compute.Result]{column{header, &money}, of})
		}
	}
	add(basis.Booked, "Booked reserve", func(r *compute.Result) float64 { return r.Booked })
	add(basis.FirstYear, "First-year premium", func(r *compute.Result) float64 { return r.FirstYearPremium })
	add(basis.Deferred, "Deferred premium", func(r *compute.Result) float64 { return r.DeferredPremium })
	add(basis.Unearned, "Unearned premium", func(r *compute.Result) float64 { return r.UnearnedPremium })
	add(basis.Exponential, "Exponential reserve", func(r *compute.Result) float64 { return r.ExponentialReserve })
	add(basis.Variance, "Variance reserve", func(r *compute.Result) float64 { return r.VarianceReserve })
	add(basis.Cumulant, "Cumulant reserve", func(r *compute.Result) float64 { return r.CumulantReserve })
	if basis.ExactAges {
		figures = append(figures, figure[compute.Result]{column{"Issue age", &years}, func(r *compute.Result) float64 { return float64(r.IssueAge) + r.AgeFraction }})
	}
	return figures
}

// retainedFigures returns the columns of a book that has a treaty.
func retainedFigures(basis report.Basis) []figure[compute.Result] {
	figures := []figure[compute.Result]{
		{column{"Ceded reserve", &money}, func(r *compute.Result) float64 { return r.Retention().Ceded }},
		{column{"Retained reserve", &money}, func(r *compute.Result) float64 { return r.Retention().Reserve }},
		{column{"Retained std dev", &money}, func(r *compute.Result) float64 { return r.Retention().StdDev }},
	}
	if basis.Exponential {
		figures = append(figures, figure[compute.Result]{
			column{"Retained exponential reserve", &money}, func(r *compute.Result) float64 { return r.Retention().ExponentialReserve },
		})
	}
	return figures
}

func everyOptionalFigure() []figure[compute.Result] {
	return optionalFigures(report.Basis{Booked: true, FirstYear: true, Deferred: true, Unearned: true, Exponential: true, Variance: true, Cumulant: true})
}

func newResults(out *output, index int, basis report.Basis, inputs report.Inputs) *results {
	name := resultsSheet
	if index > 0 {
		name += " " + basis.Name
	}
	r := &results{sheet: out.newNamedSheet(resultsSheet, name), basis: index, optional: optionalFigures(basis)}
	columns := withFigures(append(textColumns("Policy", "Product", "Status"), column{header: "Count"}), resultFigures)
	columns = withFigures(append(columns, column{header: "Total reserve"}), r.optional)
	r.figuresEnd, r.carried, r.shown = len(columns), len(inputs.Carry), len(inputs.Shown)
	if inputs.Reinsured {
		r.retained = retainedFigures(basis)
	}
	// The last columns are named first, so that a carried or shown one gives way to them.
	columns = withShown(append(withCarried(withFigures(columns, r.retained), inputs.Carry), textColumns(reasonHeader)...), inputs.Shown)
	r.startTable(withFigures(slices.Delete(columns, r.figuresEnd, r.figuresEnd+len(r.retained)), r.retained), 1)
	return r
}

// unitMoney is the format of amounts in a book of policies of 1.
const unitMoney = "#,##0.000000"

// ofUnitAmounts says whether the policies are too small for two decimals, as in
// a book that works out annuity and assurance factors.
func ofUnitAmounts(rows []compute.Row) bool {
	largest := 0.0
	for i := range rows {
		if results := rows[i].Results; len(results) > 0 && results[0].Status == compute.Valued {
			largest = max(largest, math.Abs(results[0].PVBenefits), math.Abs(results[0].PVPremiums))
		}
	}
	return largest > 0 && largest < 50
}

// add writes a row. A rejected or excluded one has no figures at all, not even its count.
func (r *results) add(row *compute.Row) {
	status := compute.Rejected
	if r.basis < len(row.Results) {
		status = row.Results[r.basis].Status
	}
	statusStyle := &plain
	if status == compute.Rejected {
		statusStyle = &rejected
	}
	cells := r.cells[:0]
	cells = append(cells, grid.Text(row.Policy.ID, &identifier), grid.Text(row.ProductName, &identifier), grid.Text(status.String(), statusStyle))
	hasFigures := status == compute.Valued || status == compute.Expired
	if hasFigures {
		result := &row.Results[r.basis]
		cells = appendFigures(append(cells, grid.Number(row.Count, &plain)), resultFigures, result)
		cells = appendFigures(append(cells, grid.Number(row.Count*result.Booked, &money)), r.optional, result)
	}
	for len(cells) < r.figuresEnd {
		cells = append(cells, grid.Cell{})
	}
	for i := range r.carried {
		if cells = append(cells, grid.Cell{}); i < len(row.Facts) {
			cells[len(cells)-1] = r.out.factCell(&row.Facts[i])
		}
	}
	if status == compute.Rejected {
		const reasonWidth = 80
		r.layout.Widths[len(cells)] = reasonWidth
		cells = append(cells, grid.Text(r.reason(row), &prose))
	}
	if hasFigures && r.shown+len(r.retained) > 0 {
		result := &row.Results[r.basis]
		cells = appendFigures(appendShown(append(cells, grid.Cell{}), result.Shown, r.shown), r.retained, result)
	}
	r.cells = cells
	r.row(cells...)
}

// reason is the engine's for this basis, or else the reader's.
func (r *results) reason(row *compute.Row) string {
	if r.basis < len(row.Results) && row.Results[r.basis].Fault != nil {
		return row.Results[r.basis].Fault.Message
	}
	return row.Reason
}

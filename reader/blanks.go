package reader

import (
	"fmt"
	"slices"

	"xlval/compute"
	"xlval/internal/base/report"
)

// blankTimes counts one product's blanks in the columns that give its times. A blank
// there has a meaning, such as for life, so a value that was lost rejects nothing.
type blankTimes struct {
	product  *productForm
	policies int
	columns  []blankTime
}

type blankTime struct {
	*column
	// field is Term, or the Start, End or Until that the column gives.
	field  string
	blanks tally
}

func (r *listReader) newBlankTimes(p *productForm) *blankTimes {
	times := &blankTimes{product: p}
	add := func(c *column, field string) {
		if c != nil && !slices.ContainsFunc(times.columns, func(t blankTime) bool { return t.column == c }) {
			times.columns = append(times.columns, blankTime{column: c, field: field})
		}
	}
	l := r.list
	add(l.column(termColumn), termColumn)
	if l.otherTerms.count {
		add(l.otherTerms.months, termColumn)
		add(l.otherTerms.maturity, termColumn)
	}
	for _, row := range p.rows {
		for _, field := range []string{"Start", "End", "Until"} {
			if e := row.entries[field]; e != nil && e.isColumn() {
				add(l.column(r.book.model.columns[e.firstColumn()]), field)
			}
		}
	}
	return times
}

func (r *listReader) seeBlankTimes(p *productForm, policy *compute.Policy) {
	if r.blankTimes == nil {
		r.blankTimes = map[*productForm]*blankTimes{}
	}
	times := r.blankTimes[p]
	if times == nil {
		times = r.newBlankTimes(p)
		r.blankTimes[p] = times
	}
	times.policies++
	for i := range times.columns {
		if t := &times.columns[i]; (t.field != termColumn || policy.Term == 0) && blank(t.cell(r.row)) {
			t.blanks.add(&r.line)
		}
	}
}

// report warns of one blank among ten or more policies, or of up to one in a hundred.
func (b *blankTimes) report() {
	const fewest = 10
	saidTerm := false
	for _, t := range b.columns {
		if b.policies < fewest || t.blanks.count == 0 || t.blanks.count > max(1, b.policies/100) || saidTerm && t.field == termColumn {
			continue
		}
		effect := "its " + t.field + " is the default; fill it in"
		if t.field == termColumn {
			effect, saidTerm = "it is valued for life; fill it in, or write life under Term", true
		}
		problem := t.at(t.blanks.firstRow).warning(report.Outlier, fmt.Sprintf("%s is blank, unlike nearly all of %s, so %s", t.name, b.product.name, effect))
		problem.About, problem.Policy, problem.Count = b.product.name, t.blanks.firstID, t.blanks.count
		t.list.log.problems.Add(problem)
	}
}

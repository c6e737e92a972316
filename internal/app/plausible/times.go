package plausible

import (
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/report"
)

const (
	// longTime is the fewest years since issue that may be an age, or months, by mistake.
	longTime                               = 50
	adult, earlyRetirement, lateRetirement = 16, 55, 72
	// Few policies are meant to run to veryOld, few lives reach oldest, and no table has beyondAnyAge.
	veryOld, oldest, beyondAnyAge = 85, 105, 135
)

// meansForLife knows the terms that systems write for a policy that has none.
func meansForLife(years float64) bool { return years == 99 || years == 100 }

// moment is a Start, an End or an Until of a product.
type moment struct {
	cell
	// of points at it in any policy's form of the product.
	of func(*compute.Product) *compute.Moment
}

func moments(product *compute.Product) []moment {
	var all []moment
	for i := range product.Decrements {
		all = append(all, moment{inDecrement(i, "Until"), func(p *compute.Product) *compute.Moment { return &p.Decrements[i].Until }})
	}
	for i := range product.CashFlows {
		all = append(all, moment{inCashFlow(i, "Start"), func(p *compute.Product) *compute.Moment { return &p.CashFlows[i].Start }},
			moment{inCashFlow(i, "End"), func(p *compute.Product) *compute.Moment { return &p.CashFlows[i].End }})
	}
	return all
}

// years is the moment for a row's policy, or 0 if it is not given in years since issue.
func (m moment) years(row *compute.Row) float64 {
	if at := m.of(row.Policy.Product); at.Kind == compute.AfterYears {
		return at.Value
	}
	return 0
}

func term(row *compute.Row) float64 { return row.Policy.Term }

// ageAfter is the first life's age at a time since issue. Of an exact age it is the whole part.
func ageAfter(row *compute.Row, years float64) float64 {
	age := issueAge(row, 0) + years
	if fraction := row.Results[0].AgeFraction; fraction > 0 {
		return math.Floor(age + fraction + 1e-6)
	}
	return age
}

// notYears returns a row whose time since issue looks like an age or months, if
// half of those with such a time do. Times that were worked out to end at one great
// age are meant: they vary more than the ages at which they end. So is a lone term
// that ends at a round age.
func notYears(rows []*compute.Row, years func(*compute.Row) float64, isTerm bool) *compute.Row {
	var long []*compute.Row
	given, times, ends := 0, map[float64]bool{}, map[float64]bool{}
	for _, row := range rows {
		time, age := years(row), issueAge(row, 0)
		if time > 0 {
			given++
		}
		if time >= longTime && !meansForLife(time) && (age+time > oldest || age >= adult && time > age && (time >= earlyRetirement || age+time > veryOld)) {
			long, times[time], ends[ageAfter(row, time)] = append(long, row), true, true
		}
	}
	if len(long) == 0 || 2*len(long) < given {
		return nil
	}
	end := ageAfter(long[0], years(long[0]))
	if isRound := math.Mod(end, 10) == 0 || end == 99 || end == 121; end <= beyondAnyAge && (len(ends) < len(times) || len(ends) == 1 && isTerm && isRound) {
		return nil
	}
	return long[0]
}

// inMonths says that times are all whole years of months, which years would seldom be.
func inMonths(rows []*compute.Row, years func(*compute.Row) float64) bool {
	times := map[float64]bool{}
	for _, row := range rows {
		if time := years(row); math.Mod(time, 6) != 0 {
			return false
		} else if time > 0 {
			times[time] = true
		}
	}
	return len(times) >= 3 && (times[48] || times[60] || times[72] || times[84] || times[12] && times[24] && times[36])
}

func (r *Review) checkTerms(h *holding) bool {
	row, whose := notYears(h.all.rows, term, true), "the policies of "+h.name+" run"
	switch {
	case row != nil:
	case h.endless.seen > 0:
		row, whose = h.endless.rows[0], fmt.Sprintf("%d of the policies of %s run", h.endless.seen, h.name)
	case inMonths(h.all.rows, term):
		r.warn(report.TimeNotYears, h.all.rows[0], inPolicy("Term"), "the terms of %s, such as %v, all look like months, but Term is in years; "+
			"if they are months, divide them by 12", h.name, median(h.all.rows, term))
		return true
	default:
		return false
	}
	r.warn(report.TimeNotYears, row, inPolicy("Term"), "%s to an unlikely age: here Term is %v years from issue, to age %v; "+
		"if it is in months, divide it by 12; if it is an age, take off the age at issue; and for life, write life", whose, term(row), ageAfter(row, term(row)))
	return true
}

// checkMoments finds an age that is read as years since issue, and the reverse.
func (r *Review) checkMoments(h *holding) (found bool) {
	for _, m := range moments(h.all.rows[0].Policy.Product) {
		isTerm := !slices.ContainsFunc(h.all.rows, func(row *compute.Row) bool { return m.years(row) != term(row) })
		if row := notYears(h.all.rows, m.years, false); row != nil && !isTerm {
			years, remedy := m.years(row), "if they are months, divide them by 12"
			if years > issueAge(row, 0) && years <= oldest {
				remedy = fmt.Sprintf("if an age is meant, write age %v, or age before the {Column}", years)
			}
			found = true
			r.warn(report.TimeNotYears, row, m.cell, "%s of %s is %v years from issue, which few or none live to see: policy %s would then be %v; %s",
				m.field, h.name, years, row.Policy.ID, ageAfter(row, years), remedy)
		}
		// Cover may well start at an age that all have passed, unless it is a child's.
		youngest := map[string]float64{"Start": adult, "End": longTime, "Until": longTime}[m.field]
		if !slices.ContainsFunc(h.all.rows, func(row *compute.Row) bool {
			at := m.of(row.Policy.Product)
			return at.Kind != compute.AtAge || at.Value >= youngest
		}) {
			if past := most(h.all.rows, func(row *compute.Row) bool { return m.of(row.Policy.Product).Value <= issueAge(row, 0) }); past != nil {
				found = true
				r.warn(report.AgeAlreadyPassed, past[0], m.cell, "%s of %s is age %v, which its policies had passed at issue; if years since issue are meant, leave out the word age",
					m.field, h.name, m.of(past[0].Policy.Product).Value)
			}
		}
	}
	return found
}

// checkExpired finds a Duration in months, which ends the policies or makes them very old.
func (r *Review) checkExpired(h *holding) {
	if h.expired.seen >= fewPolicies && h.expired.seen > h.all.seen {
		row := h.expired.rows[0]
		r.warn(report.MostlyExpired, row, inPolicy("Duration"), "%d of the %d policies of %s are past their term, and count for nothing: this one is %s years into a term of %s; "+
			"check the Valuation date, and the units of Term and Duration (for months, head it Duration months)",
			h.expired.seen, h.expired.seen+h.all.seen, h.name, figure(row.Results[0].Duration, 4), figure(term(row), 4))
		return
	}
	old := slices.DeleteFunc(slices.Clone(h.all.rows), func(row *compute.Row) bool {
		return row.Results[0].Duration < longTime/2 || issueAge(row, 0)+row.Results[0].Duration < oldest
	})
	if len(old) >= 2 && 4*len(old) >= len(h.all.rows) {
		r.warn(report.TimeNotYears, old[0], inPolicy("Duration"), "many lives of %s are over %d at the valuation date: this one is %s years from issue; "+
			"if Duration is in months, head it Duration months", h.name, oldest, figure(old[0].Results[0].Duration, 4))
	}
}

package tables

import (
	"errors"
	"fmt"
	"math"

	"xlval/compute"
	"xlval/internal/base/tables/source"
)

// forwardYears is how far the last forward rate is carried on, after which the last spot rate is.
const forwardYears = 200

// asInterest returns a table as yearly effective rates: each year's own by policy year, and else spot rates.
func (it *item) asInterest() (*compute.Table, error) {
	kind := it.holds.orRates().kind
	if kind == ofRates || it.raw == nil {
		return it.table, nil
	}
	t := it.entries.table(it.name)
	t.Interpolation = it.table.Interpolation
	perYear := 1.0
	if t.Axis == compute.ByProjectionMonth {
		perYear = 12
	}
	isForward := kind == ofForward || kind == ofMonthlyForward
	for i, entry := range t.Values {
		switch kind {
		case ofForce:
			t.Values[i] = math.Expm1(entry)
		case ofMonthly, ofMonthlyForward:
			t.Values[i] = math.Expm1(12 * math.Log1p(entry))
		case ofDiscount:
			t.Values[i] = math.Expm1(-math.Log(entry) * perYear / float64(t.First+i))
		}
	}
	switch {
	case t.Axis == compute.ByPolicyYear && kind == ofDiscount:
		return nil, errors.New("discount factors run from the valuation date; set Rows to 'projection year' or 'projection month'")
	case isForward && it.raw.Axis == source.Maturity && it.raw.InSteps():
		return nil, errors.New("forward rates at a few terms do not say what the months between have; give spot rates, or a rate for each month")
	case isForward && t.Axis != compute.ByPolicyYear:
		return t, toSpot(t, int(perYear*forwardYears))
	}
	return t, nil
}

// toSpot turns forward rates into the spot rates with the same discount factors:
//
//	ln(1 + s(k)) = (ln(1 + f(1)) + ... + ln(1 + f(k))) / k
func toSpot(t *compute.Table, periods int) error {
	forwards, total := t.Values, 0.0
	t.Values = make([]float64, max(periods, len(forwards)))
	for i := range t.Values {
		if t.First != 1 || len(forwards) == 0 || i < len(forwards) && math.IsNaN(forwards[i]) {
			return fmt.Errorf("it has no forward rate for %s %d, and so no discount factor from then on; fill it in", axisNames[t.Axis], i+1)
		}
		total += math.Log1p(forwards[min(i, len(forwards)-1)])
		t.Values[i] = math.Expm1(total / float64(i+1))
	}
	return nil
}

// asTariff returns one column by issue age as a select table that has the same entry in every policy year.
func (it *item) asTariff() *compute.Table {
	l := layout{axis: compute.ByAge, selects: make([]line, source.MaxAge+1)}
	for year := range l.selects {
		l.selects[year] = it.layout.values
	}
	return l.table(it.name)
}

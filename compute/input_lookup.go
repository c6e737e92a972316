package compute

import (
	"math"

	"xlval/compute/internal/survival"
)

// A table that reaches oldAge and ends below 1 is closed with a rate of 1.
const oldAge = 99

// when is a time in one life's policy, in the terms that tables are looked up by.
type when struct {
	// entryAge is the age less the policy year, which after a birthday is more than the age at issue.
	entryAge int
	year     int // the policy year, from 0
	month    int // the month that the table counts, from 0
	// calendarYear is that to which a rate is improved.
	calendarYear int
}

func (w when) age() int { return w.entryAge + w.year }

func (t *Table) usable() bool {
	return t != nil && (t.Axis == ByFormula && t.Formula != nil || t.Law != nil && t.Axis == ByAge || len(t.Values) > 0 || len(t.Select) > 0 && t.Axis == ByAge)
}

func (t *Table) byProjection() bool { return t.Axis == ByProjectionYear || t.Axis == ByProjectionMonth }

// at returns the table's own entry, or NaN.
func (t *Table) at(w when) float64 {
	key := 0
	switch t.Axis {
	case Constant:
		return t.Values[0]
	case ByAge:
		return t.atAge(w)
	case ByPolicyYear:
		key = w.year + 1
	case ByProjectionYear, ByStateYear:
		key = w.month/12 + 1
	case ByFormula:
		return math.NaN()
	case ByProjectionMonth, ByPolicyMonth, ByStateMonth:
		key = w.month + 1
	}
	return entry(t.Values, min(key-t.First, len(t.Values)-1))
}

func (t *Table) law() *survival.Law { return (*survival.Law)(t.Law) }

func (t *Table) atAge(w when) float64 {
	switch {
	case t.Law != nil:
		return -math.Expm1(-t.law().YearForce(w.age()))
	case len(t.Select) == 0 || w.year >= len(t.Select[0]):
		return entry(t.Values, w.age()-t.First)
	case w.entryAge < t.FirstSelect || w.entryAge >= t.FirstSelect+len(t.Select):
		return math.NaN()
	}
	return entry(t.Select[w.entryAge-t.FirstSelect], w.year)
}

// atKey returns the entry at a key of the table's one axis, or NaN.
func (t *Table) atKey(key float64) float64 {
	if !(math.Abs(key) < math.MaxInt32) {
		return math.NaN()
	}
	whole := wholePart(key)
	at := func(key int) float64 {
		switch {
		case t.Axis == ByAge:
			return t.atAge(when{entryAge: key})
		case t.Interpolation == NoInterpolation:
			key = min(key, t.First+len(t.Values)-1)
		}
		return entry(t.Values, key-t.First)
	}
	part, low := key-whole, at(int(whole))
	switch {
	case part <= 1e-12*max(1, whole):
		return low
	case t.Interpolation == Linear:
		return low + part*(at(int(whole)+1)-low)
	case t.Interpolation == LogLinear:
		return low * math.Pow(at(int(whole)+1)/low, part)
	}
	return math.NaN()
}

func entry(values []float64, i int) float64 {
	if i < 0 || i >= len(values) {
		return math.NaN()
	}
	return values[i]
}

// closedAt says whether a missing entry lies past the end of a table that
// reaches old age, and so stands for a rate of 1.
func (t *Table) closedAt(w when) bool {
	if t.Axis != ByAge || t.Law != nil || w.age() <= oldAge {
		return false
	}
	at := func(age int) float64 { return t.atAge(when{entryAge: w.entryAge, year: age - w.entryAge}) }
	last, lowest := t.First+len(t.Values)-1, w.entryAge-1
	if len(t.Select) > 0 {
		last = max(last, w.entryAge+len(t.Select[0])-1)
	}
	for last >= lowest && math.IsNaN(at(last)) {
		last--
	}
	return last >= max(lowest, oldAge) && w.age() > last && (last >= w.entryAge || at(last) < 1)
}

// factor returns what is left of a rate at an age by a calendar year, or NaN.
func (im *Improvement) factor(age, calendarYear int) float64 {
	if calendarYear <= im.BaseYear {
		return 1
	}
	if age < im.FirstAge || age >= im.FirstAge+len(im.Rates) {
		return math.NaN()
	}
	rates, factor := im.Rates[age-im.FirstAge], 1.0
	for year := im.BaseYear + 1; year <= calendarYear; year++ {
		factor *= im.step(rates, year)
	}
	return factor
}

// step returns what one calendar year leaves of a rate, by the scale's row for its age.
func (im *Improvement) step(rates []float64, year int) float64 {
	return 1 - entry(rates, min(year-im.FirstYear, len(rates)-1))
}

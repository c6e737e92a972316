package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
)

// rate looks up a decrement's rate from the part s of a policy year.
func (m *policyModel) rate(r *survival.Rate, row, year int, s float64) survival.Trouble {
	at := rateMoment(year, s)
	return m.rateAt(r, row, &at)
}

// usualRate is the Q of rate, in a policy year and one of the decrement's own years, at a fraction of the cost. It
// reports false unless that is a table's entry from 0 to below 1, times constant factors and its improvement.
func (m *policyModel) usualRate(row, year, ownYear int) (q float64, usual bool) {
	table := m.usual[row]
	if table == nil {
		return 0, false
	}
	d, life := &m.chain.rows[row], m.chain.lifeOf[row]
	w := when{entryAge: m.ages[life] + d.AgeShift + ownYear - year, year: year, calendarYear: m.issueYear + year}
	value, factor := table.atAge(w), m.multipliers[row]
	if m.improved[row] != nil {
		if m.birthdays != nil && m.rateFormulas[row].ageing == atBirthdays {
			w.calendarYear = m.birthdays.year[life] + ownYear
		}
		factor *= m.improved[row].at(w.age(), w.calendarYear)
	}
	if q = value * factor * m.scales[row]; q > 1 {
		q = 1
	}
	return q, value >= 0 && value < 1 && factor >= 0
}

func (s *cache) findUsual(m *basisModel) {
	m.usual = make([]*Table, len(m.chain.rows))
	for row := range m.usual {
		m.usual[row] = s.usualTable(m, row)
	}
}

// usualTable returns the table by age that usualRate reads for a decrement, or nil.
func (s *cache) usualTable(m *basisModel, row int) *Table {
	d := &m.chain.rows[row]
	switch t := d.Table; {
	case t.Axis != ByAge || t.Force || d.Timing.Spread == OwnForce || d.MultiplierFormula != nil || m.chain.named || m.stresses != nil && m.stresses[row] != stress{}:
		return nil
	case t.Law == nil:
		return t
	}
	return share(s, &s.laws, *d.Table.Law, 8*oldestAge, func() *Table {
		rates := &Table{Axis: ByAge}
		for age := range oldestAge {
			rates.Values = append(rates.Values, d.Table.atAge(when{entryAge: age}))
		}
		return rates
	})
}

func (m *policyModel) rateAt(r *survival.Rate, row int, at *moment) survival.Trouble {
	d, formulas := &m.chain.rows[row], &m.rateFormulas[row]
	if m.placeRate(r, row, at); r.Stop <= calendar.SameInstant {
		r.Timing = survival.Timing{}
		return survival.Sound
	}
	w := m.whenRated(row, at)
	table, ownForce := d.Table, d.Table.Law != nil && d.Timing.Spread == OwnForce
	var value float64
	if formulas.rate != nil {
		value, r.Added = m.formulaRate(formulas.rate, at)
	} else if ownForce {
		value = table.law().YearForce(w.age())
	} else if value = table.at(w); math.IsNaN(value) && table.closedAt(w) {
		r.Added = true
	}
	isForce := ownForce || table.Force
	scale, add := m.stressAt(row, at)
	switch {
	case r.Added || value == 1 && !isForce || math.IsInf(value, 1):
		r.TakeAll(table.law(), w.age(), m.multipliers[row]*scale)
		return survival.Sound
	case math.IsNaN(value):
		return survival.NoRate
	case value < 0 || value > 1 && !isForce:
		return survival.OutOfRange
	}
	factor := m.multipliers[row]
	if formulas.multiplier != nil {
		if factor *= m.value(formulas.multiplier, at); !nonNegative(factor) {
			return survival.NoMultiplier
		}
	}
	if table.Improvement != nil {
		if factor *= m.improved[row].at(w.age(), w.calendarYear); !(factor >= 0) {
			return survival.NoImprovement
		}
	}
	r.Unstressed, r.Q = min(1, value*factor), min(1, value*factor*scale)
	if isForce {
		takeForce(r, value*factor, scale)
	}
	if ownForce {
		r.Timing.Spread, r.Law, r.Age, r.Force = survival.OwnForce, table.law(), float64(w.age()), factor*scale
	}
	if add != 0 {
		addToRate(r, add, value)
	}
	return survival.Sound
}

// takeForce sets a rate from a year's force and the scale on it.
func takeForce(r *survival.Rate, force, scale float64) {
	r.Unstressed, r.Q = -math.Expm1(-force), -math.Expm1(-force*scale)
	if r.Timing.Spread == survival.OwnForce || r.Timing.Spread == survival.ConstantForce {
		r.Timing.Spread, r.Force = survival.ConstantForce, force*scale
	}
}

// placeRate empties a rate, and sets how it lies in the decrement's own year.
func (m *policyModel) placeRate(r *survival.Rate, row int, at *moment) {
	d, formulas, year := &m.chain.rows[row], &m.rateFormulas[row], at.year
	*r = survival.Rate{Timing: d.Timing.inYear(), ByMonth: d.Table.withinYears() || formulas.pace == stepwise || m.stressVaries(row), Stop: m.until[row] - float64(year)}
	if lead := m.lead(row); lead > 0 {
		s := at.T - float64(year)
		own, _ := m.ownYear(row, year, s)
		r.Stop, r.ByMonth = calendar.Snap(m.until[row]+lead-float64(own)), r.ByMonth || s == 0 && year > 0
	}
}

// whenRated is when, for a decrement's table.
func (m *policyModel) whenRated(row int, at *moment) when {
	d := &m.chain.rows[row]
	return m.when(d.Table, m.chain.lifeOf[row], d.AgeShift, m.rateFormulas[row].ageing, at)
}

// withinYears says that a table's entry can change between two anniversaries.
func (t *Table) withinYears() bool { return t.byProjection() || t.Axis == ByPolicyMonth }

// loadCurve looks up a survival curve's rates for the part of a policy year that starts
// at s, and returns the part of the curve's own year that has then gone.
func (m *policyModel) loadCurve(curve *survival.Curve, index int, rates []survival.Rate, year int, s float64) float64 {
	rows, trouble := m.chain.curves[index], survival.Sound
	for _, row := range rows {
		trouble = max(trouble, m.rate(&rates[row], row, year, s))
	}
	year, s = m.ownYear(rows[0], year, s)
	curve.Load(rows, rates, s, trouble, !m.chain.named && year >= m.lastYear[index], m.chain.named)
	return s
}

func (t Timing) inYear() survival.Timing {
	return survival.Timing{Spread: survival.Spread(t.Spread), A: t.A, B: t.B}
}

// acts says that a decrement has not stopped by an instant that closes or opens a period.
func (m *policyModel) acts(row int, t float64, closes bool) bool {
	matures := m.chain.rows[row].Until.Kind == Maturity && t >= m.term-calendar.SameInstant
	return !matures && window{start: -1, end: m.until[row]}.holds(t, closes)
}

package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
)

// birthdays place the lives' years of age among the policy years. A policy has
// them only if some age at issue is not whole.
type birthdays struct {
	// fraction is the part of each life's year of age that has gone at issue, and
	// year the calendar year in which that began.
	fraction [maxLives]float64
	year     [maxLives]int
}

// birthdays returns the contract's, or nil.
func (c *contract) birthdays() *birthdays {
	if c.fractions == nil {
		return nil
	}
	b := &birthdays{fraction: *c.fractions}
	for i, life := range c.policy.Lives[:min(len(c.policy.Lives), maxLives)] {
		switch {
		case !life.Born.IsZero():
			b.year[i] = life.Born.Year() + c.ages[i]
		case c.policy.Issued.IsZero():
			b.year[i] = calendar.YearBefore(c.basis.Date, c.tables+b.fraction[i])
		default:
			b.year[i] = calendar.YearBefore(c.policy.Issued, b.fraction[i])
		}
	}
	return b
}

// ageing says when the age that a rate or an amount reads goes up.
type ageing uint8

const (
	atAnniversaries ageing = iota
	atBirthdays
	afterBirthdays // with the first policy month that opens on or after the birthday
)

// ageingOf returns a decrement's under exact ages, and a select table if that is why it keeps policy years.
func (x *compiler) ageingOf(row *Decrement) (by ageing, selectTable *Table) {
	read := func(f *Formula) bool {
		t := f.Table
		switch {
		case f.Op == OpTable && len(t.Select) > 0:
			selectTable = t
		case f.Op == OpAge, f.Op == OpTable && len(f.Args) == 0 && (t.Axis == ByAge || t.Improvement != nil):
			by = atBirthdays
		}
		return true
	}
	sound := func(f *Formula) bool { return (f.Op != OpTable || f.Table != nil) && read(f) }
	read(&Formula{Op: OpTable, Table: row.Table})
	x.reach(&Formula{Op: OpMultiply, Args: []*Formula{row.Table.Formula, row.MultiplierFormula}}, sound)
	switch {
	case selectTable != nil:
		return atAnniversaries, selectTable
	case by == atBirthdays && row.Timing.Spread == MonthEnd && hasStates(x.product.Decrements):
		return afterBirthdays, nil
	}
	return by, nil
}

// fraction returns the part of a life's year of age that has gone at issue.
func (s *scope) fraction(life int) float64 {
	if s.birthdays == nil {
		return 0
	}
	return s.birthdays.fraction[life]
}

// issueAge returns a life's, with its fraction.
func (s *scope) issueAge(life int) float64 { return float64(s.ages[life]) + s.fraction(life) }

// yearsOlder returns how often a life's age has gone up by a moment.
func (s *scope) yearsOlder(life int, by ageing, at *moment) int {
	if s.birthdays == nil || by == atAnniversaries {
		return at.year
	}
	t, closes := at.T, at.closes
	if by == afterBirthdays {
		t, closes = float64(calendar.Period(t, 12, closes))/12, false
	}
	return calendar.Period(t+s.birthdays.fraction[life], 1, closes)
}

// lead returns how long before the policy years a decrement's own years begin. Its timing is over those.
func (m *policyModel) lead(row int) float64 {
	if m.birthdays == nil || m.rateFormulas[row].ageing != atBirthdays {
		return 0
	}
	return m.birthdays.fraction[m.chain.lifeOf[row]]
}

// ownYear returns which of a decrement's own years the part s of a policy year opens or falls in, and the part of that gone.
func (m *policyModel) ownYear(row, year int, s float64) (int, float64) {
	switch lead := m.lead(row); {
	case lead == 0:
		return year, s
	case s+lead < 1-calendar.SameInstant:
		return year, s + lead
	case s+lead <= 1+calendar.SameInstant:
		return year + 1, 0
	default:
		return year + 1, s + lead - 1
	}
}

// checkYears refuses dependent rates that do not share their years.
func (m *policyModel) checkYears() *Fault {
	for _, rows := range m.chain.curves {
		if i := slices.IndexFunc(rows, func(row int) bool { return m.lead(row) != m.lead(rows[0]) }); i >= 0 {
			byAge, other := rows[0], rows[i]
			if m.lead(byAge) == 0 {
				byAge, other = other, byAge
			}
			return inDecrement(other, "Rates").faultf("with exact ages %q runs from birthday to birthday and %q over policy years, so their rates cannot be dependent; "+
				"give both by age, make them independent, or use another Age basis", m.chain.rows[byAge].Cause, m.chain.rows[other].Cause)
		}
	}
	return nil
}

package explain

import (
	"math"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

var colListedKey = column(14, "", "Key", look.Integer)

// entryAt returns a table's entry at a moment. It is NaN if there is none.
func (r reading) entryAt(table *compute.Table, at moment) trace.Entry {
	var key int
	issueAge, duration := r.run.Ages[r.life]+r.shift, r.run.Duration
	switch table.Axis {
	case compute.ByAge:
		if len(table.Select) == 0 {
			key = issueAge + r.older(at)
			break
		}
		year, row := at.year(), issueAge-table.FirstSelect
		if key = issueAge + year; table.Law != nil || year >= len(table.Select[0]) {
			break
		} else if row < 0 || row >= len(table.Select) {
			return trace.Entry{Value: math.NaN()}
		}
		return trace.Entry{Key: key, Select: year + 1, Value: table.Select[row][year]}
	case compute.ByPolicyYear:
		key = at.year() + 1
	case compute.ByPolicyMonth:
		key = at.month() + 1
	case compute.ByStateYear:
		key = at.monthsInState()/12 + 1
	case compute.ByStateMonth:
		key = at.monthsInState() + 1
	case compute.ByProjectionYear:
		key = at.period(12, duration)/12 + 1
	case compute.ByProjectionMonth:
		key = at.period(12, duration) + 1
	default:
		return trace.Entry{Value: table.Values[0]}
	}
	return entryOf(table, key, table.Axis != compute.ByAge)
}

func (r reading) older(at moment) int { return yearsOlder(r.run, r.life, r.ageing, at) }

// calendarYear is the one that a rate has improved to: that in which its year began.
func (r reading) calendarYear(at moment) int {
	if r.run.Birthdays == nil || r.ageing == trace.AtAnniversaries {
		return r.run.IssueYear + at.year()
	}
	return r.run.Birthdays[r.life].Year + r.older(at)
}

// entryOf returns the entry at a key. With carried, the last serves for those past it.
func entryOf(table *compute.Table, key int, carried bool) trace.Entry {
	if carried {
		key = min(key, lastKey(table))
	}
	if key < table.First || key > lastKey(table) {
		return trace.Entry{Key: key, Value: math.NaN()}
	}
	return trace.Entry{Key: key, Value: table.Values[key-table.First]}
}

func lastKey(table *compute.Table) int { return table.First + len(table.Values) - 1 }

// carriesOn says that a key past a table's last reads that one's entry.
func carriesOn(table *compute.Table) bool {
	return table.Axis != compute.ByAge && table.Interpolation == compute.NoInterpolation
}

// entry returns a table's entry in a formula: its cell on the sheet of rates, unless it takes working out.
func (s site) entry(f *compute.Formula) *fx.Expr {
	if len(f.Args) > 0 && (f.Table.Interpolation != compute.NoInterpolation || s.traitsOf(s.frame, f.Args[0]).live) {
		return s.cell(f, f.Table.Name+" at its key", rankPart, s.reading, s.moment)
	}
	return s.lookUp(f)
}

func (s site) lookUp(f *compute.Formula) *fx.Expr {
	table := f.Table
	if len(f.Args) == 0 {
		e := s.entryAt(table, s.moment)
		return s.asRate(table, s.factorOf("formulas", math.MaxInt32, table, e), s.run.Ages[s.life]+s.shift+s.older(s.moment))
	}
	live := s.traitsOf(s.frame, f.Args[0]).live
	var key *fx.Expr
	if live && f.Args[0].Op >= compute.OpAdd {
		key = s.cell(f.Args[0], "Key of "+table.Name, rankPart, s.reading, s.moment)
	} else {
		key = s.arg(f.Args[0])
	}
	if s.rate && table.Axis == compute.ByAge {
		key = fx.Add(key, fx.Int(s.shift))
	}
	if key.Failed() || math.Abs(key.Value()) > math.MaxInt32 {
		return fx.NA
	}
	whole := int(math.Floor(key.Value() + 1e-11))
	if live {
		return s.asRate(table, s.atLiveKey(table, key), whole)
	}
	at := func(key int) *fx.Expr {
		return s.factorOf("formulas", math.MaxInt32, table, entryOf(table, key, carriesOn(table)))
	}
	value := at(whole)
	if key.Value()-float64(whole) > 1e-11 {
		value = interpolate(table, value, at(whole+1), fx.Sub(key, fx.Int(whole)))
	}
	return s.asRate(table, value, whole)
}

func interpolate(table *compute.Table, low, high, part *fx.Expr) *fx.Expr {
	switch table.Interpolation {
	case compute.Linear:
		return fx.Add(low, fx.Mul(part, fx.Sub(high, low)))
	case compute.LogLinear:
		return fx.Mul(low, fx.Pow(fx.Div(high, low), part))
	default:
		return fx.NA
	}
}

// atLiveKey looks a key up in the whole table, so that it follows the inputs.
func (p *paper) atLiveKey(table *compute.Table, key *fx.Expr) *fx.Expr {
	if table.Law != nil {
		return fx.If(fx.Compare(key, "=", fx.Floor(key)), p.lawRate(table, key), fx.NA)
	}
	rows := p.listing(table)
	at := func(key *fx.Expr) *fx.Expr {
		return fx.Lookup(key, fx.Range{Rows: rows, Column: colListedKey}, fx.Range{Rows: rows, Column: colEntry})
	}
	whole := fx.Floor(key)
	low := at(whole)
	if carriesOn(table) {
		low = at(fx.Min(whole, fx.Int(lastKey(table))))
	}
	return fx.If(fx.Compare(key, "=", whole), low, interpolate(table, low, at(fx.Add(whole, fx.One)), fx.Sub(key, whole)))
}

func (p *paper) listing(table *compute.Table) []*fx.Row {
	if p.listings[table] != nil {
		return p.listings[table]
	}
	var rows []*fx.Row
	for i, value := range table.Values {
		if !math.IsNaN(value) {
			row := p.rates.Row(math.MaxInt32, math.MaxInt32, len(p.listings))
			row.Label(colUse, "lookup by key", look.Plain)
			p.cite(row, table, trace.Entry{Key: table.First + i, Value: value}, 1, "")
			row.Constant(colListedKey, float64(table.First+i), fixedStyle)
			rows = append(rows, row)
		}
	}
	p.listings[table] = rows
	return rows
}

type improvementKey struct {
	table     *compute.Table
	age, year int
}

// asRate returns an entry as a decrement's formula takes it: as a yearly rate, with its improvement.
func (s site) asRate(table *compute.Table, value *fx.Expr, age int) *fx.Expr {
	if !s.rate || value.Failed() {
		return value
	}
	if scale, year := table.Improvement, s.calendarYear(s.moment); scale != nil && year > scale.BaseYear && (value.Value() != 1 || table.Force) {
		value = fx.Mul(value, s.improvement(improvementKey{table, age, year}))
	}
	if table.Force {
		return fx.Complement(fx.Exp(fx.Neg(value)))
	}
	return value
}

// improvement returns what is left of a table's rate by a calendar year.
func (p *paper) improvement(key improvementKey) *fx.Expr {
	scale, left := key.table.Improvement, 1.0
	switch {
	case p.improvements[key] != nil:
		return p.improvements[key]
	case key.age < scale.FirstAge || key.age >= scale.FirstAge+len(scale.Rates) || scale.BaseYear+1 < scale.FirstYear:
		return fx.NA
	}
	rates := scale.Rates[key.age-scale.FirstAge]
	for year := scale.BaseYear + 1; year <= key.year; year++ {
		left *= 1 - rates[min(year-scale.FirstYear, len(rates)-1)]
	}
	if math.IsNaN(left) {
		return fx.NA
	}
	row := p.rates.Row(math.MaxInt32, p.tableOrder(key.table), key.age)
	row.Label(colUse, "formulas", look.Plain)
	row.Label(colTable, key.table.Name, look.Plain)
	row.Label(colKey, readAt(key.table, trace.Entry{Key: key.age}), look.Plain)
	p.improvements[key] = p.citeImprovement(row, key.table, key.age, key.year, left)
	return p.improvements[key]
}

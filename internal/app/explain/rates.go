package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// The columns of the sheet of rates.
var (
	colUse         = wide(column(0, "", "Used for", ""), 20)
	colTable       = wide(column(3, "", "Table", ""), 16)
	colKey         = wide(column(4, "", "Read at", ""), 24)
	colSource      = wide(column(5, "", "Cell in the book, or other source", ""), 34)
	colUsedIn      = wide(column(6, "", "Policy year", look.Integer), 7)
	colEntry       = column(7, "", "Table value", probability)
	colImprovement = column(8, "", "Left after improvement", probability)
	colScaleSource = wide(column(9, "", "Source of improvement", ""), 34)
	colScaleBy     = of(column(9, "", "Scale by time", probability), 1, "")
	colBeforeAdd   = of(column(9, "", "Yearly rate before Add", probability), 2, "")
	colAdd         = of(column(9, "", "Add", probability), 3, "")
	colUsed        = column(10, "", "Yearly rate", probability)
	colUsedForce   = column(11, "", "Force", probability)
	colUsedShare   = of(column(11, "", "Monthly share", probability), 1, "")
	colPriced      = column(12, "", "Yearly rate before stress", probability)
	colPricedForce = column(13, "", "Force before stress", probability)
	colPricedShare = of(column(13, "", "Monthly share before stress", probability), 1, "")
)

// entryKey is one cell of a table.
type entryKey struct {
	table     *compute.Table
	key, year int
}

// useKey is one row of the sheet of rates. Amounts come after the decrements.
type useKey struct {
	user, year, key, calendarYear int
	table                         *compute.Table
	// rate and multiplier are the cells of a decrement's formulas.
	rate, multiplier *fx.Expr
	// scaleBy and add are the keys of its stresses' entries.
	scaleBy, add int
}

// everyYear is the year of a rate that changes only with the time in a state.
const everyYear = -1

// afterDecrements is the user of the first cash flow.
const afterDecrements = 1 << 20

type use struct {
	row   *fx.Row
	value *fx.Expr
	// factor is the multiplier, with any improvement.
	factor *fx.Expr
}

func readAt(table *compute.Table, e trace.Entry) string {
	switch {
	case e.Select > 0:
		return fmt.Sprintf("issue age %d, year %d", e.Key-e.Select+1, e.Select)
	case table.Axis == compute.Constant:
		return ""
	}
	axis := [...]string{compute.ByAge: "age", compute.ByPolicyYear: "policy year", compute.ByPolicyMonth: "policy month",
		compute.ByProjectionYear: "projection year", compute.ByProjectionMonth: "projection month",
		compute.ByStateYear: "state year", compute.ByStateMonth: "state month"}
	return fmt.Sprint(axis[table.Axis], " ", e.Key)
}

// cite writes a table's entry in a row, with its source. It is an input the first
// time, and a reference to that one afterwards.
func (p *paper) cite(row *fx.Row, table *compute.Table, e trace.Entry, policyYear int, format string) *fx.Expr {
	row.Label(colTable, table.Name, look.Plain)
	row.Label(colKey, readAt(table, e), look.Plain)
	row.Label(colSource, p.sources.Origin(table.Name, e.Key, policyYear), look.Plain)
	key := entryKey{table: table, key: e.Key, year: e.Select}
	if earlier := p.entries[key]; earlier != nil {
		return row.SetAs(colEntry, earlier, look.Plain.As(format))
	}
	p.entries[key] = row.Constant(colEntry, e.Value, p.input().As(format))
	return p.entries[key]
}

// factorOf returns a table's entry in the amount of a cash flow, or in a formula.
func (p *paper) factorOf(name string, user int, table *compute.Table, e trace.Entry) *fx.Expr {
	key := useKey{user: user, year: e.Select, key: e.Key, table: table}
	switch {
	case p.uses[key] != nil:
		return p.uses[key].value
	case table.Law == nil && math.IsNaN(e.Value):
		return fx.NA
	}
	row, policyYear := p.rates.Row(user, p.tableOrder(table), e.Key), e.Select
	if policyYear == 0 && len(table.Select) > 0 {
		policyYear = len(table.Select[0]) + 1
	}
	if row.Label(colUse, name, look.Plain); table.Law != nil {
		p.uses[key] = &use{value: p.derive(row, table, trace.Rate{Entry: e, Whole: e.Key >= lawsLastAge || table.Law.Omega > 0 && e.Key >= table.Law.Omega-1}, 1)}
	} else {
		p.uses[key] = &use{value: p.cite(row, table, e, max(1, policyYear), "")}
	}
	return p.uses[key].value
}

// lawsLastAge is the age at which a law's rate is 1.
const lawsLastAge = 130

func (p *paper) tableOrder(table *compute.Table) int {
	if !slices.Contains(p.tables, table) {
		p.tables = append(p.tables, table)
	}
	return slices.Index(p.tables, table)
}

// cause is how one decrement acts in a period.
type cause struct {
	trace.Rate
	timing compute.Spread
	q      *fx.Expr
	// force is set where the table gives one. Under a law's own force, law is
	// set, with the age and what the force is multiplied by.
	force         *fx.Expr
	law           *law
	age, multiple *fx.Expr
	// row is its own on the sheet of rates, which may have a monthly share too.
	row         *fx.Row
	shareColumn fx.Column
}

// cause writes a decrement's rate on the sheet of rates, once.
func (p *pass) cause(decrement, year int, r trace.Rate) cause {
	d, in := &p.frame.product.Decrements[decrement], p.frame.decrements[decrement]
	table, u := d.Table, p.useOf(decrement, year, r)
	c := cause{Rate: r, timing: compute.Spread(r.Spread), multiple: u.factor, row: u.row, shareColumn: colUsedShare}
	rate, force := colUsed, colUsedForce
	once := func(column fx.Column, e *fx.Expr) *fx.Expr {
		if cell := u.row.Get(column); cell != nil {
			return cell
		}
		return u.row.Set(column, e)
	}
	var add *fx.Expr
	if p.pricing && (in.scale != nil || in.scaleBy != nil || in.add != nil) {
		rate, force, c.shareColumn = colPriced, colPricedForce, colPricedShare
	} else if !r.Whole {
		c.multiple = fx.Mul(u.factor, cmp.Or(in.scale, fx.One), cmp.Or(once(colScaleBy, p.stressAt(in.scaleBy, r.ScaleBy)), fx.One))
		if add = once(colAdd, p.stressAt(in.add, r.Add)); add != nil {
			rate = colBeforeAdd
		}
	}
	switch {
	case r.Whole:
		c.q = once(rate, u.value)
	case table.Law != nil && d.Timing.Spread == compute.OwnForce:
		c.law, c.age = p.law(table), fx.Int(r.Key)
		c.q = once(rate, fx.Complement(c.law.survival(c.age, fx.One, c.multiple)))
	case table.Force:
		c.force = once(force, fx.Mul(u.value, c.multiple))
		c.q = once(rate, fx.Complement(fx.Exp(fx.Neg(c.force))))
	default:
		c.q = once(rate, fx.Min(fx.One, fx.Mul(u.value, c.multiple)))
	}
	if add != nil {
		c.moveTo(once(colUsed, fx.Min(fx.One, fx.Max(fx.Num(0), fx.Add(c.q, add)))))
	}
	return c
}

// lifeOf returns the life, from 0, whose age a decrement reads.
func lifeOf(d *compute.Decrement) int { return max(d.Life, 1) - 1 }

func (p *pass) useOf(decrement, year int, r trace.Rate) *use {
	d, in := &p.frame.product.Decrements[decrement], p.frame.decrements[decrement]
	table, key := d.Table, useKey{user: in.order, year: year, key: r.Key, multiplier: fx.One, scaleBy: r.ScaleBy.Key, add: r.Add.Key}
	if table.Improvement != nil {
		key.calendarYear = r.CalendarYear
	} else if d.MultiplierFormula == nil && (table.Axis == compute.ByStateYear || table.Axis == compute.ByStateMonth) {
		key.year = everyYear
	}
	formula := func(f *compute.Formula, field string) *fx.Expr {
		as := reading{frame: p.frame, rate: true, life: lifeOf(d), shift: d.AgeShift, ageing: p.run.Ageing[decrement]}
		return fx.OrZero(p.cell(f, p.causes[decrement]+": "+field, rankRate, as, instant(r.At, trace.OpeningExit, false).enteredAt(r.Entered)))
	}
	if table.Axis == compute.ByFormula && !r.Whole {
		key.rate = formula(table.Formula, "Table")
	}
	if d.MultiplierFormula != nil && !r.Whole {
		key.multiplier = formula(d.MultiplierFormula, "Multiplier")
	}
	if u := p.uses[key]; u != nil {
		return u
	}
	u := &use{row: p.rates.Row(in.order, key.year, r.Key), factor: fx.Mul(in.multiplier, key.multiplier)}
	p.uses[key] = u
	u.row.Label(colUse, in.name, look.Plain)
	if key.year != everyYear {
		u.row.Constant(colUsedIn, float64(year+1), look.Plain)
	}
	switch {
	case table.Axis == compute.Constant:
		u.value = u.row.Set(colEntry, in.rate)
	case table.Axis == compute.ByFormula && r.Whole:
		u.row.Label(colSource, "the formula reaches 1, or a table's end", look.Plain)
		u.value = u.row.Constant(colEntry, 1, fixedStyle)
	case table.Axis == compute.ByFormula:
		u.row.Label(colSource, "its formula", look.Plain)
		u.value = u.row.Set(colEntry, key.rate)
	case !r.Whole && table.Law == nil:
		u.value = p.cite(u.row, table, r.Entry, year+1, "")
	default:
		u.value = p.derive(u.row, table, r, year+1)
	}
	if table.Improvement != nil && !r.Whole {
		u.factor = fx.Mul(u.factor, p.citeImprovement(u.row, table, r.Key, r.CalendarYear, r.Improvement))
	}
	return u
}

// citeImprovement writes what is left of an entry by a calendar year, with its source.
func (p *paper) citeImprovement(row *fx.Row, table *compute.Table, age, year int, left float64) *fx.Expr {
	if scale := table.Improvement; year > scale.BaseYear {
		row.Label(colScaleSource, fmt.Sprintf(" %s, %d to %d: %s", scale.Name, scale.BaseYear+1, year, p.sources.ImprovementOrigin(table.Name, age, year)), look.Plain)
	}
	return row.Constant(colImprovement, left, pastedStyle)
}

// derive is cite for an entry that is no input: a law's, or the 1 that ends a table.
func (p *paper) derive(row *fx.Row, table *compute.Table, r trace.Rate, policyYear int) *fx.Expr {
	source := p.sources.Origin(table.Name, r.Key, policyYear)
	if r.Added {
		source = "past the table's last age"
	}
	row.Label(colTable, table.Name, look.Plain)
	row.Label(colKey, readAt(table, r.Entry), look.Plain)
	row.Label(colSource, source, look.Plain)
	if r.Whole {
		return row.Constant(colEntry, 1, fixedStyle)
	}
	return row.Set(colEntry, p.lawRate(table, fx.Int(r.Key)))
}

func (p *paper) lawRate(table *compute.Table, age *fx.Expr) *fx.Expr {
	return fx.Complement(p.law(table).survival(age, fx.One, fx.One))
}

// law is Makeham's force a + b·c^age, or De Moivre's 1/(omega - age).
type law struct{ a, b, c, logC, omega *fx.Expr }

func (p *paper) law(table *compute.Table) *law {
	given := table.Law
	if l := p.laws[given]; l != nil {
		return l
	}
	l := &law{}
	p.laws[given] = l
	switch {
	case given.Omega != 0:
		l.omega = p.parameters(table.Name, "De Moivre's omega").Constant(formFigure(1), float64(given.Omega), fixedStyle)
	case given.B == 0 || given.C == 1:
		l.a = p.parameters(table.Name, "A constant force").Constant(formFigure(1), given.A+given.B, p.input())
	default:
		row := p.parameters(table.Name, "A, B and c of the force A + B·c^age, and ln c")
		l.a, l.b, l.c = row.Constant(formFigure(1), given.A, p.input()), row.Constant(formFigure(2), given.B, p.input()), row.Constant(formFigure(3), given.C, p.input())
		l.logC = row.Set(formFigure(4), fx.Ln(l.c))
	}
	return l
}

func (p *paper) parameters(name, remark string) *fx.Row {
	if len(p.laws)+len(p.betas) == 1 {
		head(p.front, sectionLaws, "Laws and timings", "Meaning", "Parameters")
	}
	return entry(p.front, sectionLaws, name, remark)
}

// survival returns that over a part s of the year from an age, with the force multiplied.
func (l *law) survival(age, s, multiple *fx.Expr) *fx.Expr {
	if l.omega != nil {
		return fx.Pow(fx.Complement(fx.Div(s, fx.Sub(l.omega, age))), multiple)
	}
	integral := fx.Mul(l.a, s)
	if l.b != nil {
		integral = fx.Add(integral, fx.Div(fx.Mul(l.b, fx.Pow(l.c, age), fx.Sub(fx.Pow(l.c, s), fx.One)), l.logC))
	}
	return fx.Exp(fx.Neg(fx.Mul(multiple, integral)))
}

func (l *law) force(age, s, multiple *fx.Expr) *fx.Expr {
	switch {
	case l.omega != nil:
		return fx.Div(multiple, fx.Sub(fx.Sub(l.omega, age), s))
	case l.b == nil:
		return fx.Mul(multiple, l.a)
	}
	return fx.Mul(multiple, fx.Add(l.a, fx.Mul(l.b, fx.Pow(l.c, fx.Add(age, s)))))
}

// beta is a beta timing, with the constant that makes its density's integral 1.
type beta struct{ a, b, constant *fx.Expr }

func (p *paper) beta(a, b float64) *beta {
	key := [2]float64{a, b}
	if p.betas[key] == nil {
		made := &beta{}
		p.betas[key] = made
		row := p.parameters("beta timing", "a, b, and the constant of the density, 1/B(a, b)")
		made.a, made.b = row.Constant(formFigure(1), a, fixedStyle), row.Constant(formFigure(2), b, fixedStyle)
		made.constant = row.Set(formFigure(3), fx.Exp(fx.Sub(fx.Sub(fx.GammaLn(fx.Add(made.a, made.b)), fx.GammaLn(made.a)), fx.GammaLn(made.b))))
	}
	return p.betas[key]
}

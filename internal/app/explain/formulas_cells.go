package explain

import (
	"math"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// The kinds of column on the sheets of formulas, from left to right.
const (
	rankOther = 20 + iota
	rankPart
	rankNamed
	rankRate
	rankAmount
)

var (
	groups = map[int]string{
		rankOther: "From xlval", rankPart: "Parts", rankNamed: "Named formulas", rankRate: "Decrements", rankAmount: "Cash flows, as in Amount",
	}
	colMonth = wide(of(column(2, "", "Policy month", look.Integer), 1, ""), 7)
	colWhen  = wide(column(8, "", "When", ""), 16)
)

// worked holds the cells in which the product's formulas are worked out. A formula
// has one on the first sheet if it is fixed, and else a column on the sheet of its pace.
type worked struct {
	byYear, byMonth, byMoment, inState, payments *fx.Sheet

	timeRows map[timeKey]*fx.Row
	courses  map[courseKey]*course
	// homes are the rows of the first sheet that wait for a formula's value.
	homes map[home]*fx.Row
	// given holds the cells of opInput's leaves, and wholes each cash flow's whole amount.
	given  map[*compute.Formula]*fx.Expr
	wholes map[amountKey]*compute.Formula
	sizes  map[*compute.Formula]int
	halves map[*compute.Formula][]*compute.Formula
	// selves holds a formula that names each rolled one.
	selves map[*compute.NamedFormula]*compute.Formula
	// references are xlval's figures for other bases, and listings the tables that are listed whole.
	references   map[otherKey]*course
	listings     map[*compute.Table][]*fx.Row
	improvements map[improvementKey]*fx.Expr
	offered      offer
	// referred says that a formula takes a figure of another basis, time or product.
	referred bool
	// hasFormulas says that the first sheet has a section for them.
	hasFormulas bool
	// unwritten says why a formula could not be written, if one could not.
	unwritten string
}

type home struct {
	formula *compute.Formula
	name    string
}

func (p *paper) startFormulas() {
	p.worked = worked{
		byYear:   p.table("Yearly", "formulas that have one value for each policy year", "A rolled formula's value is that at the year's end.", 1),
		byMonth:  p.table("Monthly", "formulas that have one value for each policy month", "A rolled formula's value is that at the month's end.", 2),
		byMoment: p.table("Moments", "formulas that change at other times", "There is a row for each moment at which one is needed.", 2),
		inState:  p.table("InState", "formulas that read the time in a state", "There is a row for each case that they can tell apart.", 1),
		payments: p.table("Paid", "what paid() sums", "The payments are those of a policy that has always been in a state that pays them.", 1),
		timeRows: map[timeKey]*fx.Row{}, courses: map[courseKey]*course{}, homes: map[home]*fx.Row{},
		given: map[*compute.Formula]*fx.Expr{}, wholes: map[amountKey]*compute.Formula{},
		sizes: map[*compute.Formula]int{}, halves: map[*compute.Formula][]*compute.Formula{},
		references: map[otherKey]*course{}, listings: map[*compute.Table][]*fx.Row{},
		selves: map[*compute.NamedFormula]*compute.Formula{}, improvements: map[improvementKey]*fx.Expr{},
	}
}

// course is a formula, in one reading, through the policy's life.
type course struct {
	name   string
	column fx.Column
	cells  map[*fx.Row]*fx.Expr
	// values are those of a rolled formula or of a running sum, and busy says that the next is in hand.
	values []*fx.Expr
	busy   bool
}

type courseKey struct {
	formula *compute.Formula
	reading
	// summed is for what a cash flow has paid.
	summed bool
}

func (p *paper) newCourse(name string, rank int) *course {
	c := fx.Column{Rank: rank, Index: len(p.courses) + len(p.references), Group: groups[rank], Heading: name, Format: "#,##0.000000", Width: 17}
	return &course{name: name, column: c, cells: map[*fx.Row]*fx.Expr{}}
}

// narrow leaves out of a reading what a formula does not use, so that its cells are
// shared. It reports false if the formula has no gain of the kind asked for.
func (p *paper) narrow(r reading, t traits) (reading, bool) {
	if r.per == compute.OpPremium && (!t.premium || r.benefit) || r.per == compute.OpReserve && !t.reserve {
		return r, false
	}
	if !t.premium {
		r.premium, r.benefit = nil, false
	}
	if !t.reserve {
		r.reserve, r.onCourse = nil, nil
	}
	r.unshared = r.unshared && (t.premium || t.others)
	if !t.life {
		r.rate, r.life, r.shift, r.ageing = false, 0, 0, trace.AtBirthdays
	}
	if !t.premium && !t.reserve && !t.others && r.alike(p.valuing) {
		r.frame = p.valuing
	}
	return r, true
}

func (p *paper) course(key courseKey, name string, rank int) *course {
	if p.courses[key] == nil {
		p.courses[key] = p.newCourse(name+p.qualify(key.reading, p.traitsOf(key.frame, key.formula)), rank)
	}
	return p.courses[key]
}

// qualify tells a reading from a formula's plain value.
func (p *paper) qualify(r reading, t traits) (words string) {
	switch {
	case r.per == compute.OpPremium:
		words = ", per 1 of premium"
	case r.per == compute.OpReserve:
		words = ", per 1 of reserve"
	case r.onCourse != nil:
		words = r.onCourse.where
	case t.reserve && r.reserve == nil:
		words = ", without the reserve"
	}
	if r.unshared {
		words += ", without shares of the premium"
	}
	switch {
	case r.frame == p.valuing && r.premium != nil && r.premium != r.solved:
		return words + ", with yearly premiums"
	case r.frame == p.valuing || r.per == compute.OpPremium && r.premium == nil:
		return words
	case t.premium && !r.benefit && r.premium == nil:
		return words + ", without premiums"
	}
	return words + inPricing
}

func partOf(name string) string { return "Part of " + strings.TrimPrefix(name, "Part of ") }

// cell returns a formula's value at a moment, which it writes the first time.
func (p *paper) cell(f *compute.Formula, name string, rank int, r reading, at moment) *fx.Expr {
	t := p.traitsOf(r.frame, f)
	r, gains := p.narrow(r, t)
	if !gains {
		return nil
	}
	if t.rolled && t.pace != fixed && r.opens(at) {
		t.pace = max(t.pace, stepwise)
	}
	if r.onCourse != nil {
		t.pace = smooth
	}
	c := p.course(courseKey{formula: f, reading: r}, name, rank)
	s := site{paper: p, reading: r, moment: at, row: p.timeRow(t.pace, t.clock, at), pace: t.pace, name: name}
	if _, known := c.cells[s.row]; !known {
		if f.Op == compute.OpTable && r.per == 0 {
			c.cells[s.row] = p.put(c, f, s.row, s.lookUp(f))
		} else {
			c.cells[s.row] = p.put(c, f, s.row, s.write(f))
		}
	}
	return c.cells[s.row]
}

// put writes a value in a row, or on the first sheet if there is none. An error gets no cell.
func (p *paper) put(c *course, f *compute.Formula, row *fx.Row, e *fx.Expr) *fx.Expr {
	switch {
	case e.Failed():
		return fx.NA
	case e == nil:
		return nil
	case row != nil:
		return row.Set(c.column, e)
	}
	if row = p.homes[home{f, c.name}]; row == nil || row.Get(formFigure(2)) != nil {
		row = p.formulaRow(c.name, "")
	}
	return row.SetAs(formFigure(2), e, look.Plain.As(general(e.Value())))
}

func (p *paper) formulaRow(name, remark string) *fx.Row {
	if !p.hasFormulas {
		head(p.front, sectionFormulas, "Formulas", "As written", "Changes", "Value, if fixed")
		p.hasFormulas = true
	}
	return entry(p.front, sectionFormulas, name, remark)
}

type timeKey struct {
	pace pace
	// A year or a month has another row after each birthday in it.
	period, birthdays int
	moment
	clockKey
}

// timeRow returns the row that serves a moment at some pace, or nil for a formula that never changes.
func (p *paper) timeRow(every pace, reads clock, at moment) *fx.Row {
	key := timeKey{pace: every, clockKey: reads.key(at)}
	switch every {
	case fixed:
		if reads == 0 {
			return nil
		}
	case yearly:
		key.period, key.birthdays = at.year(), p.birthdaysBy(at)
	case monthly:
		key.period, key.birthdays = at.month(), p.birthdaysBy(at)
	default:
		if every == stepwise || !at.within {
			at.exact = at.at
		}
		key.pace, key.moment = stepwise, at.enteredAt(0)
		key.at = math.Round(at.at / sameInstant)
		if at.exact == at.at {
			key.exact = 0
		}
	}
	if p.timeRows[key] == nil {
		p.timeRows[key] = p.newTimeRow(every, key.clockKey, at)
	}
	return p.timeRows[key]
}

var stepNames = [...]string{trace.ClosingExit: "closing exit", trace.InArrears: "in arrears", trace.InAdvance: "in advance", trace.OpeningExit: "opening exit"}

func (p *paper) newTimeRow(every pace, in clockKey, at moment) (row *fx.Row) {
	add := func(sheet *fx.Sheet, order ...int) *fx.Row {
		if in.reads == 0 {
			return sheet.Row(order...)
		}
		return in.row(p.inState, every, order)
	}
	switch every {
	case fixed:
		return add(nil)
	case yearly:
		row = add(p.byYear, at.year(), p.birthdaysBy(at))
	case monthly:
		row = add(p.byMonth, at.month(), p.birthdaysBy(at))
	default:
		when, step := stepNames[at.step], int(at.step)
		switch {
		case at.within && at.exact == at.at:
			when, step = "any time up to it", -1
		case at.within:
			when, step = "node", -1
		case at.closes && at.step == trace.InAdvance:
			when = "maturity"
		}
		row = add(p.byMoment, int(math.Round(at.exact*1e6)), step)
		row.Label(colWhen, " "+when, look.Plain)
		putTime(row, colTime, at.exact)
	}
	if row.Constant(colYear, float64(at.year()+1), look.Plain); every != yearly {
		row.Constant(colMonth, float64(at.month()+1), look.Plain)
	}
	for life := range p.traced.Valuation.Birthdays {
		p.ageIn(row, p.traced.Valuation, life, trace.AtBirthdays, at)
	}
	return row
}

// asFraction returns a whole month within a year in twelfths, so that a test of it is exact, or nil.
func asFraction(t float64) *fx.Expr {
	if months := math.Round(12 * t); math.Abs(t-months/12) < 1e-12 && math.Mod(months, 12) != 0 {
		return fx.Div(fx.Num(months), fx.Int(12))
	}
	return nil
}

func putTime(row *fx.Row, c fx.Column, t float64) {
	if fraction := asFraction(t); fraction != nil {
		row.Set(c, fraction)
	} else {
		row.Constant(c, t, look.Plain)
	}
}

type otherKey struct {
	in   *frame
	name string
	// time is the formula of the duration, if there is one, in some reading.
	time *compute.Formula
	as   reading
}

// other returns xlval's figure for a premium or reserve of another basis, time or product, or for the gross reserve.
func (s site) other(f *compute.Formula) *fx.Expr {
	ref := trace.Reference{Basis: f.Name, Premium: f.Op == compute.OpPremium, Event: len(f.Args) == 0, Time: s.exact, Step: s.step}
	every, reads := s.paceOf(s.frame, f), s.traitsOf(s.frame, f).clock
	key := otherKey{in: s.frame, name: "reserve(" + f.Name}
	if ref.Premium {
		key.name = "premium(" + f.Name
	} else if s.own(f) {
		every, ref.State, key.name = smooth, s.onCourse.State, "reserve(gross"+s.onCourse.where
	}
	if ref.Within = s.within && every == smooth && reads == 0; !ref.Event {
		time := s.arg(f.Args[0])
		if time.Failed() {
			return fx.NA
		}
		ref.Time, key.name, key.time, key.as = time.Value(), key.name+", time", f.Args[0], s.reading
	}
	if f.Product != nil {
		ref.Product, key.name = f.Product.Name, key.name+", "+f.Product.Name
	}
	if s.references[key] == nil {
		s.references[key] = s.newCourse(s.nameIn(s.frame, key.name+")"), rankOther)
	}
	c, row := s.references[key], s.timeRow(every, reads, s.moment)
	if c.cells[row] != nil {
		return c.cells[row]
	}
	switch value := s.run.Other(ref); {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return fx.NA
	case row == nil:
		c.cells[row] = s.formulaRow(c.name, "xlval's figure").Constant(formFigure(2), value, pastedStyle.As(general(value)))
	default:
		c.cells[row] = row.Constant(c.column, value, pastedStyle)
	}
	return c.cells[row]
}

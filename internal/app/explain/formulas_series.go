package explain

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// firstPeriod returns the one, from 0, that a rolled formula opens in.
func (f *frame) firstPeriod(named *compute.NamedFormula) int {
	if !named.OpensAtValuation {
		return 0
	}
	return max(0, int(math.Floor(f.run.Duration*float64(named.PerYear)+1e-12)))
}

// opens says that some rolled formula has its Opening at a moment, and not a period's value.
func (f *frame) opens(at moment) bool {
	return slices.ContainsFunc(f.product.Formulas, func(named compute.NamedFormula) bool {
		return named.PerYear > 0 && at.closesAt(float64(f.firstPeriod(&named))/float64(named.PerYear))
	})
}

// extend returns a course's i-th value, and works out those before it as needed.
func (c *course) extend(i int, next func(i int) *fx.Expr) *fx.Expr {
	for len(c.values) <= i && !c.busy {
		c.busy = true
		value := next(len(c.values))
		c.values, c.busy = append(c.values, value), false
	}
	if i >= len(c.values) {
		return fx.NA
	}
	return c.values[i]
}

// rolled returns a rolled formula's value for the period in hand, or for the one before.
// Whichever row reads it, it is worked out as a benefit is.
func (s site) rolled(named *compute.NamedFormula, previous bool) *fx.Expr {
	first := s.firstPeriod(named)
	i := s.period(named.PerYear, 0) - first + 1
	switch opens := s.closesAt(float64(first) / float64(named.PerYear)); {
	case opens && (!previous || first == 0):
		i = 0
	case i < 1:
		return fx.NA
	case previous:
		i--
	}
	r := reading{frame: s.frame, premium: s.premium, per: s.per, unshared: s.unshared, benefit: s.takesContractPremium(compute.Benefit)}
	whole := s.selves[named]
	if whole == nil {
		whole = &compute.Formula{Op: compute.OpNamed, Name: named.Name}
		s.selves[named] = whole
	}
	r, gains := s.narrow(r, s.traitsOf(s.frame, whole))
	if !gains {
		return nil
	}
	c := s.course(courseKey{formula: whole, reading: r}, named.Name, rankNamed)
	return c.extend(i, func(i int) *fx.Expr {
		if i == 0 && named.Opening == nil {
			return nil
		} else if i == 0 {
			return s.cell(named.Opening, named.Name+": Opening", rankNamed, r, moment{})
		}
		end := site{paper: s.paper, reading: r, moment: instant(float64(first+i)/float64(named.PerYear), trace.InArrears, true), pace: rollPace(named), name: named.Name}
		end.row = s.timeRow(end.pace, 0, end.moment)
		return s.put(c, nil, end.row, end.write(named.Formula))
	})
}

var (
	colInstalment = wide(column(11, "", "Payment", look.Money), 15)
	colPaidSoFar  = wide(column(12, "", "Paid up to and at that time", look.Money), 15)
)

// paid returns what the rows of one Item have paid before the moment in hand.
func (s site) paid(item string) *fx.Expr {
	var sums []*fx.Expr
	for _, row := range s.paidRows(item) {
		sums = append(sums, s.paidBy(row))
	}
	return fx.Add(sums...)
}

func (s site) paidBy(index int) *fx.Expr {
	row, w, amount := &s.product.CashFlows[index], s.run.Windows[index], s.wholeAmount(s.frame, index)
	t := s.traitsOf(s.frame, amount)
	r, gains := s.narrow(s.reading, t)
	if !gains {
		return nil
	}
	c := s.course(courseKey{amount, r, true}, s.items[index], rankAmount)
	amountAt := func(at moment) *fx.Expr { return s.cell(amount, s.items[index], rankAmount, r, at) }
	add := func(i int, at float64, payment *fx.Expr) *fx.Expr {
		if payment.Failed() || c.values[i-1].Failed() {
			return fx.NA
		} else if payment == nil {
			return c.values[i-1]
		}
		line := s.payments.Row(c.column.Index)
		line.Label(wide(colUse, 34), c.name, look.Plain)
		putTime(line, colPaidAt, at)
		return line.Set(colPaidSoFar, fx.Add(c.values[i-1], line.Set(colInstalment, payment)))
	}
	if len(c.values) == 0 {
		c.values = []*fx.Expr{nil}
	}
	if streamed(row) {
		if t.pace > monthly {
			s.unwritten = "paid() sums a continuous payment whose amount changes within a month."
			return fx.NA
		}
		// accrued is what a month has paid by some time in it.
		accrued := func(month int, until *fx.Expr) *fx.Expr {
			from := max(float64(month)/12, w.Start)
			if until.Value() > w.End {
				until = fx.Num(w.End)
			}
			if until.Value() <= from {
				return nil
			}
			between := func(from float64, to *fx.Expr) *fx.Expr {
				return fx.Mul(amountAt(instant(from, trace.InAdvance, false)), fx.Sub(to, inMonths(from)))
			}
			if birthday := float64(month/12+1) - fractionOf(s.run, 0); t.life && birthday > from+sameInstant && birthday < until.Value()-sameInstant {
				return fx.Add(between(from, fx.Num(birthday)), between(birthday, until))
			}
			return between(from, until)
		}
		months := c.extend(s.month(), func(i int) *fx.Expr { return add(i, float64(i)/12, accrued(i-1, inMonths(float64(i)/12))) })
		return fx.Add(months, accrued(s.month(), s.time()))
	}
	perYear, closes := float64(max(row.PerYear, 1)), row.Arrears && row.On != compute.OnIssue
	if row.On == compute.OnIssue {
		perYear = 1
	}
	count := int(math.Floor(s.at*perYear + sameInstant))
	if dueAt(row, float64(count)/perYear, closes).before(s.moment) {
		count++
	}
	return c.extend(count, func(i int) *fx.Expr {
		at := float64(i-1) / perYear
		if !holds(w, at, closes) || row.On == compute.OnIssue && i > 1 {
			return c.values[i-1]
		}
		return add(i, at, fx.Div(amountAt(dueAt(row, at, closes)), fx.Num(perYear)))
	})
}

// holds says whether a payment counts: in (start, end] if it closes a period, and in [start, end) if it opens one.
func holds(w trace.Window, t float64, closes bool) bool {
	if closes {
		return t > w.Start+sameInstant && t <= w.End+sameInstant
	}
	return t >= w.Start-sameInstant && t < w.End-sameInstant
}

func inMonths(t float64) *fx.Expr { return cmp.Or(asFraction(t), fx.Num(t)) }

type amountKey struct {
	*flowInputs
	growsAfter int
}

// wholeAmount returns a row of the product as one formula.
func (p *paper) wholeAmount(in *frame, row int) *compute.Formula {
	return p.asFormula(p.flowInputs(in, row), in.run.Windows[row].GrowsAfter)
}

// asFormula multiplies a cash flow's factors, its formula and its growth.
func (p *paper) asFormula(in *flowInputs, growsAfter int) *compute.Formula {
	key := amountKey{in, growsAfter}
	if p.wholes[key] != nil {
		return p.wholes[key]
	}
	apply := func(op compute.Op, args ...*compute.Formula) *compute.Formula {
		return &compute.Formula{Op: op, Args: args}
	}
	number := func(n int) *compute.Formula { return &compute.Formula{Number: float64(n)} }
	input := func(cell *fx.Expr) *compute.Formula {
		leaf := apply(opInput)
		p.given[leaf] = cell
		return leaf
	}
	a, whole := in.Amount, input(in.amount)
	with := func(is bool, factor *compute.Formula) {
		if is {
			whole = apply(compute.OpMultiply, whole, factor)
		}
	}
	for i := 0; in.Amount.Formula != nil && i < len(a.PolicyAmounts); i++ {
		with(true, &compute.Formula{Op: compute.OpAmount, Index: a.PolicyAmounts[i]})
	}
	with(a.Premium, apply(compute.OpPremium))
	with(a.Reserve, apply(compute.OpReserve))
	with(a.YearPower > 0, apply(compute.OpPower, apply(compute.OpYear), number(a.YearPower)))
	with(a.TimePower > 0, apply(compute.OpPower, apply(compute.OpTime), number(a.TimePower)))
	for _, table := range a.Tables {
		with(true, &compute.Formula{Op: compute.OpTable, Table: table})
	}
	with(a.Formula != nil, a.Formula)
	years := apply(compute.OpSubtract, apply(compute.OpYear), number(growsAfter+1))
	if in.growsInState() {
		start := apply(compute.OpAdd, apply(compute.OpEntered), &compute.Formula{Number: in.Start.Value})
		years = apply(compute.OpSubtract, years, apply(compute.OpInt, apply(compute.OpRound, start, number(9))))
	}
	if in.growsInState() || growsAfter > 0 && in.GrowthFrom != compute.FromValuation {
		years = apply(compute.OpMax, number(0), years)
	}
	with(in.growth != nil, apply(compute.OpPower, apply(compute.OpAdd, number(1), input(in.growth)), years))
	if p.wholes[key] = whole; a.Formula != nil {
		p.homes[home{whole, in.name}] = in.row
	}
	return whole
}

package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/internal/base/parse"
)

// series is a value that is carried through a policy's life from period to
// period: a rolled formula, or what a cash flow has paid so far.
type series struct {
	name    string
	perYear int
	// body is a rolled formula's value for a period, or the cash flow's amount.
	body *node
	// A rolled formula has its opening value, and the number of its first period.
	opening, first *node
	// row is the cash flow, or nil.
	row *CashFlow
	// traits are those of a node that reads it.
	traits
	// slot is its place in a scope.
	slot int
}

func (s *series) read(lag int, from *node) *node {
	return &node{op: opSeries, series: s, index: lag, traits: s.traits, source: from.source, from: from.from}
}

// carried returns a series' traits: its own pace, and the rest of its parts'.
func carried(own traits, parts ...*node) traits {
	for _, part := range parts {
		own.reads, own.uses = own.reads|part.reads, own.uses|part.uses
	}
	own.size = 1
	return own
}

func (x *compiler) previous(f *Formula, at place) *node {
	i := x.find(f.Name)
	if i < 0 || x.product.Formulas[i].PerYear == 0 {
		return x.refuse(at, "previous() needs a rolled formula, and %q is not one of product %q; give its row in Formulas an Every", f.Name, x.product.Name)
	}
	return x.roll(i, 1, at)
}

// roll returns a node that reads a rolled formula, now or with a lag of one period.
// Its premium is the policy's own, as a benefit's is, whichever row reads it.
func (x *compiler) roll(i, lag int, at place) *node {
	named := &x.product.Formulas[i]
	if named.PerYear != 1 && named.PerYear != 12 {
		return x.refuse(inFormula(i, "Every"), "found %d periods a year; a formula is rolled every year or month", named.PerYear)
	}
	if x.rolled == nil {
		x.rolled = map[string]*series{}
	}
	s := x.rolled[named.Name]
	if s == nil {
		s = &series{name: named.Name, perYear: named.PerYear, traits: x.outline(i)}
		x.rolled[named.Name] = s
		x.checkCircles(i)
		path := x.path
		x.path = nil
		x.fill(s, i)
		x.path = path
	}
	return s.read(lag, &node{source: named.Formula, from: at})
}

func (x *compiler) fill(s *series, i int) {
	named, view := &x.product.Formulas[i], standpoint{benefit: true}
	s.body, s.opening, s.first = x.formula(named.Formula, inFormula(i, "Formula"), view), number(0), number(0)
	if named.Opening != nil {
		s.opening = x.formula(named.Opening, inFormula(i, "Opening"), view)
	}
	if named.OpensAtValuation {
		s.first = periodsGone(s.perYear, true)
	}
	if s.opening.pace != never {
		x.refuse(inFormula(i, "Opening"), "Opening is one value, so it cannot change with time; use the policy's columns, and tables by key")
	}
	if s.body.uses&usesClock != 0 {
		x.refuse(inFormula(i, "Formula"), "a rolled formula runs from issue through every state, so it cannot use the time in one; use that in the cash flow that reads it")
	}
	if s.body.reads&ownReserve != 0 {
		x.refuse(inFormula(i, "Formula"), "a rolled formula cannot use the reserve that it goes into; name another basis, as in reserve(Basis)")
	}
}

// reach visits a formula and all that it leads to, each named formula and cash flow
// once. It goes past a previous() or a name only if visit allows.
func (x *compiler) reach(f *Formula, visit func(*Formula) bool) {
	seen := map[*Formula]bool{}
	for queue := []*Formula{f}; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if f == nil || seen[f] || !visit(f) {
			continue
		}
		seen[f], queue = true, append(queue, f.Args...)
		if i := x.find(f.Name); i >= 0 && (f.Op == OpNamed || f.Op == OpPrevious) {
			queue = append(queue, x.product.Formulas[i].Formula, x.product.Formulas[i].Opening)
		}
		for _, row := range x.paidRows(f) {
			queue = append(queue, x.product.CashFlows[row].Amount.Formula)
		}
	}
}

func (x *compiler) paidRows(f *Formula) (rows []int) {
	for i := 0; f.Op == OpPaid && i < len(x.product.CashFlows); i++ {
		if parse.Fold(x.product.CashFlows[i].Item) == parse.Fold(f.Name) {
			rows = append(rows, i)
		}
	}
	// A treaty's row may bear the name of one of the office's.
	if own := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return x.product.CashFlows[i].ceded() }); len(own) > 0 {
		return own
	}
	return rows
}

// outline returns a rolled formula's traits, which its own body needs before it is
// bound. They are those of all the words that it leads to.
func (x *compiler) outline(i int) traits {
	named, view := &x.product.Formulas[i], standpoint{benefit: true}
	own, scratch := traits{pace: yearly}, x.scratch()
	if named.PerYear == 12 {
		own = byMonth
	} else if named.OpensAtValuation {
		own.pace = stepwise // its opening value holds at one instant
	}
	x.reach(&Formula{Op: OpNamed, Name: named.Name}, func(f *Formula) bool {
		switch j := x.find(f.Name); {
		case f.Op == OpNamed || f.Op == OpPrevious:
			if j >= 0 && x.product.Formulas[j].OpensAtValuation {
				own.reads |= otherFigures
			}
		case f.Op == OpPaid:
			own.uses |= usesMoney
			for _, row := range x.paidRows(f) {
				flow := x.product.CashFlows[row]
				flow.Amount.Formula = nil
				own = carried(own, scratch.amount(&flow, place{}, view, false))
			}
		case f.Op == OpReserve && len(f.Args) > 0:
			own.reads, own.uses = own.reads|otherFigures, own.uses|usesMoney|usesCourse
		case f.Op < OpAdd && len(f.Args) == 0:
			own = carried(own, scratch.bind(f, place{}, view))
		}
		return true
	})
	return carried(own)
}

// checkCircles reports a rolled formula that needs its own value for the same period.
// The month before the end of a year lies within that year, so a yearly formula
// has no lag on a monthly one.
func (x *compiler) checkCircles(i int) {
	self := &x.product.Formulas[i]
	cameFrom, last := map[*Formula]*Formula{}, (*Formula)(nil)
	x.reach(self.Formula, func(f *Formula) bool {
		j := x.find(f.Name)
		if f.Op == OpPrevious && j >= 0 && x.product.Formulas[j].PerYear <= self.PerYear || last != nil {
			return false
		}
		if (f.Op == OpNamed || f.Op == OpPrevious) && j == i {
			last = f
		}
		next := slices.Clone(f.Args)
		if j >= 0 && (f.Op == OpNamed || f.Op == OpPrevious) {
			next = append(next, x.product.Formulas[j].Formula)
		}
		for _, row := range x.paidRows(f) {
			next = append(next, x.product.CashFlows[row].Amount.Formula)
		}
		for _, later := range next {
			if _, known := cameFrom[later]; !known && later != self.Formula {
				cameFrom[later] = f
			}
		}
		return true
	})
	if last == nil {
		return
	}
	names := []string{}
	for f := last; f != nil; f = cameFrom[f] {
		if f.Op == OpNamed || f.Op == OpPrevious || f.Op == OpPaid {
			names = append(names, f.word())
		}
	}
	names = append(names, self.Name)
	slices.Reverse(names)
	x.circle(inFormula(i, "Formula"), names)
}

// word spells a formula that names something.
func (f *Formula) word() string {
	switch f.Op {
	case OpPrevious:
		return "previous(" + f.Name + ")"
	case OpPaid:
		return "paid(" + f.Name + ")"
	default:
		return f.Name
	}
}

// paid returns the sum of what the rows of one Item have paid, before any stress.
func (x *compiler) paid(f *Formula, at place, view standpoint) (sum *node) {
	rows := x.paidRows(f)
	if rows == nil {
		return x.refuse(at, "product %q has no cash flow whose Item is %q; name one in paid()", x.product.Name, f.Name)
	}
	if !x.enter((&Formula{Op: OpPaid, Name: x.product.CashFlows[rows[0]].Item}).word(), at) {
		return number(0)
	}
	defer x.leave()
	for _, i := range rows {
		row := &x.product.CashFlows[i]
		body := x.amount(row, inCashFlow(i, "Amount"), view, false)
		if row.On == OnCause || row.On == OnMaturity || body.reads&ownReserve != 0 {
			return x.refuse(at, "paid() is for a row on issue, survival or certain that does not pay the reserve, and %q is not one; name another", row.Item)
		}
		if row.endsInState() || body.uses&usesClock != 0 {
			return x.refuse(at, "paid() sums from issue, so it cannot read %q, which counts the time in a state; write the sum with state month", row.Item)
		}
		paid := accumulate(row, body).read(0, &node{source: f, from: at})
		if paid.size += body.size; sum != nil {
			paid = apply(OpAdd, sum, paid)
		}
		sum = paid
	}
	return sum
}

func accumulate(row *CashFlow, body *node) *series {
	s := &series{name: row.Item, perYear: max(row.PerYear, 1), row: row, body: body}
	own := traits{pace: stepwise, uses: usesMoney}
	if row.On == OnIssue {
		s.perYear = 1
	} else if row.PerYear == Continuously {
		s.perYear, own.pace = 12, smooth
	}
	own.every = []int{s.perYear}
	s.traits = carried(own, body)
	return s
}

// record is what a scope has worked out of a series. For a rolled formula that is
// its opening value and then each period's; for a cash flow, 0 and then the sum
// paid up to and at each instalment.
type record struct {
	values []float64
	// closed says that no more may be worked out: the scope is shared, or the next is in hand.
	closed bool
}

// valueOf returns a series' entry, and works out those before it as needed.
func (s *scope) valueOf(of *series, i int) float64 {
	r := &s.records[of.slot]
	if uint(i) < uint(len(r.values)) {
		return r.values[i]
	}
	if r.values == nil {
		r.values = make([]float64, 0, 32*of.perYear)
	}
	for len(r.values) <= i && !r.closed && len(r.values) <= (longestCover+2)*of.perYear {
		r.closed = true
		if of.row != nil && of.pace != smooth && of.row.On != OnIssue {
			r.values = s.instalmentsOfYear(of, r.values)
		} else {
			r.values = append(r.values, s.next(of, r.values))
		}
		r.closed = false
	}
	return entry(r.values, i)
}

func (s *scope) next(of *series, values []float64) float64 {
	i := len(values)
	switch {
	case of.row == nil && i == 0:
		return s.value(of.opening, &moment{})
	case of.row == nil:
		at := s.periodEnd(of, i)
		return s.value(of.body, &at)
	case i == 0:
		return 0
	}
	t, w := float64(i-1)/float64(of.perYear), s.window(of.row)
	if of.pace == smooth {
		return values[i-1] + s.accrued(of, t-1.0/12, t)
	}
	if i > 1 || !w.holds(0, false) { // it is paid at issue, or never
		return values[i-1]
	}
	at := of.row.momentAt(0, false)
	return s.value(of.body, &at)
}

// instalmentsOfYear appends the sums paid after the next instalment and, if their
// amount cannot change, after the others of its policy year.
func (s *scope) instalmentsOfYear(of *series, sums []float64) []float64 {
	if len(sums) == 0 {
		return append(sums, 0)
	}
	w, perYear, first := s.window(of.row), float64(of.perYear), len(sums)-1
	at := of.row.momentAt(float64(first)/perYear, of.row.Arrears)
	last, amount, known := first, 0.0, false
	if of.body.pace <= yearly {
		last = (at.year+1)*of.perYear - int(truth(!of.row.Arrears))
	}
	for i := first; i <= last; i++ {
		sum := sums[i]
		if w.holds(float64(i)/perYear, at.closes) {
			if !known {
				amount, known = s.value(of.body, &at)/perYear, true
			}
			sum += amount
		}
		sums = append(sums, sum)
	}
	return sums
}

// periodEnd returns the moment at which a rolled formula's i-th entry is worked out.
func (s *scope) periodEnd(of *series, i int) moment {
	return momentAt(calendar.Arrears.At((s.value(of.first, &moment{})+float64(i))/float64(of.perYear)), true)
}

// accrued returns what a continuous cash flow pays between two times.
func (s *scope) accrued(of *series, from, to float64) (sum float64) {
	w := s.window(of.row)
	s.stream(of.body, max(from, w.start), min(to, w.end), s.origin, func(at *moment, share float64) { sum += share * s.value(of.body, at) })
	return sum
}

// place returns the entry of a series that a node reads at a moment, or -1.
func (s *scope) place(n *node, at *moment) int {
	of, perYear := n.series, float64(n.series.perYear)
	if of.row != nil {
		i := calendar.Floor(at.T * perYear)
		if of.pace == smooth {
			return calendar.Period(at.T, perYear, at.closes) + 1
		}
		due := calendar.Advance
		if of.row.Arrears && of.row.On != OnIssue {
			due = calendar.Arrears
		}
		if due < at.Stage || at.T*perYear > float64(i)+perYear*calendar.SameInstant {
			i++
		}
		return i
	}
	period, first := at.year, 0
	if of.first.op != OpNumber {
		first = int(s.value(of.first, at))
	}
	if of.perYear == 12 {
		period = calendar.Period(at.T, 12, at.closes)
	}
	switch opens := at.closes && !at.inside && math.Abs(at.T-float64(first)/perYear) <= calendar.SameInstant; {
	case opens && (n.index == 0 || first == 0):
		return 0
	case period < first:
		return -1
	}
	return period - first + 1 - n.index
}

func (s *scope) seriesValue(n *node, at *moment) float64 {
	i := s.place(n, at)
	value := s.valueOf(n.series, i)
	if n.series.pace == smooth {
		value += s.accrued(n.series, float64(i-1)/12, at.exact)
	}
	return value
}

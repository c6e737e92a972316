package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// program is some nodes made ready to be worked out again and again. What they
// take from the policy is worked out once, as parameters, and so is each series.
type program struct {
	parameters []*node
	series     []*series
	traits

	adopted map[*node]*node
	copies  map[*series]*series
}

// adopt returns a node as part of the program.
func (p *program) adopt(n *node) *node {
	if n == nil || n.op == OpNumber {
		return n
	}
	if p.adopted[n] != nil {
		return p.adopted[n]
	}
	if p.adopted == nil {
		p.adopted, p.copies = map[*node]*node{}, map[*series]*series{}
	}
	own := *n
	p.adopted[n] = &own
	p.take(n.traits)
	if n.pace == never {
		own.op, own.index, own.args = opParameter, len(p.parameters), []*node{n}
		p.parameters = append(p.parameters, n)
		return &own
	}
	own.args = make([]*node, len(n.args))
	for i, arg := range n.args {
		own.args[i] = p.adopt(arg)
	}
	if s := n.series; s != nil && p.copies[s] == nil {
		copied := *s
		copied.slot, p.copies[s], p.series = len(p.series), &copied, append(p.series, &copied)
		copied.body, copied.opening, copied.first = p.adopt(s.body), p.adopt(s.opening), p.adopt(s.first)
	}
	own.series = p.copies[n.series]
	return &own
}

// scope is a program for one policy, or for all that have its parameters.
type scope struct {
	parameters []float64
	records    []record

	ages      [maxLives]int
	birthdays *birthdays
	term      float64 // +Inf for life
	issueYear int
	// origin is the time since issue from which projection tables count.
	origin       float64
	expenseScale float64
	// owner is the policy, if the scope is for that one alone, and knownReserve its own reserve in a statement.
	owner        *contract
	knownReserve float64
	// witness is a policy that can say why a parameter has no value, if one has none.
	witness *contract
}

// open works out a program's parameters for a contract.
func (s *scope) open(p *program, c *contract) {
	s.parameters, s.records = make([]float64, len(p.parameters)), make([]record, len(p.series))
	for i, n := range p.parameters {
		if s.parameters[i] = c.figure(n); math.IsNaN(s.parameters[i]) && s.witness == nil {
			s.witness = new(*c)
			s.witness.policy = new(*c.policy)
		}
	}
}

// share works out every series up to a time, after which any goroutine may read the scope.
func (s *scope) share(p *program, until float64) {
	for _, of := range p.series {
		s.valueOf(of, calendar.Ceil(until+1)*of.perYear+1)
	}
	for i := range s.records {
		s.records[i].closed = true
	}
}

// size returns about how many bytes the scope keeps.
func (s *scope) size() int {
	size := 8 * len(s.parameters)
	for _, r := range s.records {
		size += 8 * cap(r.values)
	}
	return size
}

// figure returns the value of a node that never changes.
func (c *contract) figure(n *node) float64 {
	return (&scope{owner: c}).value(n, &moment{})
}

// value works out a node at a moment. What has no finite value is NaN.
func (s *scope) value(n *node, at *moment) float64 {
	switch n.op {
	case OpNumber:
		return n.number
	case opParameter:
		return s.parameters[n.index]
	case OpMultiply:
		return s.value(n.args[0], at) * s.value(n.args[1], at)
	case OpAdd:
		return s.value(n.args[0], at) + s.value(n.args[1], at)
	case OpSubtract:
		return s.value(n.args[0], at) - s.value(n.args[1], at)
	case OpMax:
		return max(s.value(n.args[0], at), s.value(n.args[1], at))
	case OpIf:
		if branch := s.branch(n, at); branch != nil {
			return s.value(branch, at)
		}
		return math.NaN()
	case OpAnd, OpOr:
		return s.logic(n, at)
	case opSeries:
		return s.seriesValue(n, at)
	case opGrowth:
		return numeric.Power(n.number, max(0, at.year-calendar.Floor(max(0, s.value(n.args[0], at)))))
	default:
	}
	if n.op < OpAdd || n.op > OpLn {
		return s.word(n, at)
	}
	a, b := s.value(n.args[0], at), 0.0
	if len(n.args) > 1 {
		b = s.value(n.args[1], at)
	}
	if at.dense != nil && slices.Contains(at.dense, n) {
		return averageRounding(n.op, a)
	}
	return arithmetic(n.op, a, b)
}

// branch returns the one that an IF takes, or nil.
func (s *scope) branch(n *node, at *moment) *node {
	switch test := s.value(n.args[0], at); {
	case math.IsNaN(test):
		return nil
	case test != 0:
		return n.args[1]
	}
	return n.args[2]
}

// logic works out every argument, as Excel does.
func (s *scope) logic(n *node, at *moment) float64 {
	held := 0
	for _, arg := range n.args {
		value := s.value(arg, at)
		if math.IsNaN(value) {
			return value
		}
		held += int(truth(value != 0))
	}
	return truth(held == len(n.args) || held > 0 && n.op == OpOr)
}

func (s *scope) word(n *node, at *moment) float64 {
	switch n.op {
	case OpYear:
		return float64(at.year + 1)
	case OpMonth:
		return float64(calendar.Period(at.T, 12, at.closes) + 1)
	case OpStateMonth:
		return float64(at.monthsInState() + 1)
	case OpStateYear:
		return float64(at.monthsInState()/12 + 1)
	case OpEntered:
		return at.entered
	case OpTime:
		return at.exact
	case OpAge:
		return float64(s.ages[n.index] + s.yearsOlder(n.index, n.ageing, at))
	case OpTable:
		if len(n.args) > 0 {
			return n.table.atKey(s.value(n.args[0], at))
		}
		return n.table.at(s.whenRead(n, at))
	case opRateTable:
		rate, _ := s.tableRate(n, at)
		return rate
	case opExpenseScale:
		return s.expenseScale
	case OpReserve:
		return s.knownReserve
	case opOther:
		return s.other(n, at)
	default:
		return s.owner.own(n)
	}
}

// whenRead is when, for a node that reads a table.
func (s *scope) whenRead(n *node, at *moment) when {
	return s.when(n.table, n.index, int(n.number), n.ageing, at)
}

// when places a moment in the terms that a table is looked up by, for a life with an age shift.
func (s *scope) when(t *Table, life, shift int, by ageing, at *moment) when {
	w := when{entryAge: s.ages[life] + shift, year: at.year, calendarYear: s.issueYear + at.year}
	if s.birthdays != nil && by != atAnniversaries {
		older := s.yearsOlder(life, by, at)
		w.entryAge, w.calendarYear = w.entryAge+older-at.year, s.birthdays.year[life]+older
	}
	switch {
	case t.byProjection():
		w.month = s.month(at.T, at.closes)
	case t.Axis == ByPolicyMonth:
		w.month = calendar.Period(at.T, 12, at.closes)
	case t.byState():
		w.month = at.monthsInState()
	}
	return w
}

// monthsInState returns the state month, from 0, that a moment closes or opens.
func (at *moment) monthsInState() int { return calendar.Period(at.T-at.entered, 12, at.closes) }

// month returns the projection month, from 0, that a time closes or opens.
// Before the valuation date, projection tables keep their first value.
func (s *scope) month(t float64, closes bool) int { return calendar.Period(t-s.origin, 12, closes) }

// own returns one of the policy's own figures.
func (c *contract) own(n *node) float64 {
	switch {
	case n.op == OpAmount:
		return finiteOrNaN(entry(c.policy.Amounts, n.index))
	case n.op == OpTerm && n.index == 1:
		return c.term
	case n.op == OpTerm:
		return finiteOrNaN(c.term)
	case n.op == OpIssueAge && n.index >= 0 && n.index < min(len(c.policy.Lives), maxLives):
		return float64(c.ages[n.index]) + c.fraction(n.index)
	case n.op == OpPremium && n.reads == contractPremium && c.policy.Premium != nil:
		return *c.policy.Premium
	case n.op == OpPremium:
		return c.premiums.later
	case n.op == opClock && n.index == 1:
		return c.data
	case n.op == opClock:
		return c.fixed
	}
	return math.NaN()
}

package compute

import (
	"cmp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
)

// The limits of a formula, with every named formula in it written out.
const maxNodes, maxDepth = 10_000, 500

// compiler turns a product's formulas, as they are on one basis, into nodes.
type compiler struct {
	product *Product
	// basis is the basis's name, if it is known.
	basis string
	// whole keeps a policy's figures inside the amounts, and takes none out as weights.
	whole bool
	// bySummand makes a term of each part of a sum that has a premium in it, even where that saves no work.
	bySummand bool
	// exact says that ages may have fractions.
	exact bool
	faults

	named  map[namedKey]*node
	rolled map[string]*series
	// path lists the names whose values wait for the one in hand.
	path  []string
	depth int
	// others are the nodes that name a premium or reserve of another basis or product.
	others []*node
	// terms holds each series as a sum of terms, and rolling is the one being made so.
	terms   map[*series][]term
	rolling *series
}

// standpoint is what a formula's words take from the cell that uses it.
type standpoint struct {
	// benefit has premium mean the policy's own, if it has one.
	benefit bool
	// course has reserve mean the course of the gross reserve in a state of the chain.
	course bool
	state  int
	// rate is for a decrement, of this life and with this age shift and ageing.
	rate        bool
	life, shift int
	ageing      ageing
}

type namedKey struct {
	name string
	standpoint
}

func newCompiler(product *Product, basis string) *compiler {
	return &compiler{product: product, basis: basis}
}

// scratch returns a compiler of the same product, whose work and faults are its own.
func (x *compiler) scratch() *compiler {
	return &compiler{product: x.product, basis: x.basis, exact: x.exact}
}

// refuse notes a fault, and returns a node to go on with.
func (x *compiler) refuse(at place, format string, args ...any) *node {
	if fault := at.faultf(format, args...); !slices.ContainsFunc(x.faults, func(f *Fault) bool { return *f == *fault }) {
		x.faults = append(x.faults, fault)
	}
	return number(0)
}

// amount returns all that a cash flow pays in a year or on an event. The order of
// the factors fixes the last bits of every figure.
func (x *compiler) amount(row *CashFlow, at place, view standpoint, stressed bool) *node {
	a := &row.Amount
	n := number(a.Factor)
	with := func(f *Formula) { n = times(n, x.formula(f, at, view)) }
	power := func(op Op, exponent int) {
		if exponent > 0 {
			with(&Formula{Op: OpPower, Args: []*Formula{{Op: op}, {Number: float64(exponent)}}})
		}
	}
	power(OpYear, a.YearPower)
	if stressed && row.Kind == Expense {
		n = times(n, &node{op: opExpenseScale, traits: traits{pace: yearly}})
	}
	if row.Growth != 0 {
		n = times(n, growth(row))
	}
	for _, table := range a.Tables {
		with(&Formula{Op: OpTable, Table: table})
	}
	power(OpTime, a.TimePower)
	for _, index := range a.PolicyAmounts {
		with(&Formula{Op: OpAmount, Index: index})
	}
	if a.Premium {
		with(&Formula{Op: OpPremium})
	}
	if a.Reserve {
		with(&Formula{Op: OpReserve})
	}
	if a.Formula != nil {
		with(a.Formula)
	}
	if row.Growth != 0 && row.GrowthFrom == FromValuation {
		// The flow has been grown from issue; this makes its amount today's.
		n = apply(OpDivide, n, apply(OpPower, number(1+row.Growth), periodsGone(1, n.reads.amounts())))
	}
	return n
}

// growth returns (1 + Growth) to the power of the anniversaries that count.
func growth(row *CashFlow) *node {
	start := number(0)
	if row.GrowthFrom == FromStart && row.Start.Kind != Default {
		if start = number(row.Start.Value); row.Start.Kind == AtAge {
			start = apply(OpSubtract, start, &node{op: OpIssueAge, traits: traits{uses: usesAge}})
		} else if row.Start.Kind == InState {
			start = apply(OpAdd, start, &node{op: OpEntered, traits: byEntry})
		}
	}
	n := apply(opGrowth, start)
	n.number, n.pace = 1+row.Growth, max(n.pace, yearly)
	return n
}

// periodsGone returns the whole periods from issue to the valuation, as the policy's
// amounts or else the product's own date it.
func periodsGone(perYear int, ofAmounts bool) *node {
	clock := &node{op: opClock, traits: traits{reads: otherFigures}}
	if ofAmounts {
		clock.index = 1
	}
	return apply(OpMax, number(0), apply(OpInt, times(number(float64(perYear)), clock)))
}

// formula returns a whole cell's formula.
func (x *compiler) formula(f *Formula, at place, view standpoint) *node {
	n := x.bind(f, at, view)
	switch {
	case n.size > maxNodes:
		return x.refuse(at, "the formula has more than %d parts once its named formulas are written out; simplify it", maxNodes)
	case view.rate && n.uses&usesMoney != 0:
		return x.refuse(at, "a decrement's formula cannot use t, paid, premium or reserve, nor a formula that does; use year or month")
	}
	return n
}

// arity gives the fewest and the most arguments of an operation.
func arity(op Op) (fewest, most int) {
	switch {
	case op == OpTable || op == OpReserve:
		return 0, 1
	case op < OpAdd:
		return 0, 0
	case op < OpNegate || op == OpMod:
		return 2, 2
	case op == OpMin || op == OpMax || op == OpAnd || op == OpOr:
		return 1, maxNodes
	case op == OpIf:
		return 2, 3
	case op == OpRound:
		return 1, 2
	}
	return 1, 1
}

func (x *compiler) bind(f *Formula, at place, view standpoint) *node {
	if x.depth++; x.depth > maxDepth {
		x.depth--
		return x.refuse(at, "the formula is nested more than %d deep, with the named formulas in it; simplify it", maxDepth)
	}
	defer func() { x.depth-- }()
	if f == nil || f.Op < OpNumber || f.Op > OpLn {
		return x.refuse(at, "a Formula is nil, or has no known Op; give one")
	}
	if fewest, most := arity(f.Op); len(f.Args) < fewest || len(f.Args) > most {
		return x.refuse(at, "a Formula with the Op %d has %d Args; give %d to %d", f.Op, len(f.Args), fewest, most)
	}
	switch f.Op {
	case OpNamed:
		return x.name(f.Name, at, view)
	case OpPrevious:
		return x.previous(f, at)
	case OpPaid:
		return x.paid(f, at, view)
	default:
	}
	args := make([]*node, len(f.Args))
	for i, arg := range f.Args {
		// A term for life is longer than any other, but no number to work with.
		if args[i] = x.bind(arg, at, view); arg != nil && arg.Op == OpTerm && (f.Op == OpMin || f.Op >= OpEqual && f.Op <= OpGreaterOrEqual) {
			args[i].index = 1
		}
	}
	n := operation(f.Op, args)
	if n.source, n.from = f, at; f.Op < OpAdd {
		n.number, n.index = f.Number, f.Index
		return x.word(n, view)
	}
	return n
}

// operation gives a function the arguments that it leaves out, and takes those of MIN and MAX in pairs.
func operation(op Op, args []*node) *node {
	switch {
	case op == OpIf && len(args) == 2, op == OpRound && len(args) == 1:
		args = append(args, number(0))
	case op == OpRound && args[1].pace == smooth:
		args[1] = apply(OpInt, args[1])
	case (op == OpMin || op == OpMax) && len(args) == 1:
		args = append(args, args[0])
	case (op == OpMin || op == OpMax) && len(args) > 2:
		args = []*node{operation(op, slices.Clip(args[:len(args)/2])), operation(op, args[len(args)/2:])}
	}
	return apply(op, args...)
}

var (
	byMonth = traits{pace: stepwise, every: []int{12}}
	// A product with a clock is cut at each month end anyway.
	byClock = traits{pace: stepwise, uses: usesClock}
	byEntry = traits{pace: stepwise, uses: usesClock | usesEntry}
)

// readClock gives a node that reads the time in a state its traits.
func (x *compiler) readClock(n *node, own traits) {
	if n.take(own); !x.product.movesMonthly() {
		x.refuse(n.from, needsMonthEnds)
	}
}

// word gives a leaf its traits.
func (x *compiler) word(n *node, view standpoint) *node {
	switch f := n.source; n.op {
	case OpAmount:
		n.reads = readsAmount(f.Index)
	case OpTerm:
		n.uses, n.index = usesTerm, 0
	case OpIssueAge:
		if f.Index > 0 {
			n.reads = otherFigures // a model may not know that life
		}
		n.uses = usesAge
	case OpYear:
		n.pace = yearly
	case OpAge:
		n.index = view.life
		x.readAge(n, view)
	case OpMonth:
		n.take(byMonth)
	case OpStateMonth, OpStateYear:
		x.readClock(n, byClock)
	case OpEntered:
		x.readClock(n, byEntry)
	case OpTime:
		n.pace, n.uses = smooth, usesMoney
	case OpTable:
		return x.table(n, view)
	case OpPremium, OpReserve:
		x.figure(n, view)
	default:
	}
	return n
}

// readAge gives a node the traits of the age. A rate is looked up again whenever its own year turns.
func (x *compiler) readAge(n *node, view standpoint) {
	if n.pace, n.ageing, n.uses = yearly, view.ageing, usesAge; x.exact && !view.rate && (n.table == nil || len(n.table.Select) == 0) {
		n.pace, n.ageing = stepwise, atBirthdays
	}
}

func (x *compiler) table(n *node, view standpoint) *node {
	t := n.source.Table
	switch n.table, n.index, n.number = t, view.life, float64(view.shift); {
	case !t.usable() || t.Axis == ByFormula:
		return x.refuse(n.from, "a table of the formula is empty; give it values")
	case len(n.args) > 0 && (len(t.Select) > 0 || t.Axis == Constant):
		return x.refuse(n.from, "table %q does not have one axis, so it cannot be read by a key; leave out the brackets", t.Name)
	case len(n.args) > 0:
	case t.byProjection():
		n.pace, n.uses = stepwise, usesProjection
	case t.Axis == ByPolicyMonth:
		n.take(byMonth)
	case t.byState():
		x.readClock(n, byClock)
	case t.Axis == ByAge:
		x.readAge(n, view)
	default:
		n.pace = yearly
	}
	if view.rate {
		if n.op, n.pace, n.ageing = opRateTable, max(n.pace, yearly), view.ageing; t.Improvement != nil {
			n.uses |= usesImprovement
		}
	}
	return n
}

// figure tells the basis's own premium and reserve from those of another, or at another time.
func (x *compiler) figure(n *node, view standpoint) {
	f := n.source
	n.uses |= usesMoney
	own := (f.Name == "" || parse.Fold(f.Name) == parse.Fold(x.basis)) && len(n.args) == 0 && f.Product == nil
	switch {
	case own && f.Op == OpReserve && view.course:
		n.pace, n.index = smooth, view.state
		x.nameOther(n)
	case own && f.Op == OpReserve:
		n.pace, n.reads = smooth, ownReserve
	case own && view.benefit:
		n.reads = contractPremium
	case own:
		n.reads = methodPremium
	default:
		if n.index = 0; f.Op == OpReserve && len(n.args) == 0 {
			n.pace = smooth
		}
		x.nameOther(n)
	}
}

func (x *compiler) nameOther(n *node) {
	if n.op, n.reads = opOther, n.reads|otherFigures; n.pace != never {
		n.uses |= usesCourse
	}
	x.others = append(x.others, n)
}

func (x *compiler) find(name string) int {
	return slices.IndexFunc(x.product.Formulas, func(f NamedFormula) bool { return parse.Fold(f.Name) == parse.Fold(name) })
}

// enter puts a name on the path, unless that closes a circle. The caller takes it off again.
func (x *compiler) enter(name string, at place) bool {
	if first := slices.Index(x.path, name); first >= 0 {
		x.circle(at, append(slices.Clone(x.path[first:]), name))
		return false
	}
	x.path = append(x.path, name)
	return true
}

func (x *compiler) circle(at place, names []string) {
	x.refuse(at, "the formulas go round in a circle: %s; break it, as with previous()", strings.Join(names, " → "))
}

func (x *compiler) leave() { x.path = x.path[:len(x.path)-1] }

func (x *compiler) name(name string, at place, view standpoint) *node {
	i := x.find(name)
	if i < 0 {
		return x.refuse(at, "product %q has no formula %q; add it to Formulas", x.product.Name, name)
	}
	named := &x.product.Formulas[i]
	if named.PerYear != 0 {
		return x.roll(i, 0, at)
	}
	key := namedKey{named.Name, view}
	if x.named[key] == nil && x.enter(named.Name, at) {
		defer x.leave()
		n := x.bind(named.Formula, inFormula(i, "Formula"), view)
		if x.named == nil {
			x.named = map[namedKey]*node{}
		}
		x.named[key] = n
	}
	return cmp.Or(x.named[key], number(0))
}

package explain

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/trace"
)

// frame is the product as one basis has it: that of the valuation, or that which
// solves the premium. Rows that both have share their inputs.
type frame struct {
	basis   *compute.Basis
	product *compute.Product
	typed   report.Rows
	run     *trace.Run

	decrements []*decrementInputs
	// flows are by row, and nil until one is needed.
	flows []*flowInputs
	// items are the names of the cash flows, made distinct.
	items []string
	// solved is the method's later premium, once it is known.
	solved *fx.Expr
	traits map[*compute.Formula]traits
}

func (s *subject) newFrame(basis *compute.Basis, run *trace.Run) *frame {
	f := &frame{basis: basis, product: s.policy.Product.On(basis), typed: s.origin.On(basis.Name).Rows, run: run, traits: map[*compute.Formula]traits{}}
	for _, row := range f.product.CashFlows {
		f.items = append(f.items, row.Item)
	}
	distinguish(f.items)
	f.flows = make([]*flowInputs, len(f.items))
	return f
}

// alike says that a formula without premiums and reserves means the same in both frames.
func (f *frame) alike(other *frame) bool {
	return f.product == other.product && slices.Equal(f.run.Ages, other.run.Ages) && slices.Equal(f.run.Birthdays, other.run.Birthdays) &&
		f.run.Duration == other.run.Duration && f.run.IssueYear == other.run.IssueYear
}

func sameName(a, b string) bool { return parse.Fold(a) == parse.Fold(b) }

func (f *frame) named(name string) *compute.NamedFormula {
	return &f.product.Formulas[slices.IndexFunc(f.product.Formulas, func(n compute.NamedFormula) bool { return sameName(n.Name, name) })]
}

// paidRows returns the cash flows that paid() sums: a treaty's only if the office has none of that name.
func (f *frame) paidRows(item string) (rows []int) {
	for i, row := range f.product.CashFlows {
		if sameName(row.Item, item) {
			rows = append(rows, i)
		}
	}
	if own := each.Where(rows, func(i int) bool { return f.product.CashFlows[i].Treaty == "" }); len(own) > 0 {
		return own
	}
	return rows
}

// own says that a premium or a reserve is the frame's, and not that of another basis, time or product.
func (f *frame) own(word *compute.Formula) bool {
	return (word.Name == "" || sameName(word.Name, f.basis.Name)) && len(word.Args) == 0 && word.Product == nil
}

// pace says how often a formula's value changes.
type pace int

const (
	fixed pace = iota
	yearly
	monthly
	stepwise // at other instants
	smooth
)

// traits are what a formula depends on, through all that it names.
type traits struct {
	pace pace
	// clock is what it reads of the time in a state, which is no part of its pace.
	clock clock
	// premium and reserve are the frame's own, and others those of another basis, time or product.
	premium, reserve, others bool
	// life says that it reads an age or a table, which a decrement reads in its own way.
	life bool
	// live says that it reads an input, and rolled a rolled formula.
	live, rolled bool
}

func (p *paper) traitsOf(in *frame, root *compute.Formula) traits {
	t, known := in.traits[root]
	if known {
		return t
	}
	t.pace = p.paceOf(in, root)
	seen := map[*compute.Formula]bool{nil: true}
	for queue := []*compute.Formula{root}; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if seen[f] {
			continue
		}
		seen[f], queue = true, append(queue, f.Args...)
		t.clock |= clockOf(f)
		switch f.Op {
		case compute.OpNamed, compute.OpPrevious:
			named := in.named(f.Name)
			queue, t.rolled = append(queue, named.Formula, named.Opening), t.rolled || named.PerYear > 0
		case compute.OpPaid:
			for _, row := range in.paidRows(f.Name) {
				queue = append(queue, p.wholeAmount(in, row))
			}
		case compute.OpPremium, compute.OpReserve:
			own := in.own(f)
			t.premium, t.reserve = t.premium || own && f.Op == compute.OpPremium, t.reserve || own && f.Op == compute.OpReserve
			t.others, t.live = t.others || !own, true
		case compute.OpTable:
			t.life, t.live = true, true
		case compute.OpAge:
			t.life = true
		case compute.OpAmount, opInput:
			t.live = true
		default:
		}
	}
	in.traits[root] = t
	return t
}

func (p *paper) paceOf(in *frame, f *compute.Formula) (fastest pace) {
	for _, arg := range f.Args {
		fastest = max(fastest, p.paceOf(in, arg))
	}
	switch bare := len(f.Args) == 0; {
	case f.Op == compute.OpYear || f.Op == compute.OpAge:
		return yearly
	case f.Op == compute.OpMonth:
		return monthly
	case f.Op == compute.OpTime, f.Op == compute.OpReserve && bare && !in.own(f):
		return smooth
	case f.Op == compute.OpTable && bare && clockOf(f) == 0:
		return cmp.Or(tablePaces[f.Table.Axis], yearly)
	case f.Op == compute.OpTable && f.Table.Improvement != nil:
		return max(fastest, yearly)
	case f.Op == compute.OpNamed && in.named(f.Name).PerYear == 0:
		return p.traitsOf(in, in.named(f.Name).Formula).pace
	case f.Op == compute.OpNamed || f.Op == compute.OpPrevious:
		return rollPace(in.named(f.Name))
	case f.Op == compute.OpPaid:
		if slices.ContainsFunc(in.paidRows(f.Name), func(row int) bool { return streamed(&in.product.CashFlows[row]) }) {
			return smooth
		}
		return stepwise
	}
	return fastest
}

var tablePaces = map[compute.Axis]pace{compute.ByPolicyMonth: monthly, compute.ByProjectionYear: stepwise, compute.ByProjectionMonth: stepwise}

func rollPace(named *compute.NamedFormula) pace {
	if named.PerYear == 12 {
		return monthly
	}
	return yearly
}

func streamed(row *compute.CashFlow) bool {
	return row.On != compute.OnIssue && row.PerYear == compute.Continuously
}

// moment is when a formula is worked out.
type moment struct {
	// at and step place it among the instants, and closes says that it belongs to the period that ends there.
	at     float64
	step   trace.Step
	closes bool
	// within says that it falls before at and after the instant before, at the time exact.
	within bool
	exact  float64
	// entered is the policy month at whose end the state in hand was entered.
	entered int
}

func instant(at float64, step trace.Step, closes bool) moment {
	return moment{at: at, step: step, closes: closes, exact: at}
}

// between returns the moment at a time in a stretch that has no instant before its end.
func between(exact, end float64) moment {
	return moment{at: end, step: trace.ClosingExit, closes: true, within: true, exact: exact}
}

// dueAt returns the moment of a row's payment or event.
func dueAt(row *compute.CashFlow, at float64, closes bool) moment {
	switch {
	case row.On == compute.OnCause && closes:
		return instant(at, trace.ClosingExit, closes)
	case row.On == compute.OnCause:
		return instant(at, trace.OpeningExit, closes)
	case closes && row.On != compute.OnMaturity:
		return instant(at, trace.InArrears, closes)
	}
	return instant(at, trace.InAdvance, closes)
}

// period returns the one, from 0, that the moment belongs to, where a year has so many from an origin.
func (m moment) period(perYear int, origin float64) int {
	if m.closes {
		return max(0, int(math.Ceil((m.at-origin-sameInstant)*float64(perYear)))-1)
	}
	return max(0, int((m.at-origin+sameInstant)*float64(perYear)))
}

func (m moment) year() int  { return m.period(1, 0) }
func (m moment) month() int { return m.period(12, 0) }

// monthsInState returns the state month, from 0.
func (m moment) monthsInState() int { return m.period(12, float64(m.entered)/12) }

func (m moment) enteredAt(month int) moment {
	m.entered = month
	return m
}

func (m moment) before(other moment) bool {
	return m.at < other.at-sameInstant || m.at <= other.at+sameInstant && m.step < other.step
}

// closesAt says that the moment is an instant that closes a period at a time.
func (m moment) closesAt(t float64) bool {
	return m.closes && !m.within && math.Abs(m.at-t) <= sameInstant
}

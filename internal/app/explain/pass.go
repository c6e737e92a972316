package explain

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// pass writes one run of the recursion: a sheet of periods, and one of the nodes
// or the moves inside them.
type pass struct {
	*paper
	run     *trace.Run
	pricing bool
	curve   *curve
	// origin is the time that the pass values at.
	origin *fx.Expr
	flows  []*flow
	parts  []part
	// risk asks for the variance and, if the basis has a risk aversion, the exponential reserve.
	risk bool
	// aversion is b in E[exp(b·L)], L being valued at the origin.
	aversion *fx.Expr

	periods, inside *fx.Sheet
	// lines are by period and state, and nil where the policy cannot be in that state.
	lines [][]*line
	// linked says that a move can lead to another state, and inline that no
	// period has more than one point, so that there is no sheet of them.
	linked, inline bool
	// listed holds the rows of certain annuities, by part and flow.
	listed map[[2]int][]*fx.Row
}

// flow is a cash flow in one run.
type flow struct {
	*flowInputs
	trace.Flow
	index int
}

// signed returns an amount of the flow as a loss.
func (f *flow) signed(amount *fx.Expr) *fx.Expr {
	if f.Kind == compute.Premium {
		return fx.Neg(amount)
	}
	return amount
}

// part is a part of the loss, which has a recursion of its own. A valuation has
// one; pricing takes the premiums apart from the rest.
type part struct {
	index int
	name  string
	// amount returns the factors of a flow that do not depend on time, in a policy year.
	amount func(f *flow, year int) *fx.Expr
}

func (pt part) column(c fx.Column) fx.Column {
	c.Rank, c.Group = c.Rank+100*(pt.index+1), cmp.Or(pt.name, c.Group)
	return c
}

func (pt part) of(family fx.Column, f *flow) fx.Column { return pt.column(of(family, f.index, f.name)) }

// newPass starts a run on a basis. name is that of its sheet, and insideName that of its second.
func (p *paper) newPass(run *trace.Run, basis *compute.Basis, name, insideName, title string) *pass {
	made := &pass{paper: p, run: run, listed: map[[2]int][]*fx.Row{}}
	frozen := 1
	if len(run.States) > 1 {
		frozen++
	}
	made.periods = p.table(name, title, "Each row is for a policy that starts the period in force. \"Discounted\" is to the start of the period.", frozen)
	made.inside = p.table(insideName, "inside each period of the sheet "+made.periods.Name,
		"The moments at which a policy can leave. An integral over time is the weighted sum over Gauss-Legendre nodes.", frozen)
	for i, f := range run.Flows {
		in := p.flows[f.Row]
		if f.Row == trace.Allowance {
			in = p.allowance(basis)
		}
		made.flows = append(made.flows, &flow{in, f, i})
	}
	return made
}

// allowance returns the inputs of a basis's Zillmer allowance.
func (p *paper) allowance(basis *compute.Basis) *flowInputs {
	key, name := trace.Allowance, "Zillmer allowance"
	if !sameAmount(basis.ZillmerAllowance, p.basis.ZillmerAllowance) {
		key, name = key-1, name+" in pricing"
	}
	if p.flows[key] == nil {
		p.flows[key] = p.describeFlow(compute.CashFlow{Kind: compute.Expense, On: compute.OnIssue, Amount: basis.ZillmerAllowance}, name, "An expense at issue")
	}
	return p.flows[key]
}

func sameAmount(a, b compute.Amount) bool {
	return a.Factor == b.Factor && slices.Equal(a.PolicyAmounts, b.PolicyAmounts) && slices.Equal(a.Tables, b.Tables) &&
		a.Premium == b.Premium && a.Reserve == b.Reserve && a.YearPower == b.YearPower && a.TimePower == b.TimePower
}

func (p *paper) runs() []*trace.Run {
	return slices.DeleteFunc([]*trace.Run{p.traced.Valuation, p.traced.Woolhouse, p.traced.Pricing}, func(run *trace.Run) bool { return run == nil })
}

// work fills the sheets in: forward for what happens, then backward for what it is worth.
func (p *pass) work() {
	if p.traced.Staged {
		p.workStages()
		return
	}
	p.plan()
	for _, lines := range p.lines {
		for _, l := range lines {
			if l != nil {
				p.follow(l)
			}
		}
	}
	// A move leads to a later state, whose values it needs first.
	for _, lines := range slices.Backward(p.lines) {
		for _, l := range slices.Backward(lines) {
			if l == nil {
				continue
			}
			for _, pt := range p.parts {
				p.value(l, pt)
			}
			if p.risk {
				p.addRisk(l)
			}
		}
	}
}

// first returns the row that the run starts in, or nil if nothing uncertain is left.
func (p *pass) first() *fx.Row {
	if len(p.lines) == 0 {
		return nil
	}
	return p.lines[0][p.run.Start].cells()
}

func (p *pass) stateName(state int) string {
	if state == trace.Out {
		return "ended"
	}
	switch name := p.run.States[state].Name; {
	case p.run.Named:
		return name
	case name == "none":
		return "no life"
	case strings.Contains(name, " "):
		return "lives " + strings.ReplaceAll(name, " ", ", ")
	case len(p.run.Ages) == 1:
		return "alive"
	default:
		return "only life " + name
	}
}

// amount returns what a flow pays when it is due, but for the factor reserve.
// year and time are cells that hold the row's policy year and the time of the event.
func (p *pass) amount(pt part, due trace.Due, year, time *fx.Expr) *fx.Expr {
	f := p.flows[due.Flow]
	base := pt.amount(f, due.Year)
	if base == nil {
		return nil
	}
	year = fx.Sub(year, fx.Num(year.Value()-float64(due.Year+1)))
	factors := []*fx.Expr{base, fx.Pow(year, fx.Int(f.Amount.YearPower)), fx.Pow(time, fx.Int(f.Amount.TimePower))}
	if f.growth != nil && (due.Year >= f.GrowsAfter || f.GrowthFrom == compute.FromValuation) {
		factors = append(factors, fx.Pow(fx.Add(fx.One, f.growth), fx.Sub(year, fx.Int(f.GrowsAfter+1))))
	}
	for i, table := range f.Amount.Tables {
		if f.ByYear[i] != nil {
			factors = append(factors, p.factorOf(f, table, f.ByYear[i][due.Year]))
		} else {
			factors = append(factors, p.factorOf(f, table, f.ByMonth[i][due.Month]))
		}
	}
	if parts := 1 / due.Share; math.Abs(parts-math.Round(parts)) < 1e-12 {
		return fx.Div(fx.Mul(factors...), fx.Num(math.Round(parts)))
	}
	return fx.Mul(append(factors, fx.Num(due.Share))...)
}

var (
	colPaidAt  = column(10, "", "Duration", look.Years)
	colPayment = column(11, "", "Payment", look.Money)
	colBack    = column(12, "", "Discount", probability)
	colWorth   = column(13, "", "Payment, discounted", look.Money)
)

// certainRows lists what a certain annuity has still to pay, once, discounted to
// its start or, if it has begun, to the origin.
func (p *pass) certainRows(pt part, f *flow) []*fx.Row {
	key := [2]int{pt.index, f.index}
	if rows, listed := p.listed[key]; listed || pt.amount(f, 0) == nil {
		return rows
	}
	start, name := fx.Num(f.Start), f.name
	if f.Begun {
		start = p.origin
	}
	if p.run != p.traced.Valuation {
		name += " (" + p.periods.Name + ")"
	}
	for _, due := range f.Certain {
		row := p.certain.Row()
		row.Label(colUse, name, look.Plain)
		year, time := row.Constant(colYear, float64(due.Year+1), look.Plain), row.Constant(colPaidAt, due.At, look.Plain)
		row.Set(colWorth, fx.Mul(row.Set(colPayment, p.amount(pt, due, year, time)), row.Set(colBack, p.curve.between(start, time, nil))))
		p.listed[key] = append(p.listed[key], row)
	}
	return p.listed[key]
}

func (p *pass) certainValue(pt part, f *flow) *fx.Expr {
	return fx.Range{Rows: p.certainRows(pt, f), Column: colWorth}.Sum()
}

// certainFrom returns the value at an anniversary of a certain annuity that started before it.
func (p *pass) certainFrom(pt part, f *flow, year int) *fx.Expr {
	rows := slices.DeleteFunc(slices.Clone(p.certainRows(pt, f)), func(row *fx.Row) bool { return row.Get(colYear).Value() <= float64(year) })
	return fx.Div(fx.Range{Rows: rows, Column: colWorth}.Sum(), p.curve.between(fx.Num(f.Start), fx.Int(year), nil))
}

// running returns the value at the origin of a flow's certain payments, if they have begun.
func (p *pass) running(f *flow) *fx.Expr {
	if !f.Begun {
		return nil
	}
	return p.certainValue(p.parts[0], f)
}

package explain

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// pass writes one run of the recursion: a sheet of periods, and one of the nodes
// or the moves inside them.
type pass struct {
	*paper
	frame   *frame
	run     *trace.Run
	name    string
	pricing bool
	// causes are the names of the decrements.
	causes []string
	curve  *curve
	// origin is the time that the pass values at.
	origin *fx.Expr
	flows  []*flow
	parts  []part
	// risk asks for the variance and, if the basis has a risk aversion, the exponential reserve.
	risk bool
	// aversion is b in E[exp(b·L)], L being valued at the origin.
	aversion *fx.Expr

	periods, inside *fx.Sheet
	// entries and cohorts are those of a monthly run.
	entries, cohorts *fx.Sheet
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
	// name tells the multiple of the reserve from the rest of its row.
	name string
	// formula is the whole amount, if the row has a formula.
	formula *compute.Formula
	// where names the state of a flow that is OnCourse, if its row has several.
	where string
}

func (f *flowInputs) ceded() bool { return f.Treaty != "" }

func (f *flow) readsReserve() bool { return f.OfReserve || f.OnCourse }

// signed returns an amount of the flow as a loss.
func (f *flow) signed(amount *fx.Expr) *fx.Expr {
	if f.Kind == compute.Premium {
		return fx.Neg(amount)
	}
	return amount
}

// part is a part of the loss, which has a recursion of its own. A valuation has
// one; pricing takes the premiums apart from the rest, and reinsurance each row of a treaty.
type part struct {
	index int
	name  string
	// amount returns the factors of a flow that do not depend on time, in a policy year.
	amount func(f *flow, year int) *fx.Expr
	// formula returns the whole amount of a flow that has one.
	formula func(f *flow, at moment) *fx.Expr
	// sign is set in a run with treaties: 1 or -1 for a flow that the part holds, and else 0.
	sign func(f *flow) float64
	// gross, if set, is the part whose reserve this one's payments read, in place of its own.
	gross *part
}

// reserved returns the part whose reserve the word reserve stands for.
func (pt part) reserved() part { return *cmp.Or(pt.gross, &pt) }

// atRisk returns the part that the measures of risk are for.
func (p *pass) atRisk() part { return p.parts[len(p.parts)-1] }

func (pt part) column(c fx.Column) fx.Column {
	c.Rank, c.Group = c.Rank+100*(pt.index+1), cmp.Or(pt.name, c.Group)
	return c
}

func (pt part) of(family fx.Column, f *flow) fx.Column { return pt.column(of(family, f.index, f.name)) }

// newPass starts a run on a basis. Its sheets' names begin with name, which is blank for the valuation's.
func (p *paper) newPass(in *frame, run *trace.Run, name, title string) *pass {
	made := &pass{paper: p, frame: in, run: run, name: name, listed: map[[2]int][]*fx.Row{}}
	insideName := name + "Nodes"
	if made.staged() {
		insideName = name + "Moves"
	}
	frozen := 1
	if len(run.States) > 1 {
		frozen++
	}
	made.periods = p.table(cmp.Or(name, "Periods"), title, "Each row is for a policy that starts the period in force. \"Discounted\" is to the start of the period.", frozen)
	made.inside = p.table(insideName, "inside each period of the sheet "+made.periods.Name,
		"The moments at which a policy can leave. An integral over time is the weighted sum over Gauss-Legendre nodes.", frozen)
	made.causes = each.Map(in.decrements, func(d *decrementInputs) string { return strings.TrimSuffix(d.name, inPricing) })
	for i, traced := range run.Flows {
		f := &flow{Flow: traced, index: i}
		if f.Row == trace.Allowance {
			f.flowInputs = p.allowance(in.basis)
		} else {
			f.flowInputs = p.flowInputs(in, f.Row)
		}
		if f.name = strings.TrimSuffix(f.flowInputs.name, inPricing); f.Amount.Formula != nil || f.growsInState() {
			if f.formula = p.asFormula(f.flowInputs, f.GrowsAfter); f.OfReserve {
				f.name += ", from the reserve"
			}
		}
		if f.OnCourse && len(run.States) > 1 {
			f.where = ", in the state " + made.stateName(slices.Index(f.PaysIn, true))
			f.name += f.where
		}
		made.flows = append(made.flows, f)
	}
	return made
}

// staged says that the run has the engine's figures for each year.
func (p *pass) staged() bool { return p.traced.Staged && !p.run.Monthly }

func runsOf(traced *trace.Policy) []*trace.Run {
	runs := []*trace.Run{traced.Valuation, traced.Woolhouse, traced.Treaties, traced.TreatiesWoolhouse, traced.Pricing}
	for _, l := range traced.Leaving {
		runs = append(runs, l.Valuation, l.Woolhouse, l.Treaties, l.TreatiesWoolhouse)
	}
	if t := traced.Interim; t != nil {
		runs = append(runs, t.Yearly, t.Pricing)
	}
	return slices.DeleteFunc(runs, func(run *trace.Run) bool { return run == nil })
}

// work fills the sheets in: forward for what happens, then backward for what it is worth.
func (p *pass) work() {
	switch {
	case p.run.Monthly:
		p.workMonths()
	case p.staged():
		p.workStages()
	default:
		p.workPeriods()
	}
	p.workings = append(p.workings, p.periods, p.entries, p.cohorts, p.inside)
}

func (p *pass) workPeriods() {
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
			if l != nil {
				p.valueLine(l)
			}
		}
	}
}

func (p *pass) valueLine(l *line) {
	for _, pt := range p.parts {
		p.value(l, pt)
	}
	if p.risk {
		p.addRisk(l)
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

// moment returns that of a payment or event that is not at a period's node.
func (f *flow) moment(due trace.Due) moment {
	if due.Within {
		return between(due.At, due.At+sameInstant)
	}
	return dueAt(&f.CashFlow, due.At, due.Closes)
}

// formulaAmount returns a flow's formula at a moment. The flow completes the reading.
func (p *paper) formulaAmount(f *flow, at moment, r reading) *fx.Expr {
	if r.benefit = p.takesContractPremium(f.Kind); f.OfReserve {
		r.per = compute.OpReserve
	} else if f.OnCourse {
		r.onCourse = f
	}
	return p.cell(f.formula, strings.TrimSuffix(f.flowInputs.name, inPricing), rankAmount, r, at)
}

// amount returns what a flow pays when it is due, but for the factor reserve.
// year and time are cells that hold the row's policy year and the time of the event.
func (p *pass) amount(pt part, due trace.Due, at moment, year, time *fx.Expr) *fx.Expr {
	f := p.flows[due.Flow]
	var amount *fx.Expr
	if f.formula != nil {
		amount = pt.formula(f, at)
	} else if base := pt.amount(f, due.Year); base != nil {
		amount = fx.Mul(append([]*fx.Expr{base}, p.factors(f, due, at, year, time)...)...)
	}
	if parts := 1 / due.Share; math.Abs(parts-math.Round(parts)) < 1e-12 {
		return fx.Div(amount, fx.Num(math.Round(parts)))
	}
	return fx.Mul(amount, fx.Num(due.Share))
}

// factors returns those that depend on time, of a flow that has no formula.
func (p *pass) factors(f *flow, due trace.Due, at moment, year, time *fx.Expr) []*fx.Expr {
	year = fx.Sub(year, fx.Num(year.Value()-float64(due.Year+1)))
	factors := []*fx.Expr{fx.Pow(year, fx.Int(f.Amount.YearPower)), fx.Pow(time, fx.Int(f.Amount.TimePower))}
	if f.growth != nil && (due.Year >= f.GrowsAfter || f.GrowthFrom == compute.FromValuation) {
		factors = append(factors, fx.Pow(fx.Add(fx.One, f.growth), fx.Sub(year, fx.Int(f.GrowsAfter+1))))
	}
	if !p.pricing && p.inflates(f) && !f.Amount.Premium {
		factors = append(factors, p.inflationAt(at))
	}
	for _, table := range f.Amount.Tables {
		factors = append(factors, p.factorOf(f.name, afterDecrements+f.Row, table, reading{frame: p.frame}.entryAt(table, at)))
	}
	return factors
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
	if rows, listed := p.listed[key]; listed || f.formula == nil && pt.amount(f, 0) == nil {
		return rows
	}
	start, name := fx.Num(f.Window.Start), f.name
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
		row.Set(colWorth, fx.Mul(row.Set(colPayment, p.amount(pt, due, f.moment(due), year, time)), row.Set(colBack, p.curve.between(start, time, nil))))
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
	return fx.Div(fx.Range{Rows: rows, Column: colWorth}.Sum(), p.curve.between(fx.Num(f.Window.Start), fx.Int(year), nil))
}

// running returns the value at the origin of a flow's certain payments, if they have begun.
func (p *pass) running(pt part, f *flow) *fx.Expr {
	if !f.Begun {
		return nil
	}
	return p.certainValue(pt, f)
}

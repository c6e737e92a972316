package explain

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/trace"
)

// decrementInputs is a decrement's row on the first sheet.
type decrementInputs struct {
	name string
	// order is its place there.
	order int
	// rate is nil unless the table is one number, and scale unless the basis has one.
	rate, multiplier, scale *fx.Expr
	// scaleBy and add are the basis's other stresses on it.
	scaleBy, add *stress
}

// flowInputs is a cash flow's row on the first sheet.
type flowInputs struct {
	compute.CashFlow
	name string
	row  *fx.Row
	// amount is the factor with the policy's amounts, or without them if the row has a formula.
	amount, growth *fx.Expr
}

const inPricing = ", in pricing"

func (p *paper) frames() []*frame {
	if p.priced == nil {
		return []*frame{p.valuing}
	}
	return []*frame{p.valuing, p.priced}
}

// valued returns the place among the valuation's rows of one in pricing, or -1.
func valued[Row any](p *paper, in *frame, rows func(*compute.Product) []Row, index int, ref func(Row) int) int {
	switch own := ref(rows(in.product)[index]); {
	case in == p.valuing:
		return -1
	case in.product == p.valuing.product:
		return index
	default:
		return slices.IndexFunc(rows(p.valuing.product), func(row Row) bool { return own != 0 && ref(row) == own })
	}
}

// typed gives a row of the product as its owner wrote it, but for its name.
func typed(lines []report.Line, ref int) string {
	index := slices.IndexFunc(lines, func(line report.Line) bool { return line.Ref == ref })
	if index < 0 {
		return ""
	}
	line := lines[index]
	var fields []string
	for _, field := range line.Fields {
		if field.Text != "" && !slices.Contains([]string{"product", "cause", "item", "name"}, parse.Fold(field.Name)) {
			fields = append(fields, field.Name+" = "+field.Text)
		}
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s, row %d: %s", line.File, line.Sheet, line.Row, strings.Join(fields, "; ")))
}

func (p *paper) describeDecrements() {
	head(p.front, sectionDecrements, "Decrements", "As written", "Table", "Multiplier", "Scale", "Scale by time", "Add")
	order := 0
	for _, in := range p.frames() {
		var names []string
		for _, d := range in.product.Decrements {
			names = append(names, d.Cause)
		}
		distinguish(names)
		for i := range names {
			if at := valued(p, in, func(p *compute.Product) []compute.Decrement { return p.Decrements }, i, func(d compute.Decrement) int { return d.Ref }); at >= 0 {
				in.decrements = append(in.decrements, p.valuing.decrements[at])
				continue
			}
			in.decrements = append(in.decrements, p.describeDecrement(in, i, p.nameIn(in, names[i]), order))
			order++
		}
	}
}

// nameIn marks a row that only the premium basis has.
func (p *paper) nameIn(in *frame, name string) string {
	if in == p.valuing {
		return name
	}
	return name + inPricing
}

func (p *paper) describeDecrement(in *frame, index int, name string, order int) *decrementInputs {
	d, made := in.product.Decrements[index], &decrementInputs{name: name, order: order}
	remark := typed(in.typed.Decrements, d.Ref)
	for _, setting := range []string{"Scale " + d.Cause, "Add " + d.Cause} {
		if source := p.source(setting); source != "" && source != "default" && in == p.valuing {
			remark += ". " + setting + ": " + source
		}
	}
	row, multiplier := entry(p.front, sectionDecrements, name, remark), 1.0
	switch d.Table.Axis {
	case compute.Constant:
		made.rate = row.Constant(formFigure(1), d.Table.Values[0], p.input())
	case compute.ByFormula:
		row.Label(formFigure(1), "a formula", look.Note.Aligned("right"))
	default:
		row.Label(formFigure(1), d.Table.Name, fixedStyle.Aligned("right"))
	}
	if d.Multiplier != nil {
		multiplier = *d.Multiplier
	}
	if d.MultiplierFormula == nil || multiplier != 1 {
		made.multiplier = row.Constant(formFigure(2), multiplier, p.input())
	} else {
		made.multiplier = fx.One
		row.Label(formFigure(2), "a formula", look.Note.Aligned("right"))
	}
	if factor := in.run.Scales[index]; factor != 1 {
		made.scale = row.Constant(formFigure(3), factor, p.input())
	}
	if in == p.valuing {
		made.scaleBy = p.describeStress(row, formFigure(4), "Scale ", d.Cause, p.basis.ScaleBy)
		made.add = p.describeStress(row, formFigure(5), "Add ", d.Cause, p.basis.Add)
	}
	return made
}

func (p *paper) describeCashFlows() {
	head(p.front, sectionCashFlows, "Cash flows", "As written", "Factor", "With policy data", "Growth", "As valued", "Present value")
	counts := func(in *frame, row int) bool {
		run := in.run
		if in == p.valuing {
			run = cmp.Or(p.traced.Treaties, run)
		}
		return slices.ContainsFunc(run.Flows, func(f trace.Flow) bool { return f.Row == row })
	}
	needed := make([]bool, len(p.valuing.flows))
	for i := 0; p.priced != nil && i < len(p.priced.flows); i++ {
		if at := p.valuedFlow(p.priced, i); at >= 0 {
			needed[at] = counts(p.priced, i)
		}
	}
	for i, f := range p.valuing.product.CashFlows {
		if counts(p.valuing, i) || needed[i] || p.paidAtOnce(i) {
			p.flowInputs(p.valuing, i)
			continue
		}
		reason := "Nothing is paid on this basis."
		if f.Kind == compute.Expense && f.Treaty == "" && p.basis.Method != compute.GrossPremium && p.basis.Method != compute.ExponentialPremium {
			reason = "The method leaves expenses out."
		}
		entry(p.front, sectionCashFlows, p.valuing.items[i], typed(p.valuing.typed.CashFlows, f.Ref)).Label(formFigure(1), reason, look.Note)
	}
}

func (p *paper) valuedFlow(in *frame, row int) int {
	return valued(p, in, func(p *compute.Product) []compute.CashFlow { return p.CashFlows }, row, func(f compute.CashFlow) int { return f.Ref })
}

// flowInputs returns a cash flow's inputs, which it writes the first time.
func (p *paper) flowInputs(in *frame, row int) *flowInputs {
	if at := p.valuedFlow(in, row); at >= 0 {
		return p.flowInputs(p.valuing, at)
	}
	if f := in.product.CashFlows[row]; in.flows[row] == nil {
		in.flows[row] = p.describeFlow(f, p.nameIn(in, in.items[row]), typed(in.typed.CashFlows, f.Ref))
	}
	return in.flows[row]
}

// allowance returns the inputs of a basis's Zillmer allowance.
func (p *paper) allowance(basis *compute.Basis) *flowInputs {
	inputs, name, remark := &p.allowances[0], "Zillmer allowance", "An expense at issue"
	if !reflect.DeepEqual(basis.ZillmerAllowance, p.basis.ZillmerAllowance) {
		inputs, name = &p.allowances[1], name+inPricing
	} else if basis.ZillmerAllowance.Formula != nil {
		remark += ". " + p.asSet(name)
	}
	if *inputs == nil {
		*inputs = p.describeFlow(compute.CashFlow{Kind: compute.Expense, On: compute.OnIssue, Amount: basis.ZillmerAllowance}, name, remark)
	}
	return *inputs
}

// asSet gives a setting of the basis as it was written, with its cell.
func (p *paper) asSet(name string) string {
	setting := p.described.Setting(name)
	return setting.Source + ": " + setting.Value
}

func (p *paper) describeFlow(f compute.CashFlow, name, remark string) *flowInputs {
	in := &flowInputs{CashFlow: f, name: name, row: entry(p.front, sectionCashFlows, name, remark), amount: fx.One}
	if f.Amount.Formula == nil || f.Amount.Factor != 1 {
		in.amount = in.row.Constant(formFigure(1), f.Amount.Factor, p.input())
	} else {
		in.row.Label(formFigure(1), "a formula", look.Note.Aligned("right"))
	}
	if f.Amount.Formula == nil {
		factors := each.Map(f.Amount.PolicyAmounts, p.policyAmount)
		amount := fx.Mul(append([]*fx.Expr{in.amount}, factors...)...)
		in.amount = in.row.SetAs(formFigure(2), amount, look.Plain.As(general(amount.Value())))
	}
	if f.Growth != 0 {
		in.growth = in.row.Constant(formFigure(3), f.Growth, p.input().As(look.Percent))
	}
	return in
}

// describeFormulas lists the named formulas, each with the sheet that works it out.
func (p *paper) describeFormulas() {
	for _, in := range p.frames() {
		for i := range in.product.Formulas {
			if valued(p, in, func(p *compute.Product) []compute.NamedFormula { return p.Formulas }, i, func(f compute.NamedFormula) int { return f.Ref }) >= 0 {
				continue
			}
			named := &in.product.Formulas[i]
			row := p.formulaRow(p.nameIn(in, named.Name), typed(in.typed.Formulas, named.Ref))
			t := p.traitsOf(in, &compute.Formula{Op: compute.OpNamed, Name: named.Name})
			changes := [...]string{"never", "yearly", "monthly", "at instants", "all the time"}[t.pace]
			if t.clock != 0 {
				changes = "in a state"
			}
			row.Label(formFigure(1), changes, look.Note.Aligned("right"))
			p.homes[home{named.Formula, p.nameIn(in, named.Name)}] = row
		}
	}
}

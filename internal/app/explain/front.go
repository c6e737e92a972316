package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/trace"
)

// section is a part of a policy's first sheet. They are filled in any order.
type section int

const (
	sectionTitle section = iota
	sectionResults
	sectionLegend
	sectionPolicy
	sectionBasis
	sectionPremium
	sectionBooking
	sectionTreaties
	sectionDecrements
	sectionLaws
	sectionCashFlows
	sectionFormulas
)

// The columns of a form: a name, five figures and a remark.
var (
	formName   = fx.Column{Width: 30}
	formRemark = fx.Column{Rank: 6, Width: 95}
)

// remarkLine is about how many letters of a remark fit on one line.
const remarkLine = 115

func formFigure(n int) fx.Column { return fx.Column{Rank: n, Width: 16} }

// head starts a section of a form, after an empty row.
func head(form *fx.Sheet, at section, name, remark string, headings ...string) {
	form.Row(int(at), 0)
	row := form.Row(int(at), 0)
	row.Label(formName, name, look.Header)
	for n := 1; n < formRemark.Rank; n++ {
		heading := " "
		if n <= len(headings) {
			heading = headings[n-1]
		}
		row.Label(formFigure(n), heading, look.Header.Aligned("right"))
	}
	row.Label(formRemark, " "+remark, look.Header)
}

// entry adds a row to a section of a form.
func entry(form *fx.Sheet, at section, name, remark string) *fx.Row {
	row := form.Row(int(at), 1)
	row.Label(formName, name, look.Plain)
	switch {
	case len(remark) > remarkLine:
		row.Label(formRemark, " "+remark, look.Note.Wrapped())
		row.Fit(formRemark, remark)
	case remark != "":
		row.Label(formRemark, " "+remark, look.Note)
	}
	return row
}

// inputs are the cells that the other sheets take their inputs from.
type inputs struct {
	// taken names the policy's amounts that are used.
	taken             map[int]string
	amounts           map[int]*fx.Expr
	ages              []issueAge
	premium, duration *fx.Expr
	term              *fx.Expr
	aversion, loading *fx.Expr
	weight            *fx.Expr
	shift, expenses   *fx.Expr
	// inflation is the factor of the Inflation shift, and masses are the shares that leave at once, by folded cause.
	inflation *compute.Formula
	masses    map[string]*fx.Expr
	// allowances are the valuation's Zillmer allowance, and another in pricing.
	allowances [2]*flowInputs
	// tables are those that amounts and formulas read, in the order of their rows.
	tables []*compute.Table

	entries map[entryKey]*fx.Expr
	laws    map[*compute.Law]*law
	betas   map[[2]float64]*beta
	uses    map[useKey]*use
	curves  map[curveKey]*curve
}

// describe writes the policy's data, the basis and the product's rows.
func (p *paper) describe() {
	p.inputs = inputs{
		amounts: map[int]*fx.Expr{}, taken: map[int]string{}, entries: map[entryKey]*fx.Expr{},
		laws: map[*compute.Law]*law{}, betas: map[[2]float64]*beta{}, uses: map[useKey]*use{}, curves: map[curveKey]*curve{},
	}
	p.front.Row().Label(formName, "Policy "+p.policy.ID+": "+p.policy.Product.Name, look.Title)
	p.front.Row().Label(formName, "Amounts are for one policy, at the valuation date, on the basis "+p.basis.Name+".", look.Note)
	p.nameAmounts()
	p.describeLegend()
	p.describePolicy()
	p.describeBasis()
	p.describeDecrements()
	p.describeCashFlows()
	p.describeFormulas()
}

func (p *paper) describeLegend() {
	p.front.Row(int(sectionLegend))
	add := func(sample string, style look.Style, meaning string) {
		row := p.front.Row(int(sectionLegend))
		row.Label(formName, sample, style)
		row.Label(formFigure(1), meaning, look.Note)
	}
	if !p.traced.Staged {
		add("Blue: an input", inputStyle, "Change it, and the formulas follow. xlval's figures do not, so the check then fails.")
	}
	add("Grey: fixed", fixedStyle, "The rows were laid out for it. To change it, change the book and run xlval explain again.")
	add("Amber: a figure of xlval's", pastedStyle, "A constant that the formulas take on trust, or are compared with.")
}

func (p *paper) describePolicy() {
	head(p.front, sectionPolicy, "Policy data", "Cell in the book", "Value")
	for _, field := range p.origin.Policy.Fields {
		index := p.amountIn(field.Name)
		if index >= 0 && p.setsMore(field.Name) {
			field.Place += ". It also sets a time, a rate or a growth, which does not follow this cell."
		}
		switch row := func() *fx.Row { return entry(p.front, sectionPolicy, field.Name, field.Place) }; {
		case index >= 0:
			p.amounts[index] = row().Constant(formFigure(1), p.policy.Amounts[index], p.input().As(general(p.policy.Amounts[index])))
			if parse.Fold(field.Name) == "premium" {
				p.premium = p.amounts[index]
			}
		case parse.Fold(field.Name) == "premium" && p.policy.Premium != nil:
			p.premium = row().Constant(formFigure(1), *p.policy.Premium, p.input().As(look.Money))
		case field.Text != "":
			row().Label(formFigure(1), field.Text, fixedStyle.Aligned("right"))
		}
	}
	p.describeAges()
	p.duration = entry(p.front, sectionPolicy, "Duration at the valuation date", "Years since issue").
		Constant(formFigure(1), p.traced.Duration, fixedStyle.As(look.Rate))
	p.describeState()
}

func (p *paper) ofLife(name string, life int) string {
	if len(p.traced.Valuation.Ages) == 1 {
		return name
	}
	return fmt.Sprint(name, " ", life+1)
}

func (p *paper) hasAmount(index int) bool {
	return index >= 0 && index < len(p.policy.Amounts) && !math.IsNaN(p.policy.Amounts[index])
}

// nameAmounts finds the policy's amounts that the product or the basis takes, with their columns' names.
func (p *paper) nameAmounts() {
	var read func(formulas ...*compute.Formula)
	read = func(formulas ...*compute.Formula) {
		for _, f := range formulas {
			if f == nil {
				continue
			}
			if read(f.Args...); f.Op == compute.OpAmount && p.hasAmount(f.Index) {
				p.taken[f.Index] = cmp.Or(p.taken[f.Index], f.Name)
			}
		}
	}
	take := func(a compute.Amount) {
		for _, index := range a.PolicyAmounts {
			p.taken[index] = p.amountNames[index]
		}
		read(a.Formula)
	}
	read(p.basis.FloorFormula)
	for _, in := range p.frames() {
		take(in.basis.ZillmerAllowance)
		for _, f := range in.product.CashFlows {
			take(f.Amount)
		}
		for _, d := range in.product.Decrements {
			read(d.Table.Formula, d.MultiplierFormula)
		}
		for _, f := range in.product.Formulas {
			read(f.Formula, f.Opening)
		}
	}
}

// amountIn returns the amount that is taken from a column of the policy, or -1.
func (p *paper) amountIn(column string) int {
	for index := range p.policy.Amounts {
		if name, taken := p.taken[index]; taken && sameName(name, column) && p.hasAmount(index) {
			return index
		}
	}
	return -1
}

// setsMore says that a column of the policy also stands where the reader has settled it.
func (p *paper) setsMore(column string) bool {
	name := parse.Fold("{" + column + "}")
	settles := func(f report.Field) bool {
		text := parse.Fold(f.Text)
		switch parse.Fold(f.Name) {
		case "amount", "formula", "opening":
			return false
		case "table", "multiplier":
			return text == name
		}
		return strings.Contains(text, name)
	}
	return slices.ContainsFunc(p.frames(), func(in *frame) bool {
		return slices.ContainsFunc(slices.Concat(in.typed.Decrements, in.typed.CashFlows), func(line report.Line) bool { return slices.ContainsFunc(line.Fields, settles) })
	})
}

func (p *paper) policyTerm() *fx.Expr {
	if p.term == nil && p.policy.Term == 0 {
		p.term = entry(p.front, sectionPolicy, "Term in years", "For life, which is longer than any term").Constant(formFigure(1), lifelong, fixedStyle)
	} else if p.term == nil {
		row := entry(p.front, sectionPolicy, "Term in years", "")
		p.term = row.SetAs(formFigure(1), inMonths(p.policy.Term), fixedStyle)
	}
	return p.term
}

// takesContractPremium says that the word premium is the policy's own in a kind of row, whatever the method's is.
func (p *paper) takesContractPremium(kind compute.Kind) bool {
	return kind == compute.Benefit && p.policy.Premium != nil && p.traced.Premium != trace.Contract
}

// general is a format that hides none of a small number's digits.
func general(x float64) string {
	if math.Abs(x) >= 100 {
		return look.Money
	}
	return ""
}

// policyAmount returns an amount's cell, which is made if the policy's row did not show it.
func (p *paper) policyAmount(index int) *fx.Expr {
	if p.amounts[index] == nil {
		value := p.policy.Amounts[index]
		p.amounts[index] = entry(p.front, sectionPolicy, p.taken[index], "").Constant(formFigure(1), value, p.input().As(general(value)))
	}
	return p.amounts[index]
}

func (p *paper) contractPremium() *fx.Expr {
	if p.premium == nil {
		p.premium = entry(p.front, sectionPolicy, "Premium", "").Constant(formFigure(1), *p.policy.Premium, p.input().As(look.Money))
	}
	return p.premium
}

// shownSettings bear on the figures, and have no cell of their own.
var shownSettings = []string{
	"Valuation date", "Method", "Premium basis", "Instalments", "Age basis", "Due on valuation date", "Risk measured from", "Capital", "Ruin probability",
}

// source says where a setting of the basis came from.
func (p *paper) source(name string) string { return p.described.Setting(name).Source }

func (p *paper) describeBasis() {
	head(p.front, sectionBasis, "Basis", "Cell in the book", "Value")
	for _, setting := range p.described.Settings {
		if slices.Contains(shownSettings, setting.Name) && setting.Value != "" && setting.Value != "none" {
			entry(p.front, sectionBasis, setting.Name, setting.Source).Label(formFigure(1), setting.Value, fixedStyle.Aligned("right"))
		}
	}
	add := func(name string, value float64, format string) *fx.Expr {
		return entry(p.front, sectionBasis, name, p.source(name)).Constant(formFigure(1), value, p.input().As(format))
	}
	if p.expenses = fx.One; p.basis.ScaleExpenses != nil {
		p.expenses = add("Scale expenses", *p.basis.ScaleExpenses, "")
	}
	if p.basis.InterestShift != 0 {
		p.shift = add("Interest shift", p.basis.InterestShift, colInterest.Format)
	}
	if p.basis.InflationShift != 0 {
		p.inflation = p.inflationBy(add("Inflation shift", p.basis.InflationShift, colInterest.Format))
	}
	p.describeMasses()
	if p.basis.RiskAversion > 0 {
		p.aversion = add("Risk aversion", p.basis.RiskAversion, "0.0000E+00")
	}
	if p.basis.VarianceLoading != nil {
		p.loading = add("Variance loading", *p.basis.VarianceLoading, "0.0000E+00")
	}
}

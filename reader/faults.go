package reader

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/phrase"
)

var atYearEnd = compute.Timing{Spread: compute.Mass, A: 1, B: 1}

// certainFaults returns the faults that a product has whatever its policies say:
// those that stay when each kind of timing and of rates is tried in the open cells.
func (p *productForm) certainFaults(m *model) []*compute.Fault {
	faults := slices.DeleteFunc(p.outline.Check(), func(fault *compute.Fault) bool { return p.mayDependOnPolicy(m, fault) })
	for _, timing := range []compute.Timing{{}, {Spread: compute.ConstantForce}, atYearEnd} {
		for _, dependent := range []bool{false, true} {
			if len(faults) == 0 {
				return nil
			}
			found := p.trial(timing, dependent).Check()
			faults = slices.DeleteFunc(faults, func(fault *compute.Fault) bool {
				return !slices.ContainsFunc(found, func(other *compute.Fault) bool { return *other == *fault })
			})
		}
	}
	return faults
}

func (p *productForm) trial(timing compute.Timing, dependent bool) *compute.Product {
	trial := *p.outline
	trial.Decrements = slices.Clone(trial.Decrements)
	for i, row := range p.decrements {
		if row.isUnsure("Timing") {
			trial.Decrements[i].Timing = timing
		}
		if row.isUnsure("Rates") {
			trial.Decrements[i].Dependent = dependent
		}
	}
	return &trial
}

func (p *productForm) mayDependOnPolicy(m *model, fault *compute.Fault) bool {
	row := p.row(m, fault)
	if row == nil {
		return true
	}
	// A formula's stand-ins cause no fault.
	if e := row.entries[fault.Field]; row.isUnsure(fault.Field) && (e.broken || e.formula == nil || e.isIndirect) {
		return true
	}
	if row.isUnsure("On") && (fault.Field == "While" || fault.Field == "Amount") {
		return true
	}
	aboutStates := []string{"Cause", "Life", "From", "To", "Timing", "Rates", "On", "While", "Allocate to"}
	return slices.Contains(aboutStates, fault.Field) &&
		slices.ContainsFunc(p.decrements, func(row *productRow) bool { return row.isUnsure(aboutStates[:4]...) })
}

// row returns the row that a fault is about, or nil.
func (p *productForm) row(m *model, fault *compute.Fault) *productRow {
	if fault.Ref > 0 {
		return m.rows[fault.Ref-1]
	}
	var rows []*productRow
	switch fault.In {
	case compute.InDecrement:
		rows = p.decrements
	case compute.InCashFlow:
		rows = p.cashFlows
	case compute.InPolicy, compute.InBasis, compute.InFormula:
	}
	if fault.Index < 0 || fault.Index >= len(rows) {
		return nil
	}
	return rows[fault.Index]
}

// locate finds the cell that a fault is about, and the policy's cell behind it.
func (p *productForm) locate(m *model, fault *compute.Fault) finding {
	found := finding{severity: report.Error, at: p.at(), column: -1, message: fault.Message, kind: fault.Code}
	row := p.row(m, fault)
	if row == nil {
		return found
	}
	e := cmp.Or(row.entries[fault.Field], row.entries[productColumn])
	found.at, found.column = e.at, e.firstColumn()
	for _, part := range e.parts {
		if part.column >= 0 && e.formula != nil && strings.Contains(fault.Message, part.text) {
			found.column = part.column
		}
	}
	if !e.isOpen() && fault.In == compute.InDecrement {
		found.column = row.column
	}
	if fault.In == compute.InCashFlow && fault.Field == "On" {
		found.message += p.causeHint(fault.Message)
	}
	if fault.Field == "While" && strings.Contains(fault.Message, "only life 1") {
		found.message += p.lifeHint()
	}
	return found
}

// lifeHint points at the decrement that was most likely meant for a second life: the last death, or else the last row.
func (p *productForm) lifeHint() string {
	if len(p.decrements) < 2 {
		return "; for a second life, add its row to Decrements, with Life 2"
	}
	meant := p.decrements[len(p.decrements)-1]
	for _, row := range p.decrements[1:] {
		if parse.NamesDeath(row.label()) {
			meant = row
		}
	}
	return fmt.Sprintf("; if %s takes a second life, set its Life to 2 (see %s)", quote(meant.label()), meant.entries["Life"].at)
}

var quotedName = regexp.MustCompile(`no cause "([^"]*)"`)

// causeHint suggests a word for the unknown cause that a message quotes.
func (p *productForm) causeHint(message string) string {
	typed := quotedName.FindStringSubmatch(message)
	if typed == nil {
		return ""
	}
	words := phrase.Triggers.Names()
	for _, row := range p.rows {
		if row.form.role != decrementsRole {
			continue
		}
		if parse.Fold(row.label()) == parse.Fold(typed[1]) {
			return fmt.Sprintf("; on the basis %s it has no row for that cause, so add one with the rate 0, or give this row a Basis", quote(p.bases[0].name))
		}
		words = append(words, row.label())
	}
	return parse.DidYouMean(typed[1], words)
}

// doubts warns of an exit at the year's end that takes policies just before they
// mature. That is right for a death, and for a move that leaves the policy in force.
func (p *productForm) doubts(product *compute.Product) []finding {
	if !hasFlowOn(product, compute.OnMaturity) {
		return nil
	}
	var doubts []finding
	for i, d := range product.Decrements {
		if d.Timing == atYearEnd && d.Until.Kind == compute.Default && d.To == "" && !parse.NamesDeath(d.Cause) {
			doubts = append(doubts, finding{severity: report.Warning, code: report.ExitBeforeMaturity, at: p.decrements[i].entries["Timing"].at, message: fmt.Sprintf(
				"%s is timed end, so in the last year it comes just before the maturity payment, and those policies lose it; "+
					"if they should not, put maturity in Until", quote(d.Cause))})
		}
	}
	return doubts
}

func hasFlowOn(product *compute.Product, on compute.Trigger) bool {
	return slices.ContainsFunc(product.CashFlows, func(flow compute.CashFlow) bool { return flow.On == on })
}

// checkHalves reports a product that stands on only one of the two sheets, which
// is how a slip in one row's Product shows: its own product has lost the row.
func (m *model) checkHalves(p *productForm, forFactors bool) {
	if m.partial || len(p.cashFlows) > 0 && len(p.decrements) > 0 {
		return
	}
	others := slices.DeleteFunc(m.productNames(), func(name string) bool { return name == p.name })
	switch {
	case len(p.cashFlows) == 0 && !forFactors:
		p.broken = true
		m.log.fatal(p.at(), "the product %s has no rows in Cash flows%s", quote(p.name), hint(p.name, others, "add them, or remove the product"))
	case len(p.decrements) == 0 && !hasFlowOn(p.outline, compute.OnCertain):
		m.log.warnAbout(p.name, report.NoDecrements, p.at(), "the product %s has no rows in Decrements, so nobody dies or leaves%s", quote(p.name),
			hint(p.name, others, "add them if that is not meant"))
	}
}

// checkStrays reports cash flows whose product no policy holds, has no
// decrements, and is all but the name of one that has.
func (m *model) checkStrays() {
	const slips = 2
	for _, p := range m.products {
		if m.partial || p.held || p.isNamed || len(p.decrements) > 0 {
			continue
		}
		meant := slices.IndexFunc(m.products, func(other *productForm) bool {
			return len(other.decrements) > 0 && parse.Distance(parse.Fold(p.name), parse.Fold(other.name)) <= slips
		})
		if meant >= 0 {
			m.log.fatal(p.at(), "no policy and no decrement has the product %s, so this cash flow is lost; did you mean '%s'?",
				quote(p.name), m.products[meant].name)
		}
	}
}

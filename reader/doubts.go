package reader

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// Doubt adds a warning about a product or a basis as a whole to [Book.Problems],
// at the cell that the fault names. The row is a policy that shows it. A fault
// with no Code is a note.
func (b *Book) Doubt(row *compute.Row, basis int, fault *compute.Fault) {
	if b.isZero() {
		return
	}
	var at place
	about, policy := row.ProductName, ""
	switch fault.In {
	case compute.InPolicy:
		l, index := b.listOf(row)
		at, policy = l.rowAt(index), row.Policy.ID
		if c := l.columnFor(fault, &row.Policy); c != nil {
			at = c.at(index)
		}
	case compute.InBasis:
		at, about = b.model.bases[basis].locate(fault).at, b.model.bases[basis].name
	case compute.InDecrement, compute.InCashFlow, compute.InFormula:
		at = b.model.productsByKey[parse.Fold(row.ProductName)].locate(b.model, fault).at
	}
	problem := at.warning(report.CodeOf(fault.Code), fault.Message)
	if fault.Code == "" {
		problem.Severity = report.Note
	}
	problem.About, problem.Policy = about, policy
	b.log.problems.Add(problem)
}

// ListOf numbers the policy list that a row came from.
func (b *Book) ListOf(row *compute.Row) int { return int(row.Ref >> rowBits) }

func (l *log) warnAbout(about string, code report.Code, at place, format string, args ...any) {
	problem := at.warning(code, fmt.Sprintf(format, args...))
	problem.About = about
	l.problems.Add(problem)
}

// checkTwice warns of a row that does again what an earlier one does.
func (m *model) checkTwice(p *productForm) {
	warn := func(rows []*productRow, field, what string, repeats func(i, earlier int) bool) {
		for i, row := range rows {
			for earlier := range i {
				if repeats(i, earlier) {
					m.log.warnAbout(p.name, report.RowTwice, row.entries[field].at, "row %d of %s %s as row %d, and both count; remove one, or correct it",
						row.index+1, p.name, what, rows[earlier].index+1)
					break
				}
			}
		}
	}
	warn(p.cashFlows, "Amount", "makes the same payment", p.paysTwice)
	warn(p.decrements, "Table", "takes the same lives by the same table", p.takesTwice)
}

// paysTwice is stricter with rows of one Item, which need only share a cause and
// may differ in Paid. Expenses under different names are often equal by chance.
func (p *productForm) paysTwice(i, j int) bool {
	a, b := p.outline.CashFlows[i], p.outline.CashFlows[j]
	oneItem := parse.Fold(a.Item) == parse.Fold(b.Item)
	for _, flow := range []*compute.CashFlow{&a, &b} {
		flow.Ref, flow.Item, flow.AllocateTo, flow.While, flow.PerYear = 0, "", "", parse.Fold(flow.While), max(flow.PerYear, 1)
		flow.Causes = slices.Sorted(slices.Values(flow.Causes))
	}
	ignored := []string{"Item", "Allocate to"}
	if oneItem {
		a.PerYear, a.Arrears, ignored = b.PerYear, b.Arrears, append(ignored, "Paid")
		if slices.ContainsFunc(a.Causes, func(cause string) bool { return slices.Contains(b.Causes, cause) }) {
			a.Causes = b.Causes
		}
	}
	return (oneItem || a.Kind != compute.Expense) && reflect.DeepEqual(a, b) && p.cashFlows[i].drawsAs(p.cashFlows[j], ignored...)
}

// takesTwice finds deaths that stand under two names.
func (p *productForm) takesTwice(i, j int) bool {
	a, b := p.outline.Decrements[i], p.outline.Decrements[j]
	deaths := parse.NamesDeath(a.Cause) && parse.NamesDeath(b.Cause)
	a.Ref, a.Cause, a.Life, b.Life = b.Ref, b.Cause, max(a.Life, 1), max(b.Life, 1)
	return deaths && reflect.DeepEqual(a, b) && p.decrements[i].drawsAs(p.decrements[j], "Cause")
}

// drawsAs reports whether two rows take the same from the policy, which their outlines cannot show.
func (r *productRow) drawsAs(other *productRow, ignored ...string) bool {
	factors := func(e *entry) []string {
		return slices.Sorted(strings.SplitSeq(strings.ReplaceAll(parse.Fold(e.cell.String()), " ", ""), "*"))
	}
	for field, e := range r.entries {
		if twin := other.entries[field]; (r.isUnsure(field) || other.isUnsure(field)) && !slices.Contains(ignored, field) && !slices.Equal(factors(e), factors(twin)) {
			return false
		}
	}
	return true
}

// namedChange finds the +10 in a basis called "Mortality +10%".
var namedChange = regexp.MustCompile(`([+-]?) ?(\d+) ?%`)

// doubtfulScale is the greatest scale that is more likely a change.
const doubtfulScale = 0.2

// checkScales warns of a scale that was typed as the change, and not as the factor.
func (m *model) checkScales(f *basisForm) {
	var sign string
	var percent float64
	if found := namedChange.FindStringSubmatch(parse.Fold(f.name)); found != nil {
		sign = found[1]
		percent, _ = strconv.ParseFloat(found[2], 64)
	}
	for _, name := range append(f.ofCauses(scalePrefix), scaleExpenses) {
		e := f.entries[name]
		if e == nil || e.isOpen() {
			continue
		}
		scale, err := value{cell: e.cell, mark: e.mark}.number()
		if err != nil || scale <= 0 || scale >= doubtfulMultiple {
			continue
		}
		is := func(number float64) bool { return math.Abs(scale-number) < 1e-9 }
		meant := sign == "" && is(percent/100) || sign == "-" && is(1-percent/100) || is(1+percent/100)
		if !meant && (scale <= doubtfulScale || is(percent) || is(percent/100)) {
			m.log.warnAbout(f.name, report.ScaleAsChange, e.at, "%s multiplies by %v; it is the factor and not the change, "+
				"so write 110%% for a rise of 10%%, and 90%% for a fall", name, scale)
		}
	}
}

// signedChange finds the -1% or +50 bp in a basis's name.
var signedChange = regexp.MustCompile(`(?:^|[^\d%])([+-]) ?(\d+(?:[.,]\d+)?) ?(%|bp)`)

// checkStresses warns of a basis that does not make the change that its name gives, and of a stress for capital that makes none.
func (b *Book) checkStresses() {
	m := b.model
	for i := 1; i < len(b.inputs.Bases) && !m.basisBroken; i++ {
		f, found := m.bases[i], signedChange.FindStringSubmatch(parse.Fold(m.bases[i].name))
		if found == nil && b.inputs.Bases[i].Risk == "" || slices.ContainsFunc(m.products, func(p *productForm) bool { return p.on(f) != p.on(m.bases[0]) }) {
			continue
		}
		changes := slices.DeleteFunc(slices.Clone(b.inputs.Bases[i].Settings), func(s report.Setting) bool {
			return s.Value == b.inputs.Bases[0].Setting(s.Name).Value || slices.Contains(reportingSettings, s.Name)
		})
		if len(changes) == 0 {
			m.log.warnAbout(f.name, report.BasisUnlikeName, f.at, "the basis %s changes nothing, so its figures are the main basis's; give it the setting that its name speaks of", quote(f.name))
		}
		e := f.entries[interestShift]
		if found == nil || len(changes) != 1 || changes[0].Name != interestShift || e == nil || e.isOpen() {
			continue
		}
		inName, _ := strconv.ParseFloat(found[1]+strings.Replace(found[2], ",", ".", 1), 64)
		inName /= map[string]float64{"%": 100, "bp": 10_000}[found[3]]
		// Other sizes may be meant, since a name may give the change as a part of the rate.
		if shift, err := (value{cell: e.cell, mark: e.mark}).number(); err == nil && (shift*inName < 0 || math.Abs(100*shift-inName) < 1e-9 && math.Abs(inName) < 0.05) {
			m.log.warnAbout(f.name, report.BasisUnlikeName, e.at, "Interest shift adds %.4g%% to the interest, but the basis is called %s; correct one or the other", 100*shift, quote(f.name))
		}
	}
}

// checkExpenses warns of a book that has all that the gross premium method needs, and no Method.
func (m *model) checkExpenses() {
	if m.basisBroken || !m.hasColumn(premiumColumn) || slices.ContainsFunc(m.bases, func(f *basisForm) bool { return f.gives(method) }) {
		return
	}
	for _, p := range m.products {
		if i := slices.IndexFunc(p.outline.CashFlows, func(flow compute.CashFlow) bool { return isOwn(&flow, compute.Expense) }); i >= 0 && !p.broken {
			m.log.warn(report.ExpensesLeftOut, p.cashFlows[i].entries["Kind"].at, "Basis gives no Method, so it is net premium, which leaves out "+
				"all expenses and the policies' own premiums; set Method to gross premium, or to net premium if that is meant")
			return
		}
	}
}

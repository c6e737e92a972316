package reader

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/phrase"
)

// census is what a product turned out to be for the policies that could be read.
type census struct {
	policies, forLife int
	// examples are some of the products that were built: enough to show each shape that a row took.
	examples []*compute.Product
	shapes   map[shape]bool
}

// shape is all that is said of a built row, but for its amounts, rates and times, which are said as typed.
type shape struct {
	row, perYear, life int
	names              [3]string
	timing             compute.Timing
	moments            [2]compute.MomentKind
	kind               compute.Kind
	on                 compute.Trigger
	growthFrom         compute.GrowthBase
	dependent, arrears bool
}

// mostExamples bounds a census, since a timing's parameters may differ on every row.
const mostExamples = 64

func (c *census) count(policy *compute.Policy) {
	if c.policies++; policy.Term == 0 {
		c.forLife++
	}
}

// keepIfNew keeps a built product as an example if one of its rows has a new shape.
func (p *productForm) keepIfNew(product *compute.Product) {
	c := &p.census
	if c.examples == nil {
		c.shapes = map[shape]bool{}
	} else if len(c.examples) == mostExamples {
		return
	}
	known := len(c.shapes)
	for i, d := range product.Decrements {
		if p.decrements[i].column >= 0 {
			c.shapes[shape{row: -1 - i, names: [3]string{d.Cause, d.From, d.To}, timing: d.Timing, life: d.Life, dependent: d.Dependent,
				moments: [2]compute.MomentKind{d.Until.Kind}}] = true
		}
	}
	for _, f := range product.CashFlows {
		if slices.ContainsFunc(p.cashFlows, func(row *productRow) bool { return row.ref == f.Ref && row.column >= 0 }) {
			c.shapes[shape{row: f.Ref, names: [3]string{strings.Join(f.Causes, ","), f.While, f.AllocateTo}, kind: f.Kind, on: f.On,
				perYear: f.PerYear, arrears: f.Arrears, growthFrom: f.GrowthFrom, moments: [2]compute.MomentKind{f.Start.Kind, f.End.Kind}}] = true
		}
	}
	if c.examples == nil || len(c.shapes) > known {
		c.examples = append(c.examples, product)
	}
}

// shapingFields are those whose words come from what was built.
var shapingFields = []string{"Cause", "Timing", "Until", "Rates", "Life", "From", "To", "Kind", "On", "Paid", "Start", "End", "Growth from", "While", "Allocate to"}

func (p *productForm) examples() []*compute.Product {
	if p.census.examples == nil {
		return []*compute.Product{p.outline}
	}
	return p.census.examples
}

func (p *productForm) asRead(bases []*basisForm) report.Section {
	section := report.Section{Title: report.ProductTitle + p.name, Statements: []report.Statement{p.overview(p.examples()[0])}}
	for _, row := range p.rows {
		on := slices.DeleteFunc(slices.Clone(bases), func(f *basisForm) bool { return p.on(f).indexOf(row) < 0 })
		said := report.Statement{Subject: row.label(), Taken: report.Ignored, Place: row.entries[productColumn].at.String(),
			Text: "On each basis, another row takes its place."}
		if len(on) > 0 {
			said = p.on(on[0]).rowAsRead(row, &p.census)
		}
		if len(on) > 0 && len(on) < len(bases) {
			said.Text += onlyOn(on)
		}
		section.Statements = append(section.Statements, said)
	}
	return section
}

// indexOf is a row's place among the product's decrements or cash flows, or -1.
func (p *productForm) indexOf(row *productRow) int {
	return max(slices.Index(p.decrements, row), slices.Index(p.cashFlows, row))
}

func (p *productForm) rowAsRead(row *productRow, counts *census) report.Statement {
	if row.form.role == decrementsRole {
		said := p.statement(row, counts, p.examples(), func(w wording) []string { return w.decrement(&w.product.Decrements[p.indexOf(row)]) })
		said.Subject, said.Taken = row.entries["Cause"].typed(), "decrement"
		return said
	}
	in := func(product *compute.Product) int {
		return slices.IndexFunc(product.CashFlows, func(flow compute.CashFlow) bool { return flow.Ref == row.ref })
	}
	examples := each.Where(p.examples(), func(product *compute.Product) bool { return in(product) >= 0 })
	if len(examples) == 0 {
		return report.Statement{Subject: row.label(), Taken: report.Ignored, Place: row.entries[productColumn].at.String(),
			Text: "No policy is under it, since " + row.entries[treatyColumn].typed() + " is blank for all."}
	}
	said := p.statement(row, counts, examples, func(w wording) []string { return w.cashFlow(&w.product.CashFlows[in(w.product)]) })
	flow := examples[0].CashFlows[in(examples[0])]
	if said.Subject, said.Taken = flow.Item, phrase.Kinds.Names()[flow.Kind]; row.isUnsure("Item") {
		said.Subject = row.entries["Item"].typed()
	}
	if row.isCeded() {
		said.Taken = "ceded " + said.Taken
	}
	return said
}

func (p *productForm) overview(product *compute.Product) report.Statement {
	said := report.Statement{Subject: p.name, Taken: "product"}
	switch c := p.census; {
	case c.policies == 0 && p.isNamed:
		said.Text = "No row has this product, but a formula takes its reserve."
	case c.policies == 0:
		said.Taken, said.Text = report.Ignored, "No row that could be read has this product."
	case c.forLife == 0:
		said.Text = counted(c.policies, "row") + ", with a term."
	case c.forLife == c.policies:
		said.Text = counted(c.policies, "row") + ", with no term: for life."
	default:
		said.Text = fmt.Sprintf("%s: %d with a term, and %d for life.", counted(c.policies, "row"), c.policies-c.forLife, c.forLife)
	}
	switch states := statesOf(product); {
	case states != nil:
		said.Text += fmt.Sprintf(" Its states are %s, and it is issued as %s.", inWords(states, "and"), states[0])
		if countsTime(product) {
			said.Text += " It counts the time in a state, in whole months from each entry."
		}
	case lives(product) > 1:
		said.Text += fmt.Sprintf(" It is on %d independent lives, and goes on while anything can still be paid.", lives(product))
	default:
		said.Text += " It is on one life."
	}
	switch {
	case len(product.Decrements) == 0:
		said.Text += " It has no decrements, so nobody dies or leaves."
	case slices.ContainsFunc(product.Decrements, func(d compute.Decrement) bool { return d.Dependent }):
		said.Text += " A dependent rate is what leaves while the other causes act too."
	case len(product.Decrements) > lives(product):
		said.Text += " Each rate is what its cause would take alone."
	}
	if !slices.ContainsFunc(product.CashFlows, func(flow compute.CashFlow) bool { return isOwn(&flow, compute.Premium) }) {
		said.Text += " It collects no premiums."
	}
	return said
}

// statesOf lists a product's named states, that at issue first.
func statesOf(product *compute.Product) (states []string) {
	for _, d := range product.Decrements {
		for _, state := range []string{d.From, d.To} {
			if state != "" && !slices.ContainsFunc(states, func(known string) bool { return parse.Fold(known) == parse.Fold(state) }) {
				states = append(states, state)
			}
		}
	}
	return states
}

var inBraces = regexp.MustCompile(`\{[^}]*\}`)

// statement words a row in each of the examples, and joins the wordings.
func (p *productForm) statement(row *productRow, counts *census, examples []*compute.Product, word func(wording) []string) report.Statement {
	said := report.Statement{Place: row.entries[productColumn].at.String()}
	var wordings [][]string
	for _, product := range examples {
		wordings = append(wordings, word(wording{row.entries, product, counts, hasExactAges(p.bases[0].outline)}))
	}
	if said.Text = either(wordings); p.census.examples == nil && row.isUnsure(shapingFields...) {
		said.Text = "There is no policy to settle what it does."
	}
	for _, field := range shapingFields {
		if e := row.entries[field]; row.isUnsure(field) && !strings.Contains(said.Text, e.typed()) {
			said.Text += " " + field + " comes from " + inWords(inBraces.FindAllString(e.typed(), -1), "and") + "."
		}
	}
	return said
}

// either joins wordings that have the same clauses, and gives each clause in all its forms.
func either(wordings [][]string) string {
	const mostForms = 6
	var text strings.Builder
	for i := range wordings[0] {
		var forms []string
		for _, clauses := range wordings {
			forms = append(forms, clauses[i])
		}
		slices.Sort(forms)
		if forms = slices.Compact(forms); len(forms) > mostForms {
			forms = append(forms[:mostForms], "otherwise")
		}
		isOptional := len(forms) > 1 && forms[0] == ""
		if isOptional {
			forms = forms[1:]
		}
		for f := 1; f < len(forms); f++ {
			forms[f] = strings.TrimLeft(forms[f], " ,")
		}
		if clause := inWords(forms, "or"); isOptional {
			text.WriteString(" (for some policies " + strings.TrimLeft(clause, " ,") + ")")
		} else {
			text.WriteString(clause)
		}
	}
	return text.String()
}

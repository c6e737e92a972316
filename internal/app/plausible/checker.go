// Package plausible warns of data that can be valued but is probably wrong: a
// figure far from the rest of its product, a product that does not add up as a
// whole, or a control total that has jumped.
package plausible

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute"
)

// maxMeasures bounds memory, at under 2 kB a measure. Products first met after
// that many are not checked.
const maxMeasures = 20_000

// Checker watches valued rows go by, and keeps only a histogram and the few
// most extreme rows of each figure of each product.
type Checker struct {
	amountNames []string
	products    map[string]*product
	measures    []*measure
}

// NewChecker takes the names of the columns behind [compute.Policy.Amounts].
func NewChecker(amountNames []string) *Checker {
	return &Checker{amountNames: amountNames, products: map[string]*product{}}
}

// product has the measures of one product. rate is the premium over
// Amounts[insured], the first amount that a benefit uses.
type product struct {
	ages          []*measure
	amounts       []*measure
	amountIndex   []int
	premium, rate *measure
	insured       int
}

// Observe takes note of a batch's valued rows. Call it for each batch in order,
// from one goroutine.
func (c *Checker) Observe(rows []compute.Row) {
	for i := range rows {
		row := &rows[i]
		if row.Policy.Product == nil || len(row.Results) == 0 || row.Results[0].Status != compute.Valued {
			continue
		}
		p := c.products[row.Policy.Product.Name]
		if p == nil {
			if len(c.measures) >= maxMeasures {
				continue
			}
			p = c.addProduct(&row.Policy)
		}
		p.observe(row)
	}
}

func (p *product) observe(row *compute.Row) {
	policy := &row.Policy
	for life := range min(len(p.ages), len(policy.Lives)) {
		p.ages[life].add(issueAge(row, life), row)
	}
	for i, index := range p.amountIndex {
		if index < len(policy.Amounts) {
			p.amounts[i].add(policy.Amounts[index], row)
		}
	}
	// A premium of 0 is a paid-up policy.
	if policy.Premium == nil || *policy.Premium == 0 {
		return
	}
	p.premium.add(*policy.Premium, row)
	if p.rate != nil && p.insured < len(policy.Amounts) && policy.Amounts[p.insured] > 0 {
		p.rate.add(1000**policy.Premium/policy.Amounts[p.insured], row)
	}
}

func issueAge(row *compute.Row, life int) float64 {
	const secondsPerYear = 365.25 * 86400
	switch person := row.Policy.Lives[life]; {
	case life == 0:
		return float64(row.Results[0].IssueAge)
	case person.Born.IsZero():
		return float64(person.IssueAge)
	default:
		return math.Floor(float64(row.Policy.Issued.Unix()-person.Born.Unix()) / secondsPerYear)
	}
}

func (c *Checker) addProduct(policy *compute.Policy) *product {
	p, name := &product{}, policy.Product.Name
	add := func(m measure) *measure {
		m.product = name
		c.measures = append(c.measures, &m)
		return &m
	}
	for life, person := range policy.Lives {
		m := measure{scale: years, field: "Issue age", label: "the issue age", life: life}
		if !person.Born.IsZero() {
			m.field = "Birth date"
		}
		if life > 0 {
			m.label += fmt.Sprintf(" of life %d", life+1)
		}
		p.ages = append(p.ages, add(m))
	}
	var insured, amounts []int
	own := withoutTreaties(policy.Product)
	for _, flow := range own.CashFlows {
		if amounts = append(amounts, flow.Amount.PolicyAmounts...); flow.Kind == compute.Benefit {
			insured = append(insured, flow.Amount.PolicyAmounts...)
		}
	}
	for _, part := range parts(own) {
		if part.Op == compute.OpAmount && part.Index < len(c.amountNames) { // those with no name are not money
			amounts = append(amounts, part.Index)
		}
	}
	for _, index := range amounts {
		if !slices.Contains(p.amountIndex, index) {
			column := c.amountNames[index]
			p.amountIndex, p.amounts = append(p.amountIndex, index), append(p.amounts, add(measure{field: column, label: column}))
		}
	}
	p.premium = add(measure{field: "Premium", label: "the premium"})
	if len(insured) > 0 {
		p.insured = insured[0]
		p.amounts[slices.Index(p.amountIndex, p.insured)].isCover = true
		p.rate = add(measure{field: "Premium", label: "the premium per 1,000 of " + c.amountNames[p.insured]})
	}
	c.products[strings.Clone(name)] = p
	return p
}

// Doubts returns the rows that deserve a look, in order of Ref. Each has only
// its Ref, policy id and product, and one warning in its one result, which is
// what the reader needs to report it at its cell.
func (c *Checker) Doubts() []compute.Row {
	var rows []compute.Row
	for _, m := range c.measures {
		rows = append(rows, m.doubts()...)
	}
	// A wrong amount makes the premium rate wrong too: say only the first.
	slices.SortStableFunc(rows, func(a, b compute.Row) int { return cmp.Compare(a.Ref, b.Ref) })
	return slices.CompactFunc(rows, func(a, b compute.Row) bool { return a.Ref == b.Ref })
}

package reader

import (
	"fmt"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables"
	"xlval/reader/internal/phrase"
)

// factorChoice is what the Factors settings ask for.
type factorChoice struct {
	at       place
	all      bool
	products []*productForm
	tables   []*compute.Table
	timing   compute.Timing
	interest float64
}

func readFactors(s *basisSheet, m *model) factorChoice {
	choice := factorChoice{at: s.bases[0].cells[factorsOf].at, timing: runSetting(s, m, factorsTiming, asPhrase(phrase.Timing))}
	names := runSetting(s, m, factorsOf, asList)
	if len(names) == 0 || isOnly(names, "none", "no") {
		return choice
	}
	choice.interest = factorsRate(s, m, choice.at)
	if choice.all = isOnly(names, "all"); choice.all {
		return choice
	}
	for _, name := range names {
		product, isProduct := m.productsByKey[parse.Fold(name)]
		if isProduct {
			choice.products = append(choice.products, product)
		} else if table, declared := m.tables.Use(name, tables.AsDecrement); !declared {
			m.log.fatal(choice.at, "Factors names %s, which is not a table or a product%s",
				quote(name), hint(name, slices.Concat(m.tables.Names(), m.productNames()), "correct it"))
		} else if table != nil {
			choice.tables = append(choice.tables, table)
		}
	}
	return choice
}

// factorsRate is Factors interest, or else the main basis's if that is one rate for all.
func factorsRate(s *basisSheet, m *model, at place) float64 {
	if _, given := s.bases[0].cells[factorsInterest]; given {
		return runSetting(s, m, factorsInterest, func(v value) (float64, error) {
			rate, err := v.number()
			if err == nil {
				err = checkRate(rate)
			}
			return rate, err
		})
	}
	main := m.bases[0]
	if main.entry(interest).isOpen() || main.entry(interestShift).isOpen() || main.outline.Interest.Axis != compute.Constant {
		m.log.fatal(at, "Factors need one rate of interest, and Interest is not one; add the setting Factors interest")
		return 0
	}
	return main.outline.Interest.Values[0] + main.outline.InterestShift
}

// Factors computes what the Factors setting asks for, once [Book.Batches] has
// ended. A request that cannot be met becomes a warning.
func (b *Book) Factors() []*compute.Factors {
	var computed []*compute.Factors
	for _, request := range b.factorRequests() {
		factors, err := request.Compute()
		if err != nil {
			b.log.warn(report.NoFactors, b.factors.at, "there are no factors for %s: %v", request.Title, err)
			continue
		}
		computed = append(computed, factors)
	}
	return computed
}

func (b *Book) factorRequests() []compute.FactorRequest {
	choice := b.factors
	if choice.all {
		choice.products, choice.tables = b.model.products, b.model.tablesByAge()
	}
	var requests []compute.FactorRequest
	for _, table := range choice.tables {
		if onTimeInState.table(table) {
			b.log.warn(report.NoFactors, choice.at, "there are no factors for %s: it goes by the time in a state, which a life table has not; take it out of Factors", table.Name)
			continue
		}
		requests = append(requests, compute.FactorRequest{
			Title: table.Name, IssueAge: -1, CalendarYear: b.valuationYear(),
			Decrements: []compute.Decrement{{Cause: table.Name, Table: table, Timing: choice.timing}},
		})
	}
	for _, product := range choice.products {
		productRequests, obstacle := product.factorRequests(b.valuationYear())
		if obstacle != "" && !choice.all {
			b.log.warn(report.NoFactors, choice.at, "there are no factors for %s: %s", product.name, obstacle)
		}
		requests = append(requests, productRequests...)
	}
	for i := range requests {
		requests[i].Interest = choice.interest
	}
	return requests
}

// valuationYear is 0 without a valuation date.
func (b *Book) valuationYear() int {
	if date := b.model.bases[0].outline.Date; !date.IsZero() {
		return date.Year()
	}
	return 0
}

// tablesByAge lists the sound tables by age that some decrement has used.
func (m *model) tablesByAge() []*compute.Table {
	var found []*compute.Table
	for _, name := range m.tables.Names() {
		if table, _ := m.tables.Lookup(name); m.decrementTables[table] && table.Axis == compute.ByAge {
			found = append(found, table)
		}
	}
	return found
}

// factorRequests gives a request for each life, as the product's first policy has it.
func (p *productForm) factorRequests(valuationYear int) (requests []compute.FactorRequest, obstacle string) {
	product := p.outline
	if p.first != nil {
		product = p.first.Policy.Product
	}
	switch {
	case len(product.Decrements) == 0:
		return nil, "it has no decrements"
	case slices.ContainsFunc(product.Decrements, func(d compute.Decrement) bool { return d.From != "" }):
		return nil, "it has several states; name one of its tables instead"
	case p.first == nil && slices.ContainsFunc(product.Decrements, hasFormula) && !p.uses.isEmpty(),
		p.first == nil && slices.ContainsFunc(p.decrements, func(row *productRow) bool { return row.column >= 0 }):
		return nil, "its decrements depend on a policy, and it has none"
	}
	for life := range lives(product) {
		request := compute.FactorRequest{Title: p.name, Decrements: causesOfLife(product, life+1), IssueAge: -1, CalendarYear: valuationYear}
		if lives(product) > 1 {
			request.Title = fmt.Sprintf("%s, life %d", p.name, life+1)
		}
		spelling := spelling{product: product, known: map[*compute.Formula]*compute.Formula{}}
		if p.first != nil {
			startAtIssue(&request, p.first, life)
			spelling.first = p.first
		}
		for i := range request.Decrements {
			spelling.spellOut(&request.Decrements[i])
		}
		requests = append(requests, request)
	}
	return requests, ""
}

func causesOfLife(product *compute.Product, life int) []compute.Decrement {
	var causes []compute.Decrement
	for _, d := range product.Decrements {
		if max(d.Life, 1) == life && d.Life != compute.AllLives || d.Life == compute.AllLives && lives(product) == 1 {
			d.Life = 0
			causes = append(causes, d)
		}
	}
	return causes
}

func startAtIssue(request *compute.FactorRequest, row *compute.Row, index int) {
	policy := row.Policy
	request.Title += ", as for policy " + policy.ID
	request.IssueAge = ageAtIssue(row, index)
	if born := policy.Lives[index].Born; hasExactAges(row.Bases[0]) && !born.IsZero() {
		request.CalendarYear = born.Year() + request.IssueAge
	} else if !policy.Issued.IsZero() {
		request.CalendarYear = policy.Issued.Year()
	} else if date := row.Bases[0].Date; !date.IsZero() {
		request.CalendarYear = date.AddDate(0, 0, -int(policy.Duration*daysInYear)).Year()
	}
}

func ageAtIssue(row *compute.Row, index int) int {
	life := row.Policy.Lives[index]
	switch basis := row.Bases[0].AgeBasis; {
	case !life.Born.IsZero():
		return basis.Age(life.Born, row.Policy.Issued)
	case life.Fraction > 0: // which is rounded as from dates
		return basis.Age(life.Born, life.Born.AddDate(life.IssueAge, int(monthsInYear*life.Fraction), 0))
	}
	return life.IssueAge
}

package recipe

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// lists are the sheets that code makes.
var lists = map[string]func() [][]string{
	"office":             func() [][]string { return policyRows(inForce()) },
	"december":           func() [][]string { return policyRows(december().policies) },
	"december movements": func() [][]string { return december().movements },
}

// november is the date at which the made-up office is drawn.
var november = time.Date(2025, time.November, 30, 0, 0, 0, 0, time.UTC)

// policy is a row of the office's policy list. Zero stands for a blank cell.
type policy struct {
	id, product, frequency string
	life, partner          person
	issued                 time.Time
	term                   int
	assured, income        float64
	premium, rating        float64
}

type person struct {
	sex  string
	born time.Time
}

// plan is how one product was sold.
type plan struct {
	product string
	// share is the product's part of the book, in per cent.
	share            int
	youngest, oldest int
	terms            []int
	// size is the median sum assured or yearly income, and step its rounding.
	size, step float64
}

var plans = []plan{
	{"Term", 45, 24, 55, []int{10, 15, 20, 25, 30}, 180_000, 5000},
	{"Whole life", 15, 30, 65, []int{0}, 40_000, 1000},
	{"Endowment", 22, 24, 50, []int{10, 15, 20, 25}, 45_000, 1000},
	{"Annuity", 12, 60, 72, []int{0}, 3600, 60},
	{"Pension", 6, 60, 68, []int{0}, 5400, 60},
}

// inForce draws the 1,000 policies that are in force in November, in order of issue.
func inForce() []policy {
	random := rand.New(rand.NewPCG(2025, 1))
	var policies []policy
	for len(policies) < 1000 {
		// Older policies are fewer, as the office grew and as they left.
		days := int(20 * 365 * random.Float64() * (0.4 + 0.6*random.Float64()))
		if p := sell(random, november.AddDate(0, 0, -1-days)); !p.endsBy(november) {
			policies = append(policies, p)
		}
	}
	slices.SortStableFunc(policies, func(a, b policy) int { return a.issued.Compare(b.issued) })
	for i := range policies {
		policies[i].id = policyID(i)
	}
	return policies
}

func policyID(index int) string { return fmt.Sprintf("P%04d", index+1) }

func (p policy) endsBy(date time.Time) bool {
	return p.term > 0 && !p.issued.AddDate(p.term, 0, 0).After(date)
}

func drawPlan(random *rand.Rand) plan {
	point := random.IntN(100)
	for _, plan := range plans[1:] {
		if point -= plan.share; point < 0 {
			return plan
		}
	}
	return plans[0]
}

// sell draws a policy issued on a date.
func sell(random *rand.Rand, issued time.Time) policy {
	plan := drawPlan(random)
	age := plan.youngest + random.IntN(plan.oldest-plan.youngest+1)
	bornAged := func(age int) time.Time { return issued.AddDate(-age, 0, -1-random.IntN(360)) }
	sexes, sex := []string{"M", "F"}, random.IntN(2)
	p := policy{product: plan.product, issued: issued, term: plan.terms[random.IntN(len(plan.terms))],
		life:      person{sexes[sex], bornAged(age)},
		frequency: []string{"monthly", "monthly", "monthly", "quarterly", "yearly"}[random.IntN(5)]}
	size := plan.step * math.Round(plan.size*math.Exp(0.55*random.NormFloat64())/plan.step)
	switch plan.product {
	case "Pension":
		p.partner = person{sexes[1-sex], bornAged(age - 4 + 4*sex + random.IntN(5))}
		p.income = size
	case "Annuity":
		p.income = size
	default:
		if random.IntN(12) == 0 {
			p.rating = []float64{1.5, 2}[random.IntN(2)]
		}
		p.assured = size
		p.premium = p.price(age)
	}
	return p
}

// price is the office's made-up tariff: a yearly net premium at 3.5% on one
// table for both sexes, with a loading and a fee. It is kept apart from the
// engine, so that no change there makes the samples stale.
func (p policy) price(age int) float64 {
	const discount = 1 / 1.035
	years := cmp.Or(p.term, 110-age)
	insurance, annuity, survivor := 0.0, 0.0, 1.0
	for year := range years {
		force := max(p.rating, 1) * (0.0003 + 0.000012*math.Pow(1.107, float64(age+year)+0.5))
		annuity += survivor
		insurance -= survivor * discount * math.Expm1(-force)
		survivor *= discount * math.Exp(-force)
	}
	if p.product == "Endowment" {
		insurance += survivor
	}
	return 12 * math.Round(10*(1.08*p.assured*insurance/annuity+75)/12) / 10
}

func policyRows(policies []policy) [][]string {
	rows := [][]string{{"Policy", "Product", "Sex", "Birth date", "Issue date", "Term", "Sum assured", "Income",
		"Premium", "Frequency", "Rating", "Sex 2", "Birth date 2"}}
	for _, p := range policies {
		rows = append(rows, []string{p.id, p.product, p.life.sex, dateText(p.life.born), dateText(p.issued),
			numberText(float64(p.term)), numberText(p.assured), numberText(p.income), numberText(p.premium),
			p.frequency, numberText(p.rating), p.partner.sex, dateText(p.partner.born)})
	}
	return rows
}

func dateText(date time.Time) string {
	if date.IsZero() {
		return ""
	}
	return date.Format(time.DateOnly)
}

func numberText(number float64) string {
	if number == 0 {
		return ""
	}
	return strconv.FormatFloat(math.Round(100*number)/100, 'f', -1, 64)
}

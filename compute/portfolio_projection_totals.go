package compute

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// byPeriod is a figure for each period, and 0 after the last that was added to.
type byPeriod []float64

func (s *byPeriod) add(period int, x float64) {
	if period >= len(*s) {
		*s = append(*s, make(byPeriod, period+1-len(*s))...)
	}
	(*s)[period] += x
}

// addAll adds factor times each of another's figures.
func (s *byPeriod) addAll(factor float64, other byPeriod) {
	if len(other) > 0 {
		s.add(len(other)-1, 0)
		floats.AddScaled((*s)[:len(other)], factor, other)
	}
}

func (s *byPeriod) merge(other byPeriod) { s.addAll(1, other) }

func (s byPeriod) at(period int) float64 {
	if period < len(s) {
		return s[period]
	}
	return 0
}

// projectionSum is a projection in the making.
type projectionSum struct {
	causes           []string
	items            []Item
	exits, amounts   []byPeriod // by cause and by item
	inForce, reserve float64
	// left counts the exits that end a policy.
	entered, matured, left, pv, reserves byPeriod
	// ceded is that of the treaties, or nil.
	ceded *projectionSum
}

// projections holds a projectionSum for each group, in the order in which they came.
type projections struct {
	groups []string
	sums   map[string]*projectionSum
}

func (p *projections) of(group string) *projectionSum {
	if p.sums == nil {
		p.sums = map[string]*projectionSum{}
	}
	if p.sums[group] == nil {
		p.groups, p.sums[group] = append(p.groups, group), &projectionSum{}
	}
	return p.sums[group]
}

func (p *projectionSum) cause(name string) int {
	i := enlist(&p.causes, name)
	if i == len(p.exits) {
		p.exits = append(p.exits, nil)
	}
	return i
}

// item returns the place of the item with another's name, kind and treaty.
func (p *projectionSum) item(like Item) int {
	i := slices.IndexFunc(p.items, func(item Item) bool {
		return item.Kind == like.Kind && item.Name == like.Name && item.Treaty == like.Treaty
	})
	if like.PV = 0; i < 0 {
		i, p.items, p.amounts = len(p.items), append(p.items, like), append(p.amounts, nil)
	}
	return i
}

func (p *projectionSum) cededSum() *projectionSum {
	if p.ceded == nil {
		p.ceded = &projectionSum{}
	}
	return p.ceded
}

func (p *projectionSum) merge(other *projectionSum) {
	for i, name := range other.causes {
		at := p.cause(name)
		p.exits[at].merge(other.exits[i])
	}
	for i, item := range other.items {
		at := p.item(item)
		p.items[at].PV += item.PV
		p.amounts[at].merge(other.amounts[i])
	}
	p.inForce, p.reserve = p.inForce+other.inForce, p.reserve+other.reserve
	p.entered.merge(other.entered)
	p.matured.merge(other.matured)
	p.left.merge(other.left)
	p.pv.merge(other.pv)
	if p.reserves.merge(other.reserves); other.ceded != nil {
		p.cededSum().merge(other.ceded)
	}
}

// alignedWith returns the sum with the causes and items of a whole that it is part of.
func (p *projectionSum) alignedWith(whole *projectionSum) *projectionSum {
	aligned := &projectionSum{}
	for _, cause := range whole.causes {
		aligned.cause(cause)
	}
	for _, item := range whole.items {
		aligned.item(item)
	}
	if whole.ceded != nil {
		aligned.ceded = new(projectionSum).alignedWith(whole.ceded)
	}
	aligned.merge(p)
	return aligned
}

func (p *projectionSum) projection(perYear int) *Projection {
	order := make([]int, len(p.items))
	for i := range order {
		order[i] = i
	}
	// Premiums come first, as in a revenue account.
	slices.SortStableFunc(order, func(a, b int) int { return int((p.items[a].Kind+1)%3 - (p.items[b].Kind+1)%3) })
	result := &Projection{PerYear: perYear, Causes: p.causes, InForce: p.inForce, Reserve: p.reserve}
	if p.ceded != nil {
		result.Ceded = p.ceded.projection(perYear)
	}
	for _, i := range order {
		result.Items = append(result.Items, p.items[i])
	}
	result.Periods = make([]Period, max(len(p.pv), len(p.left), len(p.matured), len(p.entered)))
	// Counting back from the end, when nobody is left, keeps small numbers exact.
	inForce := 0.0
	for n := len(result.Periods) - 1; n >= 0; n-- {
		period := Period{Entered: p.entered.at(n), Matured: p.matured.at(n), PV: p.pv.at(n), InForce: inForce, Reserve: p.reserves.at(n)}
		for _, exits := range p.exits {
			period.Exits = append(period.Exits, exits.at(n))
		}
		for _, i := range order {
			period.Amounts = append(period.Amounts, p.amounts[i].at(n))
		}
		result.Periods[n], inForce = period, max(0, inForce+p.left.at(n)+period.Matured-period.Entered)
	}
	return result
}

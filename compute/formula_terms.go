package compute

import (
	"slices"
)

// term is one part of an amount, which is a sum of them:
//
//	weight · [premium or reserve] · t^power · yearly · stepwise · smooth
//
// The weight holds the policy's figures that do not change with time. The rest is
// the shape, which the recursion values for a weight of 1. So policies share that
// work unless a figure is caught inside the shape, as the price is in
// MAX(0, {Price} - paid(Pension)). A nil node is 1.
type term struct {
	weight *node
	// premium and reserve are those factors' nodes, and previous that of the
	// rolled formula whose terms are being found.
	premium, reserve, previous *node
	power                      int
	// parts holds the shape's factors by pace; what never changes is among the yearly.
	parts [smooth + 1]*node
}

// maxTerms bounds what a formula is multiplied out to, since each term can add a column to the recursion.
const maxTerms = 12

func shapeTerm(n *node) (t term) {
	t.parts[max(n.pace, yearly)] = n
	return t
}

// factors returns the product of the shape's parts, without the power of t.
func (t term) factors() *node {
	return times(times(t.parts[yearly], t.parts[stepwise]), t.parts[smooth])
}

func (t term) shape() *node {
	n := t.factors()
	if t.power > 0 {
		n = times(n, apply(OpPower, exactTime, number(float64(t.power))))
	}
	return orOne(n)
}

func (t term) times(u term) term {
	// A term has one factor that the loss is linear in. A further premium is a
	// figure like any other, and a further previous value is part of the shape.
	if t.reserve != nil || t.premium != nil && u.reserve == nil {
		t, u = u, t
	}
	if t.premium != nil && (u.premium != nil || u.reserve != nil) {
		t.weight, t.premium = times(t.weight, t.premium), nil
	}
	if t.previous != nil && u.previous != nil {
		previous := t.previous
		t.previous = nil
		t = t.times(shapeTerm(previous))
	}
	return t.join(u)
}

func (t term) join(u term) term {
	t.weight, t.power = times(t.weight, u.weight), t.power+u.power
	t.premium, t.reserve, t.previous = times(t.premium, u.premium), times(t.reserve, u.reserve), times(t.previous, u.previous)
	for i, part := range u.parts {
		t.parts[i] = times(t.parts[i], part)
	}
	return t
}

// expand writes a node as a sum of terms.
func (x *compiler) expand(n *node) []term {
	if x.bySummand && n.uses&usesMoney != 0 && n.op != opSeries {
		if terms := x.distribute(n); terms != nil {
			return terms
		}
	}
	switch {
	case n.op == OpMultiply:
		return x.multiplyOut(n)
	case n.op == OpTime:
		return []term{{power: 1}}
	case n.op == OpPower && n.args[0].op == OpTime && n.args[1].op == OpNumber && slices.Contains([]float64{1, 2, 3, 4, 5, 6, 7, 8}, n.args[1].number):
		return []term{{power: int(n.args[1].number)}}
	case n.op == OpPremium:
		return []term{{premium: n}}
	case n.op == OpReserve:
		return []term{{reserve: n}}
	case n.op == OpDivide && n.args[1].reads&ownReserve == 0 && n.personal():
		return x.divide(n)
	case n.reads == 0, n.pace == never && n.reads&anyPremium == 0:
		return x.undivided(n)
	}
	terms := x.distribute(n)
	// Terms are worth their columns only if they free the shapes of some figure.
	var caught reads
	for _, t := range terms {
		if caught |= t.shape().reads; t.weight != nil && n.pace == never {
			caught |= t.weight.reads
		}
	}
	if terms == nil || n.reads&ownReserve == 0 && (caught == n.reads || len(terms) > maxTerms) {
		return x.undivided(n)
	}
	return terms
}

// undivided returns a node as one term: as its weight if it can be that.
func (x *compiler) undivided(n *node) []term {
	switch {
	case n.reads&ownReserve != 0:
		x.refuse(n.from, "the reserve may only be multiplied and added to, since it depends on the very payment; for a maximum or a test, "+
			"write reserve(Basis) with a basis on which this payment does not count, since on a basis itself that is the same reserve")
		return []term{{}}
	case n.pace == never && n.reads != 0 && !x.whole:
		return []term{{weight: n}}
	}
	return []term{shapeTerm(n)}
}

func (x *compiler) multiplyOut(n *node) (terms []term) {
	a, b := n.args[0], n.args[1]
	if a.reads&b.reads&ownReserve != 0 {
		return x.undivided(n)
	}
	left, right := x.expand(a), x.expand(b)
	if len(left)*len(right) > maxTerms && len(left) > 1 && len(right) > 1 {
		if a.reads&ownReserve == 0 {
			left = x.undivided(a)
		} else {
			right = x.undivided(b)
		}
	}
	for _, t := range left {
		for _, u := range right {
			terms = append(terms, t.times(u))
		}
	}
	return terms
}

func (x *compiler) divide(n *node) []term {
	terms, by := x.expand(n.args[0]), n.args[1]
	for i := range terms {
		part := &terms[i].parts[max(by.pace, yearly)]
		if x.undivided(by)[0].weight != nil {
			part = &terms[i].weight
		}
		*part = apply(OpDivide, orOne(*part), by)
		(*part).source, (*part).from = n.source, n.from
	}
	return terms
}

// distribute returns the terms of a sum, a choice or a series, or nil for another node.
func (x *compiler) distribute(n *node) []term {
	negated := func(n *node) []term { return x.expand(times(number(-1), n)) }
	switch n.op {
	case OpAdd:
		return append(x.expand(n.args[0]), x.expand(n.args[1])...)
	case OpSubtract:
		return append(x.expand(n.args[0]), negated(n.args[1])...)
	case OpNegate:
		return negated(n.args[0])
	case OpIf:
		return x.choose(n)
	case opSeries:
		return x.seriesTerms(n)
	default:
		return nil
	}
}

// choose gives each term of a branch the value 0 where the other is taken.
func (x *compiler) choose(n *node) (terms []term) {
	test := n.args[0]
	if test.reads&ownReserve != 0 {
		return nil
	}
	if test.pace == never && test.reads != 0 {
		test = apply(OpAnd, test)
		test.reads, test.uses = test.reads&anyPremium, test.uses|usesChoice
	}
	for i, branch := range n.args[1:] {
		if branch.op == OpNumber && branch.number == 0 {
			continue
		}
		for _, t := range x.expand(branch) {
			args := []*node{test, number(0), number(0)}
			args[1+i] = orOne(t.factors())
			t.parts = shapeTerm(apply(OpIf, args...)).parts
			terms = append(terms, t)
		}
	}
	return terms
}

// seriesTerms returns the terms of a series that is linear in the policy's figures.
// Each has a series of its own for its shape.
func (x *compiler) seriesTerms(n *node) (terms []term) {
	if n.series == x.rolling {
		return []term{{previous: n}}
	}
	parts, known := x.terms[n.series]
	if !known {
		if x.terms == nil {
			x.terms = map[*series][]term{}
		}
		outer := x.rolling
		x.terms[n.series], x.rolling = nil, n.series // one that leads back here takes it undivided
		parts = x.split(n.series)
		x.terms[n.series], x.rolling = parts, outer
	}
	for _, t := range parts {
		t.parts = shapeTerm(t.parts[yearly].series.read(n.index, n)).parts
		terms = append(terms, t)
	}
	return terms
}

// split returns a series' terms, with a node that reads each one's series as its yearly part.
// A rolled formula R = a·previous(R) + Σ w[k] s[k] is Σ w[k] R[k], where
//
//	R[k] = a·previous(R[k]) + s[k]
func (x *compiler) split(s *series) (terms []term) {
	add := func(t term, part *series) {
		t.power, t.parts = 0, [smooth + 1]*node{yearly: part.read(0, s.body)}
		terms = append(terms, t)
	}
	body := x.expand(s.body)
	if s.row != nil {
		for _, t := range body {
			add(t, accumulate(s.row, t.shape()))
		}
		return terms
	}
	carry := number(0)
	for _, t := range body {
		if t.previous != nil {
			carry = apply(OpAdd, carry, times(times(t.weight, t.premium), t.shape()))
		}
	}
	roll := func(t term, opening, added *node) {
		part := *s
		part.traits = carried(traits{pace: s.pace, every: s.every}, carry, opening, added, s.first)
		part.opening, part.body = opening, apply(OpAdd, times(carry, part.read(1, s.body)), added)
		add(t, &part)
	}
	for _, t := range body {
		if t.previous == nil {
			roll(t, number(0), t.shape())
		}
	}
	if s.opening.op != OpNumber || s.opening.number != 0 {
		for _, t := range x.expand(s.opening) {
			roll(t, t.shape(), number(0))
		}
	}
	return terms
}

package reconcile

import (
	"math"
	"slices"
)

// evidence is what a change did to the policies whose figures it moved.
type evidence struct {
	// moved counts them. Some it made match their figure, some that matched it spoiled, and some miss it still.
	moved, matched, spoiled, missed int
	// Of those that it made 0, some are 0 on their side too, and some keep there the sign that they had.
	atZero, notZero int
	// explained, broken and differing count the same by the tolerance.
	explained, broken, differing int
	// gain is the fall in surprise.
	gain float64
	// These are sums without signs: of the differences before and after, of their figures,
	// and of the differences that the best factor and constant would have left.
	before, after, size, byFactor float64
}

func (t *trials) weigh(from, to figures) (e evidence) {
	count := func(was, is bool, gained, lost, neither *int) {
		switch {
		case is && !was:
			*gained++
		case was && !is:
			*lost++
		case !is:
			*neither++
		}
	}
	var moved []*policy
	var differences, shown []float64
	for i, p := range t.policies {
		was, is := from.shown(i), to.shown(i)
		if math.Abs(is-was) <= p.grain/100 || math.IsNaN(is) && math.IsNaN(was) {
			continue
		}
		count(p.matches(was), p.matches(is), &e.matched, &e.spoiled, &e.missed)
		count(p.agrees(was), p.agrees(is), &e.explained, &e.broken, &e.differing)
		if p.theirs == 0 && p.matches(is) && !p.matches(was) {
			e.atZero++
		} else if is == 0 && p.theirs*was > 0 {
			e.notZero++
		}
		e.gain += p.surprise(p.theirs-was) - p.surprise(p.theirs-is)
		e.before, e.after, e.size = e.before+math.Abs(p.theirs-orZero(was)), e.after+math.Abs(p.theirs-orZero(is)), e.size+math.Abs(p.theirs)
		moved, differences, shown = append(moved, p), append(differences, p.theirs-orZero(was)), append(shown, orZero(was))
	}
	e.moved = len(moved)
	solve(moved, differences, [][]float64{shown, slices.Repeat([]float64{1}, e.moved)})
	for _, difference := range differences {
		e.byFactor += math.Abs(difference)
	}
	return e
}

// beyondChance is how much more than its cost a change must gain. The odds are then 20 to 1
// for it, and with byAccident, which is shared among the policies that it explains, 3,000 to 1.
const (
	beyondChance = 3
	byAccident   = 5
)

// isRuledOut says that their figures deny a change, as their negative ones deny a floor at zero.
func (e evidence) isRuledOut() bool { return e.notZero > 1 && 10*e.notZero > e.moved }

// telling counts the matches that are evidence. Many figures round to 0, so a match on that
// is none unless the change matches most of the figures that it moves.
func (e evidence) telling() int {
	if e.matched >= 2*e.missed {
		return e.matched
	}
	return e.matched - e.atZero
}

// isExact says that a change gives their figures: for a fair part of the policies that it
// moves and at the expense of hardly any, or within the tolerance for nearly all.
func (e evidence) isExact(cost float64) bool {
	return !e.isRuledOut() && e.gain > cost+beyondChance+byAccident/float64(max(1, e.matched, e.explained)) &&
		(e.matched > 0 && 3*e.telling() >= e.missed && e.matched >= 10*e.spoiled || e.explained > 0 && e.explained >= 20*(e.differing+e.broken))
}

// comesNearer says that a change divides the differences by some number, both in sum and
// for the typical policy, and that it comes near their figures and not just nearer.
func (e evidence) comesNearer(cost, by float64) bool {
	return !e.isRuledOut() && e.gain > cost+beyondChance && e.gain >= 0.5*math.Log(by)*float64(e.moved) && e.after*by <= e.before && 2*e.after <= e.size
}

// beatsMargin says that a change does better than a margin on every figure, which many can imitate.
func (e evidence) beatsMargin() bool { return e.after <= 0.75*e.byFactor }

// holds says that the evidence for some terms is enough to report them.
func (e evidence) holds(terms hypothesis, by float64) bool {
	const fewest = 5
	isPresentation := len(terms.presentation()) == len(terms)
	return e.isExact(terms.cost()) || e.moved >= fewest && e.comesNearer(terms.cost(), by) && (isPresentation || e.beatsMargin())
}

// With enough numbers any smooth difference can be fitted. So where they are not exact,
// one cause must halve the differences, and each of several must quarter them.
const (
	aloneBy    = 2
	togetherBy = 4
)

// justify drops the terms of a hypothesis that the sample does not bear out, the weakest first.
func (s *search) justify(h hypothesis) hypothesis {
	for {
		by := float64(aloneBy)
		if len(h)-len(h.presentation()) > 1 {
			by = togetherBy
		}
		var failing []hypothesis
		for i, t := range h {
			without := s.settle(h.without(i))
			if !s.weigh(s.value(without), s.value(h)).holds(hypothesis{t}, by) || s.agree(without) {
				failing = append(failing, without)
			}
		}
		if failing == nil {
			return h
		}
		h = s.bestOf(failing, 1, func(h hypothesis) (hypothesis, float64) { return h, s.score(h) })[0]
	}
}

// conclude returns the best hypothesis that the sample bears out, of those that the search met.
func (s *search) conclude(found hypothesis) hypothesis {
	best := s.justify(found)
	for _, h := range slices.Backward(s.finalists) {
		if !s.agree(best) && s.score(h) < s.score(best) && h.key() != found.key() {
			if h = s.justify(h); s.score(h) < s.score(best) {
				best = h
			}
		}
	}
	return best
}

// roughParts returns the causes in a hypothesis that are not exact.
func (t *trials) roughParts(h hypothesis) (rough []*candidate) {
	for i := range h {
		if !t.weigh(t.value(h.without(i)), t.value(h)).isExact(0) {
			rough = append(rough, h[i].candidate)
		}
	}
	return rough
}

// nearest returns the few single causes that take most off the sum of the differences. Where
// nothing is exact, that sum is what matters, and a sample measures it too roughly to choose.
func (s *search) nearest(shown hypothesis) []hypothesis {
	const most, promising = 2, 0.75
	var singles []hypothesis
	for _, c := range s.all {
		if c.isValued() && c.number == nil {
			singles = append(singles, shown.with(term{candidate: c}))
		}
	}
	singles = s.bestOf(singles, most, func(h hypothesis) (hypothesis, float64) { return h, s.left(h) / s.left(shown) })
	return slices.DeleteFunc(singles, func(h hypothesis) bool { return s.left(h) > promising*s.left(shown) })
}

// lastResort returns the best of some last resorts that are exact, or nil.
func (s *search) lastResort(resorts []*candidate) (best hypothesis) {
	tried := make([]hypothesis, len(resorts))
	s.inParallel(len(resorts), func(i int) {
		alone := hypothesis{}.with(hypothesis{}.start(resorts[i]))
		if resorts[i].factor == nil {
			alone = s.present(alone)
		}
		tried[i] = s.polish(alone)
	})
	for _, h := range tried {
		if s.weigh(s.value(nil), s.value(h)).isExact(h.cost()) && (best == nil || s.score(h) < s.score(best)) {
			best = h
		}
	}
	return best
}

// rivals returns hypotheses that differ from one by a cause of another family, and that
// the sample cannot tell from it.
func (s *search) rivals(h hypothesis) (rivals []hypothesis) {
	agreeing := func(h hypothesis) (indices []int) {
		f := s.value(h)
		for i, p := range s.policies {
			if p.agrees(f.shown(i)) {
				indices = append(indices, i)
			}
		}
		return indices
	}
	wanted := agreeing(h)
	for i, t := range h {
		families := []string{t.family}
		for _, c := range slices.Concat(s.likes[t.candidate], s.where(func(c *candidate) bool { return c.slot == t.slot && c.set != nil })) {
			if c.number != nil || slices.Contains(families, c.family) || t.scope != nil && !c.mayHave(t.scope) {
				continue
			}
			if rival := h.replacing(i, term{c, 0, t.scope}); slices.Equal(agreeing(rival), wanted) {
				rivals, families = append(rivals, rival), append(families, c.family)
			}
		}
	}
	return rivals
}

// confirms says that a hypothesis gives their figures, or removes most of the whole difference.
// One cause with no number to fit cannot be bent to the figures, so on many policies a third will do.
func (t *trials) confirms(h hypothesis) bool {
	const many, plainBy = 100, 1.5
	shown, terms := h.presentation(), h.where(func(t term) bool { return t.isValued() })
	if len(terms) == 0 {
		shown, terms = nil, h
	}
	e, by := t.weigh(t.value(shown), t.value(h)), t.left(shown)/t.left(h)
	isPlain := len(terms) == 1 && terms[0].isValued() && terms[0].number == nil && e.moved >= many
	return e.isExact(terms.cost()) || e.holds(terms, aloneBy) && by >= aloneBy ||
		isPlain && !e.isRuledOut() && by >= plainBy && e.gain > terms.cost()+beyondChance && e.beatsMargin()
}

// left sums the differences that a hypothesis leaves outside the tolerance, without their signs.
func (t *trials) left(h hypothesis) (left float64) {
	f := t.value(h)
	for i, p := range t.policies {
		if !p.agrees(f.shown(i)) {
			left += math.Abs(p.theirs - orZero(f.shown(i)))
		}
	}
	return left
}

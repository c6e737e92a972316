package reconcile

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"xlval/internal/base/defect"
	"xlval/internal/base/each"
	"xlval/internal/base/whatif"
)

// search looks for the hypothesis with the lowest score on a sample.
type search struct {
	*trials
	// scopes are those that some of the sample is in, and members has the indices of each one's.
	scopes  []*scope
	members [][]int
	// finalists are the best hypotheses of each size that have been met.
	finalists []hypothesis
	// likes are the candidates that have been seen to do what a cheaper one does.
	likes map[*candidate][]*candidate
}

func newSearch(t *trials) *search {
	s := &search{trials: t, likes: map[*candidate][]*candidate{}}
	for _, in := range t.scopes {
		var members []int
		for i, p := range t.policies {
			if in.holds(p) {
				members = append(members, i)
			}
		}
		if (len(members) > 1 || len(members) == 1 && !in.isDouble()) && len(members) < len(t.policies) {
			s.scopes, s.members = append(s.scopes, in), append(s.members, members)
		}
	}
	return s
}

// inParallel calls a function with each index below n.
func (t *trials) inParallel(n int, work func(i int)) {
	var group errgroup.Group
	var next atomic.Int64
	for range min(n, cmp.Or(t.workers, runtime.GOMAXPROCS(0))) {
		group.Go(func() (err error) {
			defer defect.Catch(&err, func() string { return "the search" })
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				work(i)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		panic(err) // in the caller's goroutine, where it can be recovered
	}
}

// bestScope returns the scope whose members gain most from a candidate, after its own
// cost, if that is more than some least gain.
func (s *search) bestScope(c *candidate, least float64, gain func(in *scope, members []int) float64) (best *scope) {
	for i, in := range s.scopes {
		// Any figure is 0 in a large enough unit.
		if !c.mayHave(in) || c.factor != nil && !slices.ContainsFunc(s.members[i], func(n int) bool { return s.policies[n].theirs != 0 }) {
			continue
		}
		if net := gain(in, s.members[i]) - in.cost; net > least {
			best, least = in, net
		}
	}
	return best
}

// agree reports whether every policy is within tolerance under a hypothesis.
func (t *trials) agree(h hypothesis) bool {
	f := t.value(h)
	for i, p := range t.policies {
		if !p.agrees(f.shown(i)) {
			return false
		}
	}
	return true
}

const (
	mostRounds = 5
	mostTerms  = 6
)

// improve goes from one hypothesis to a better one until all policies agree, or no
// neighbour is much better.
func (s *search) improve(h hypothesis) hypothesis {
	h = s.present(s.polish(h))
	s.finalists = append(s.finalists, h)
	// Settings are the commonest causes and the fewest, so a clear one spares a round of the rest.
	const clearBy = 8
	next := s.advance(h, s.where(func(c *candidate) bool { return c.rows == nil || c.family == leftOut || c.family == scaledAmount }), 2, math.Log(clearBy))
	if e := s.weigh(s.value(h), s.value(next)); e.comesNearer(next.cost(), clearBy) && (!s.agree(next) || e.gain > 4*next.cost()) {
		h = next
	}
	h = s.climb(h)
	// One cause can imitate another so well that no step leads from the one to the other.
	for i := len(h) - 1; i >= 0 && !s.agree(h); i-- {
		if !h[i].isValued() {
			continue
		}
		if e := s.weigh(s.value(h.without(i)), s.value(h)); 4*e.missed < e.matched {
			continue
		}
		others := s.where(func(c *candidate) bool { return c.number == nil })
		if other := s.bestNeighbour(h.without(i), others, 2, 0); s.score(other) < s.score(h) {
			return s.climb(other)
		}
	}
	return h
}

// advance is bestNeighbour, with a short cut. Where only a few policies differ, as wrong data
// or a cause in one product leave them, it first asks what would help those alone.
func (s *search) advance(h hypothesis, candidates []*candidate, most int, promise float64) hypothesis {
	var differing []*policy
	f := s.value(h)
	for i, p := range s.policies {
		if !p.agrees(f.shown(i)) {
			differing = append(differing, p)
		}
	}
	if len(differing) == 0 {
		return h
	}
	if 3*len(differing) <= len(s.policies) {
		few := newSearch(s.ofFewer(differing))
		few.likes = s.likes
		next := few.bestNeighbour(h, candidates, most, promise)
		if s.err = cmp.Or(s.err, few.err); few.score(next) >= few.score(h)-1 {
			return h
		}
		// So few may not tell the cause from a costlier one, unless they match by a wide margin.
		if next = s.polish(next); s.agree(next) && s.score(h)-s.score(next) > next.cost() {
			return next
		}
	}
	return s.bestNeighbour(h, candidates, most, promise)
}

// climb takes the best neighbour, round after round.
func (s *search) climb(h hypothesis) hypothesis {
	for round := 0; round < mostRounds && s.err == nil; round++ {
		next := s.advance(h, s.all, mostSteps, 0)
		gain := s.weigh(s.value(h), s.value(next))
		if s.score(next) >= s.score(h)-1 {
			break
		}
		// What neither matches figures nor halves differences leads nowhere.
		if h = next; !gain.isExact(0) && !gain.comesNearer(0, 2) {
			break
		}
	}
	return h
}

// present settles the sign and the unit, which dwarf all else and take no valuation.
func (s *search) present(h hypothesis) hypothesis {
	best := h
	var try func(from hypothesis, candidates []*candidate)
	try = func(from hypothesis, candidates []*candidate) {
		for i, c := range candidates {
			if c.factor == nil {
				continue
			}
			with := from.with(term{candidate: c})
			if s.score(with) < s.score(best) && s.weigh(s.value(h), s.value(with)).comesNearer(c.cost, 2) {
				best = with
			}
			if len(with) > len(from) {
				try(with, candidates[i+1:])
			}
		}
	}
	try(h, s.all)
	return best
}

// bestNeighbour values each candidate once, and from their effects guesses which one, two or
// three would do. The best guesses are valued, if they promise some least gain for each policy
// that differs, and the best of those are fitted and rounded.
func (s *search) bestNeighbour(h hypothesis, candidates []*candidate, most int, promise float64) hypothesis {
	// So many guesses get a third step, and a step with a scope.
	const extended, scoped = 40, 16
	// A handful of policies rank the guesses badly, and cost little to value.
	valued, polished, isHandful := 8, 2, len(s.policies) > 2 && len(s.policies) < 10
	if isHandful {
		valued, polished = 24, 6
	}
	p, best := s.newProposer(h, candidates), h
	guesses := []guess{p.guess(nil)}
	toBeat := guesses[0].score
	for _, surprise := range p.surprises {
		toBeat -= min(surprise, promise) / 2
	}
	for steps := 1; steps <= most && len(guesses) > 0 && s.err == nil; steps++ {
		if steps == mostSteps {
			guesses = guesses[:min(len(guesses), extended)]
		}
		guesses = p.extend(guesses, scoped)
		var tried []hypothesis
		for _, g := range guesses[:min(len(guesses), valued)] {
			if next := p.hypothesis(g); (g.score < toBeat || isHandful) && len(next) <= mostTerms {
				tried = append(tried, next)
			}
		}
		if tried == nil {
			continue
		}
		toBeat = guesses[0].score
		tried = s.bestOf(tried, polished, func(h hypothesis) (hypothesis, float64) {
			h = s.fit(h, 1)
			return h, p.roughSum(s.differences(s.value(h))) + sum(each.Map(h, term.roughCost))
		})
		next := s.bestOf(tried, 1, func(h hypothesis) (hypothesis, float64) {
			h = s.polish(h)
			return h, s.score(h)
		})[0]
		next = s.regroup(next)
		if s.finalists = append(s.finalists, next); s.score(next) < s.score(best) {
			best = next
		}
		if s.agree(best) {
			break
		}
	}
	return best
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

// bestOf works on each hypothesis, and returns so many of those with the lowest scores.
func (s *search) bestOf(all []hypothesis, most int, work func(hypothesis) (hypothesis, float64)) []hypothesis {
	type scored struct {
		hypothesis
		score float64
	}
	results := make([]scored, len(all))
	s.inParallel(len(all), func(i int) { results[i].hypothesis, results[i].score = work(all[i]) })
	// Equal scores differ in their last digits, which must not decide.
	slices.SortStableFunc(results, func(a, b scored) int { return cmp.Compare(math.Round(a.score*1e3), math.Round(b.score*1e3)) })
	return each.Map(results[:min(most, len(results))], func(r scored) hypothesis { return r.hypothesis })
}

// regroup tries each change of rows on the wider and narrower groups that share a row with
// it. Their effects overlap, so no sum of them would tell.
func (s *search) regroup(h hypothesis) hypothesis {
	all := []hypothesis{h}
	for i, t := range h {
		overlaps := func(row whatif.Row) bool {
			return slices.ContainsFunc(t.edited(), func(own whatif.Row) bool { return own.Ref == row.Ref })
		}
		for _, c := range s.where(func(c *candidate) bool {
			return c != t.candidate && c.family == t.family && slices.ContainsFunc(c.rows, overlaps)
		}) {
			if t.scope == nil || c.mayHave(t.scope) {
				all = append(all, h.replacing(i, term{c, t.x, t.scope}))
			}
		}
	}
	best := s.bestOf(all, 1, func(h hypothesis) (hypothesis, float64) { return h, s.score(h) })[0]
	if s.score(best) < s.score(h) {
		return s.polish(best)
	}
	return h
}

// settle fits a hypothesis's numbers to the end, and rounds them.
func (s *search) settle(h hypothesis) hypothesis {
	const enough = 8
	return s.round(s.fit(h, enough))
}

// polish settles a hypothesis, drops the terms that do not pay, and gives the rest their best scopes.
func (s *search) polish(h hypothesis) hypothesis {
	h = s.settle(h)
	for i := len(h) - 1; i >= 0; i-- {
		without, everywhere := h.without(i), h.replacing(i, term{h[i].candidate, h[i].x, nil})
		gains, after := s.differences(s.value(without)), s.differences(s.value(everywhere))
		for n, p := range s.policies {
			gains[n] = p.surprise(gains[n]) - p.surprise(after[n])
		}
		in := s.bestScope(h[i].candidate, sum(gains), func(_ *scope, members []int) float64 { return sumAt(gains, members) })
		if other := h.replacing(i, term{h[i].candidate, h[i].x, in}); s.score(without) <= min(s.score(h), s.score(other)) {
			h = without
		} else if s.score(other) < s.score(h) {
			h = other
		}
	}
	return h
}

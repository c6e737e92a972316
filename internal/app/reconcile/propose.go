package reconcile

import (
	"cmp"
	"math"
	"slices"
)

// move is a step from a hypothesis to a neighbour, with what it does to the figures.
type move struct {
	// term is added for all policies, or else the term at drops is taken out.
	term  term
	drops int
	// effect is added to each figure, ratio multiplies it, and slope is how it then
	// changes with the term's number. Any may be nil.
	effect, ratio, slope []float64
}

// step is a move that is made for some policies.
type step struct {
	move  int
	scope *scope
}

const mostSteps = 3

// guess is up to three steps, with the numbers and the differences that they would give if
// their effects added up.
type guess struct {
	steps []step
	// shifts are for the numbers of the hypothesis that it starts from, and then for the steps'.
	shifts      []float64
	differences []float64
	score       float64
}

// proposer makes guesses around a hypothesis. They take no valuation, so it can afford thousands.
type proposer struct {
	*search
	from  hypothesis
	moves []move
	// shown are the figures under from, and surprises what their differences cost.
	shown, surprises []float64
	// numbers are the indices of from's terms that have one.
	numbers []int
	slopes  [][]float64
	seen    map[[mostSteps]step]bool
}

// sureGain bounds what one policy can gain or lose by a guess, since effects add up only roughly.
const sureGain = 8

func (p *proposer) rough(i int, difference float64) float64 {
	return min(max(p.policies[i].surprise(difference), p.surprises[i]-sureGain), p.surprises[i]+sureGain)
}

func (p *proposer) roughSum(differences []float64) (sum float64) {
	for i, difference := range differences {
		sum += p.rough(i, difference)
	}
	return sum
}

// newProposer values every move from a hypothesis.
func (s *search) newProposer(from hypothesis, candidates []*candidate) *proposer {
	p, start := &proposer{search: s, from: from, seen: map[[mostSteps]step]bool{}}, s.value(from)
	for i, policy := range s.policies {
		p.shown, p.surprises = append(p.shown, start.shown(i)), append(p.surprises, policy.surprise(policy.theirs-start.shown(i)))
	}
	p.numbers, p.slopes = s.slopes(from)
	moves := make([]move, len(from), len(from)+len(candidates))
	for i := range from {
		moves[i].drops = i
	}
	for _, c := range candidates {
		if !slices.ContainsFunc(from, func(t term) bool { return t.candidate == c && t.scope == nil && t.number == nil }) {
			moves = append(moves, move{term: from.start(c), drops: -1})
		}
	}
	s.inParallel(len(moves), func(i int) { p.measure(&moves[i]) })
	for _, m := range moves {
		if p.isIdle(m) {
			continue
		}
		if i := slices.IndexFunc(p.moves, func(cheaper move) bool { return p.isAlike(m, cheaper) }); i < 0 {
			p.moves = append(p.moves, m)
		} else if cheaper := p.moves[i].term.candidate; m.drops < 0 {
			s.likes[cheaper] = append(s.likes[cheaper], m.term.candidate)
		}
	}
	return p
}

// start returns a candidate's term for all policies, with its number where the hypothesis has it.
func (h hypothesis) start(c *candidate) term {
	if i := slices.IndexFunc(h, func(t term) bool { return t.candidate == c && t.scope == nil }); i >= 0 {
		return h[i]
	} else if c.number != nil {
		return term{candidate: c, x: c.number.start}
	}
	return term{candidate: c}
}

func (p *proposer) measure(m *move) {
	if m.drops >= 0 {
		m.effect = p.change(p.value(p.from.without(m.drops)))
		return
	}
	to := p.from.with(m.term)
	if m.term.factor != nil && m.term.number == nil && len(to) > len(p.from) {
		for _, policy := range p.policies {
			m.ratio = append(m.ratio, m.term.factor(policy, 0))
		}
		return
	}
	if m.effect = p.change(p.value(to)); m.term.number != nil {
		m.slope = p.slope(to, len(to)-1)
	}
}

func (p *proposer) change(to figures) []float64 {
	change := make([]float64, len(p.shown))
	for i, from := range p.shown {
		change[i] = to.shown(i) - from
	}
	return change
}

// isIdle says that a move changes no figure, other than by rejecting its policy.
func (p *proposer) isIdle(m move) bool {
	for i, policy := range p.policies {
		if m.effect != nil && math.Abs(m.effect[i]) > policy.grain/100 || m.ratio != nil && m.ratio[i] != 1 || m.slope != nil && math.Abs(m.slope[i]) > 0 {
			return false
		}
	}
	return true
}

func (p *proposer) isAlike(a, b move) bool {
	isNear := func(x, y []float64) bool {
		for i := range min(len(x), len(y)) {
			if !(math.Abs(x[i]-y[i]) <= p.policies[i].grain/100+1e-6*math.Abs(x[i])) && !(math.IsNaN(x[i]) && math.IsNaN(y[i])) {
				return false
			}
		}
		return len(x) == len(y)
	}
	return slices.Equal(a.ratio, b.ratio) && isNear(a.effect, b.effect) && isNear(a.slope, b.slope)
}

// guess predicts the differences after some steps, with all numbers fitted.
func (p *proposer) guess(steps []step) guess {
	g := guess{steps: steps, differences: slices.Clone(p.shown)}
	masked := func(values []float64, s *scope) []float64 {
		values = slices.Clone(values)
		for i, policy := range p.policies {
			if !s.holds(policy) {
				values[i] = 0
			}
		}
		return values
	}
	slopes, ratios := slices.Clone(p.slopes), slices.Repeat([]float64{1}, len(p.shown))
	for _, s := range steps {
		m := &p.moves[s.move]
		for i, policy := range p.policies {
			if holds := s.scope.holds(policy); holds && m.ratio != nil {
				ratios[i] *= m.ratio[i]
			} else if holds {
				g.differences[i] += m.effect[i]
			}
		}
		if m.drops < 0 {
			g.score += term{m.term.candidate, 0, s.scope}.roughCost()
		} else if g.score -= p.from[m.drops].roughCost(); p.from[m.drops].number != nil {
			slopes[slices.Index(p.numbers, m.drops)] = make([]float64, len(p.shown))
		}
		if m.slope != nil {
			slopes = append(slopes, masked(m.slope, s.scope))
		}
	}
	for i, policy := range p.policies {
		g.differences[i] = policy.theirs - ratios[i]*g.differences[i]
	}
	if slices.ContainsFunc(ratios, func(ratio float64) bool { return ratio != 1 }) {
		for k := range slopes {
			slopes[k] = slices.Clone(slopes[k])
			for i, ratio := range ratios {
				slopes[k][i] *= ratio
			}
		}
	}
	g.shifts = solve(p.policies, g.differences, slopes)
	g.score += p.roughSum(g.differences)
	return g
}

// extend returns the guesses that add one step to others, the best first. The first few
// of those are also given steps that hold only for some policies.
func (p *proposer) extend(guesses []guess, scoped int) (longer []guess) {
	var all [][]step
	add := func(g guess, next step) {
		steps := append(slices.Clone(g.steps), next)
		slices.SortStableFunc(steps, func(a, b step) int { return a.move - b.move })
		var key [mostSteps]step
		if copy(key[mostSteps-len(steps):], steps); !p.seen[key] && !slices.ContainsFunc(g.steps, func(s step) bool { return p.clash(s, next) }) {
			p.seen[key], all = true, append(all, steps)
		}
	}
	clear(p.seen)
	scoped = min(scoped, len(guesses))
	scopes := make([]*scope, scoped*len(p.moves))
	p.inParallel(scoped, func(n int) {
		for m := range p.moves {
			scopes[n*len(p.moves)+m] = p.scopeFor(guesses[n], &p.moves[m])
		}
	})
	for n, g := range guesses {
		for m := range p.moves {
			if add(g, step{move: m}); n < scoped && scopes[n*len(p.moves)+m] != nil {
				add(g, step{m, scopes[n*len(p.moves)+m]})
			}
		}
	}
	longer = make([]guess, len(all))
	p.inParallel(len(all), func(i int) { longer[i] = p.guess(all[i]) })
	slices.SortStableFunc(longer, func(a, b guess) int { return cmp.Compare(a.score, b.score) })
	return longer
}

// clash says that two steps change one thing for some of the same policies.
func (p *proposer) clash(a, b step) bool {
	first, second := &p.moves[a.move], &p.moves[b.move]
	if first.drops >= 0 || second.drops >= 0 {
		return a.move == b.move
	}
	if a.scope != nil && b.scope != nil {
		return first.term.slot == second.term.slot && !a.scope.excludes(b.scope)
	}
	// A number may have one value for all, and another for some.
	return first.term.slot == second.term.slot && (a.scope == b.scope || a.move != b.move || first.slope == nil)
}

// scopeFor returns the scope in which a move would gain most after a guess, or nil.
func (p *proposer) scopeFor(g guess, m *move) *scope {
	if m.drops >= 0 {
		return nil
	}
	after := slices.Clone(g.differences)
	for i, policy := range p.policies {
		if m.ratio != nil {
			after[i] = policy.theirs - m.ratio[i]*(policy.theirs-after[i])
		} else {
			after[i] -= m.effect[i]
		}
	}
	before := make([]float64, len(after))
	for i, difference := range g.differences {
		before[i] = p.rough(i, difference)
	}
	if m.slope == nil {
		for i := range before {
			before[i] -= p.rough(i, after[i])
		}
		return p.bestScope(m.term.candidate, 0, func(_ *scope, members []int) float64 { return sumAt(before, members) })
	}
	return p.bestScope(m.term.candidate, 0, func(in *scope, members []int) float64 {
		gain := sumAt(before, members)
		if gain == 0 || in.isDouble() { // there are too many of those to fit a number in each
			return 0
		}
		left := pick(after, members)
		solve(pick(p.policies, members), left, [][]float64{pick(m.slope, members)})
		for n, i := range members {
			gain -= p.rough(i, left[n])
		}
		return gain
	})
}

func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for n, i := range indices {
		picked[n] = all[i]
	}
	return picked
}

func sumAt(values []float64, indices []int) (sum float64) {
	for _, i := range indices {
		sum += values[i]
	}
	return sum
}

// hypothesis takes a guess's steps.
func (p *proposer) hypothesis(g guess) hypothesis {
	h, shifts := slices.Clone(p.from), g.shifts
	for _, i := range p.numbers {
		h[i], shifts = h[i].moved(shifts[0]), shifts[1:]
	}
	var general, scoped []term
	for _, s := range g.steps {
		m := p.moves[s.move]
		if m.drops >= 0 {
			h[m.drops].candidate = nil
			continue
		}
		t := term{m.term.candidate, m.term.x, s.scope}
		if m.slope != nil {
			t, shifts = t.moved(shifts[0]), shifts[1:]
		}
		if t.scope == nil {
			general = append(general, t)
		} else {
			scoped = append(scoped, t)
		}
	}
	h = h.where(func(t term) bool { return t.candidate != nil })
	for _, t := range slices.Concat(general, scoped) {
		if i := slices.IndexFunc(h, func(old term) bool { return old.candidate == t.candidate && old.scope == nil }); i >= 0 && t.number != nil {
			// Both numbers were fitted from the same start, and the later takes the earlier's place.
			t = t.moved(h[i].x - p.from.start(t.candidate).x)
		}
		h = h.with(t)
	}
	return h
}

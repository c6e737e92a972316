package reconcile

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/whatif"
	"xlval/reader"
)

// inquiry looks for the causes of the differences: on a sample, and then on the whole book.
type inquiry struct {
	book *reader.Book
	view view
	// policies are those that are compared, in the book's order.
	policies []*policy
	workers  int
	progress progress
	// roundedTo is the step of their figures, in words.
	roundedTo string

	*catalogue
	scopes []*scope
	// spared are overrides that save the time of measures which are not compared.
	spared []string
	// rough are the causes in the best hypothesis that only come nearer to their figures.
	rough []*candidate
}

// mostSamples bounds how often the search starts again, with the policies that its last answer missed.
const mostSamples = 3

// run fills in a reconciliation's explanations, and returns the bridge's steps for the best.
func (q *inquiry) run(ctx context.Context, r *Reconciliation) ([]Step, error) {
	if err := q.prepare(ctx); err != nil {
		return nil, err
	}
	whole, err := q.newTrials(ctx, q.policies, len(q.policies) > mostHeld)
	if err != nil {
		return nil, err
	}
	restore := q.overlookRounding()
	var best, latest hypothesis
	var others []hypothesis
	var sample []*policy
	for pass := range mostSamples {
		if sample = q.draw(sample, whole.value(latest)); sample == nil {
			break
		}
		few, err := q.newTrials(ctx, sample, false)
		if err != nil {
			return nil, err
		}
		if pass == 0 {
			few.spare()
		}
		found, rivals := newSearch(few).run(latest)
		if few.err != nil {
			return nil, few.err
		}
		if whole.score(found) < whole.score(best) {
			best, others, q.rough = found, rivals, few.roughParts(found)
		}
		// The policies that it misses can teach something only if it is exact for others.
		isExact := few.weigh(few.value(nil), few.value(found)).isExact(0)
		if !isExact && pass == 0 {
			for _, near := range newSearch(few).nearest(found.presentation()) {
				if whole.confirms(near) && (whole.left(near) < whole.left(best) || !whole.confirms(best)) {
					best = near
				}
			}
		}
		if !isExact || found.String() == latest.String() {
			break
		}
		latest = found
	}
	all := whole.confirmed(best, others)
	isExact := whole.weigh(whole.value(nil), whole.value(all[0])).isExact(0)
	restore()
	for i, h := range all {
		all[i] = whole.withRounding(whole.withFutureIssues(h), isExact)
	}
	steps := q.report(whole, r, all)
	return steps, whole.err
}

// run returns the best hypothesis from a start, and others that do as well.
func (s *search) run(start hypothesis) (best hypothesis, rivals []hypothesis) {
	best = s.conclude(s.improve(start))
	isClear, resorts := s.agree(best) && len(best) <= 1, s.lastResorts()
	if isClear {
		resorts = s.otherBases()
	}
	if resort := s.lastResort(resorts); resort != nil {
		if !isClear && s.score(resort) < s.score(best) {
			best, resort = resort, best
		}
		if s.agree(resort) {
			rivals = append(rivals, resort)
		}
	}
	if !s.weigh(s.value(nil), s.value(best)).isExact(best.cost()) {
		return best, nil
	}
	return best, append(s.rivals(best), rivals...)
}

// mostHeld is the size of the largest book that is held in memory to be valued again.
const mostHeld = 5000

// prepare lists the scopes and the candidates.
func (q *inquiry) prepare(ctx context.Context) error {
	products, err := q.findScopes(ctx)
	if err != nil {
		return err
	}
	c := &catalogue{Choices: q.book.Choices(q.view.basis), inputs: q.book.Inputs(), view: q.view}
	inUse := func(row whatif.Row) bool { return row.Named || slices.Contains(products, row.Product) }
	c.Decrements, c.CashFlows = where(c.Decrements, inUse), where(c.CashFlows, inUse)
	c.addPresentations()
	c.addKeywords()
	c.addDates()
	c.addGrids()
	c.addNumbers()
	c.addCashFlows()
	c.addDecrements()
	if !slices.ContainsFunc(q.policies, func(p *policy) bool { return p.theirs != 0 }) { // any figure is 0 in a large enough unit
		c.all = c.where(func(c *candidate) bool { return c.factor == nil })
	}
	slices.SortStableFunc(c.all, func(a, b *candidate) int { return cmp.Compare(a.cost, b.cost) })
	q.catalogue = c
	return nil
}

// spare turns off the measures of risk, which take most of the time, if no figure changes by that.
func (t *trials) spare() {
	name := t.inputs.Bases[t.view.basis].Name
	spared := []string{name + ":Risk aversion=none", name + ":Variance loading=none"}
	if values, _ := t.valueAs(whatif.Changes{Set: spared}, nil, t.policies); t.same(values, asValued(t.policies).own) {
		t.spared = spared
	}
}

// confirmed returns those of the best hypothesis and its rivals that hold on the whole book.
// If none does, it returns the empty one.
func (t *trials) confirmed(best hypothesis, others []hypothesis) []hypothesis {
	const mostOthers = 2
	if !t.confirms(best) {
		// The sign or the unit may be known where the rest is not.
		if best, others = best.presentation(), nil; !t.confirms(best) {
			best = nil
		}
	}
	all := []hypothesis{best}
	for _, h := range others {
		// Exact ages share little work, and a mere rival is not worth so long a wait.
		isSlow := t.whole && strings.Contains(h.String(), "Age basis=exact")
		if len(all) <= mostOthers && !isSlow && !slices.ContainsFunc(all, h.saysSame) {
			all = append(all, h)
		}
	}
	return all
}

// rejects returns the ids of the policies that have no figure under a hypothesis.
func (t *trials) rejects(h hypothesis) (ids []string) {
	for i, figure := range t.value(h).own {
		if math.IsNaN(figure) {
			ids = append(ids, t.policies[i].id)
		}
	}
	return ids
}

// withFutureIssues has the policies valued that a hypothesis puts before their issue, since they have figures of theirs.
func (t *trials) withFutureIssues(h hypothesis) hypothesis {
	if rejected := t.rejects(h); rejected != nil {
		if with := h.with(term{candidate: t.futureIssues()}); len(t.rejects(with)) < len(rejected) {
			return with
		}
	}
	return h
}

// report explains the differences by some hypotheses, and returns the bridge's steps for the best.
func (q *inquiry) report(whole *trials, r *Reconciliation, all []hypothesis) []Step {
	if all = where(all, func(h hypothesis) bool { return whole.removes(h) > 0 }); len(all) == 0 {
		return nil
	}
	explains := func(h hypothesis) int { return whole.weigh(whole.value(nil), whole.value(h)).explained }
	slices.SortStableFunc(all, func(a, b hypothesis) int { return explains(b) - explains(a) })
	best := all[0]
	// One that the whole book tells from the best is a wrong cause.
	for _, h := range all {
		if explains(h) == explains(best) && whole.left(h) <= 1.01*whole.left(best) {
			r.Explanations = append(r.Explanations, whole.explain(h))
		}
	}
	r.explained, r.adopted = whole.value(best), r.Explanations[0].Set
	r.isFit = !r.Explanations[0].Exact && slices.ContainsFunc(best, func(t term) bool { return t.number != nil })
	if ids := whole.rejects(best); ids != nil {
		r.Notes = append(r.Notes, "With the explanation, xlval rejects these policies, so they keep the book's own figures and count as not explained: "+some(ids)+".")
	}
	return whole.steps(best)
}

package reconcile

import (
	"math"
	"slices"
)

// steps returns what each term of a hypothesis is worth on the way from their total to ours.
// The sign and the unit come off their figures first, so that all else is in our units.
// The other terms come off ours one by one, the last first, so each is worth what it adds
// to those before it.
func (t *trials) steps(h hypothesis) (steps []Step) {
	scales := h.where(func(t term) bool { return t.factor != nil })
	add := func(name string, change func(i int, p *policy) float64) {
		step := Step{Name: name}
		for i, p := range t.policies {
			amount := change(i, p)
			if step.Amount += amount; max(amount, -amount) > precision*p.size {
				step.Policies++
			}
		}
		steps = append(steps, step)
	}
	for n, scale := range scales {
		from, to := t.value(scales[:n]), t.value(scales[:n+1])
		add(scale.String(), func(i int, p *policy) float64 { return to.theirs(i, p) - from.theirs(i, p) })
	}
	others := h.where(func(t term) bool { return t.factor == nil })
	for n, other := range others {
		from, to := t.value(slices.Concat(scales, others[:n])).filled(t.policies), t.value(slices.Concat(scales, others[:n+1])).filled(t.policies)
		add(other.String(), func(i int, _ *policy) float64 { return from.own[i] - to.own[i] })
	}
	return steps
}

// filled returns the figures with the book's own for the policies that they reject.
func (f figures) filled(policies []*policy) figures {
	f.own = slices.Clone(f.own)
	for i, p := range policies {
		if math.IsNaN(f.own[i]) {
			f.own[i] = p.ours
		}
	}
	return f
}

// buildBridge leads from the sum of all their figures to that of all ours.
func (r *Reconciliation) buildBridge(causes []Step) {
	var theirs, ours [skipped + 1]Step
	for _, s := range r.apart {
		if s.line != nil && !math.IsNaN(s.line.Figure) {
			theirs[s.kind].Policies++
			theirs[s.kind].Amount -= s.line.Figure
		}
		if s.kind == onlyOurs || s.kind == unreadable {
			ours[s.kind].Policies++
			ours[s.kind].Amount += s.policy.ours
		}
	}
	from, to := Step{"Theirs, for the policies compared", len(r.compared), 0, true}, Step{"Ours, for the policies compared", len(r.compared), 0, true}
	left, within, f := Step{Name: "Not explained"}, Step{Name: "Differences within tolerance"}, r.explained.filled(r.compared)
	for i, p := range r.compared {
		from.Amount, to.Amount = from.Amount+p.theirs, to.Amount+p.ours
		rest := &left
		if p.agrees(r.explained.shown(i)) {
			rest = &within
		}
		rest.Policies, rest.Amount = rest.Policies+1, rest.Amount+f.own[i]-f.theirs(i, p)
	}
	theirs[onlyTheirs].Name, theirs[repeated].Name = "Policies that only they have", "Their repeated rows"
	ours[onlyOurs].Name, ours[unreadable].Name = "Policies that only we have", "Policies whose figure of theirs cannot be read"
	// beyond returns the total that some steps part from another, and those that are not empty.
	beyond := func(name string, total Step, sign float64, steps ...Step) (Step, []Step) {
		for _, step := range steps {
			total.Policies, total.Amount = total.Policies+step.Policies, total.Amount+sign*step.Amount
		}
		total.Name = name
		return total, slices.DeleteFunc(steps, func(step Step) bool { return step.Policies == 0 })
	}
	first, before := beyond("Their total", from, -1, theirs[onlyTheirs], theirs[repeated])
	last, after := beyond("Our total", to, 1, ours[onlyOurs], ours[unreadable])
	if len(before) > 0 {
		before = append(before, from)
	}
	if len(after) > 0 {
		after = slices.Insert(after, 0, to)
	}
	rest := slices.DeleteFunc([]Step{left, within}, func(step Step) bool { return step.Policies == 0 })
	r.Bridge = slices.Concat([]Step{first}, before, causes, rest, after, []Step{last})
}

package compute

import "math"

// valuation is a measure of the loss from each state, at one moment.
type valuation struct {
	measure measure
	// columns is the number of locations in each state's size numbers.
	columns, size int
	values        []float64

	// inner holds the same at the nodes of the step in hand, where they are needed.
	inner, next []float64
	mixture     mixture
}

// reset sets a loss of 0 from each of a model's states, at its horizon. Where a
// rate of 1 has ended the cover nobody is left, and the loss is undefined.
func (v *valuation) reset(m *model, measure measure, columns int) {
	v.measure, v.columns, v.size = measure, columns, measure.size()
	v.values, v.next = resize(v.values, len(m.states)*v.size), resize(v.next, len(m.states)*v.size)
	clear(v.values)
	if m.closed {
		fill(v.values, math.NaN())
	}
}

func (v *valuation) of(state int) []float64 { return v.values[state*v.size:][:v.size] }

func (v *valuation) innerOf(state, node int) []float64 {
	return v.inner[(state*maxNodes+node)*v.size:][:v.size]
}

// back takes the valuation from the end of a step to its start. With linked, a
// move within a piece may lead to a state, whose value at that time is needed first.
func (v *valuation) back(s *step, linked bool) {
	if s.stage == advance || s.stage == arrears {
		for i := range s.branches {
			addScaled(v.of(s.branches[i].state)[:v.columns], 1, s.branches[i].held)
		}
		return
	}
	if linked && s.rule != nil {
		v.startInner(s)
		for range s.sweeps {
			v.sweep(s)
		}
	}
	for i := range s.branches {
		v.gather(s, &s.branches[i], -1)
		v.measure.mix(v.next[i*v.size:][:v.size], &v.mixture)
	}
	for i := range s.branches {
		copy(v.of(s.branches[i].state), v.next[i*v.size:])
	}
}

// startInner guesses the values at the nodes to be those at the end.
func (v *valuation) startInner(s *step) {
	v.inner = resize(v.inner, len(v.values)*maxNodes)
	for state := range s.branches {
		for node := range s.nodes() {
			copy(v.innerOf(state, node), v.of(state))
		}
	}
}

// sweep works out each state's value at each node from the others'. Later
// states come first, so one sweep is enough where no move leads back.
func (v *valuation) sweep(s *step) {
	for state := len(s.branches) - 1; state >= 0; state-- {
		br := &s.branches[state]
		for node := range s.nodes() {
			v.gather(s, br, node)
			value := v.innerOf(state, node)
			v.measure.mix(v.next[:v.size], &v.mixture)
			copy(value, v.next)
			if br.accrued != nil {
				addScaled(value[:v.columns], -1, br.accrued[node*v.columns:])
			}
		}
	}
}

// gather lists the outcomes of a branch, seen from one of its nodes or, if that
// is -1, from its start. Outcomes that cannot happen are left out, since what
// would follow them may be undefined.
func (v *valuation) gather(s *step, br *branch, from int) {
	m, k, most, scale := &v.mixture, v.columns, 2, 1.0
	for i := range br.exits {
		most += len(br.exits[i].chance)
	}
	m.reset(most, k)
	if from >= 0 {
		scale = 1 / max(br.survival[from], tiny)
	}
	if br.stay != 0 {
		m.add(scale*br.stay, k, nil, br.held, v.of(br.state))
	}
	if s.stage == fused && len(br.exits[0].chance) > 0 {
		m.addEnds(br.exits[0].chance, k, br.exits[0].pay)
		return
	}
	// Exits that pay nothing and end the policy are all one outcome.
	nothing := 0.0
	for i := range br.exits {
		e := &br.exits[i]
		for node, chance := range e.chance {
			if from >= 0 {
				chance *= scale * s.rule.after[from][node]
			}
			if chance == 0 || e.pay == nil && e.to == out && br.accrued == nil {
				nothing += chance
				continue
			}
			m.add(chance, k, atNode(br.accrued, node, k), atNode(e.pay, node, k), v.after(s, e, node))
		}
	}
	if nothing != 0 || len(m.weights) == 0 {
		m.add(nothing, k, nil, nil, nil)
	}
}

func atNode(amounts []float64, node, columns int) []float64 {
	if amounts == nil {
		return nil
	}
	return amounts[node*columns:]
}

// after returns the value of the state that an exit at a node leads to, or nil.
func (v *valuation) after(s *step, e *exit, node int) []float64 {
	switch {
	case e.to == out:
		return nil
	case s.rule == nil:
		return v.of(e.to)
	}
	return v.innerOf(e.to, node)
}

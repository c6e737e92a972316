package recursion

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// LossByState is a measure of the loss from each state, at one moment.
type LossByState struct {
	measure loss.Measure
	// columns is the number of locations in each state's Size numbers.
	columns, Size int
	Values        []float64

	// atNodes holds the same at the nodes of the step in hand, where they are needed.
	atNodes, next []float64
	mixture       loss.Mixture
	row           loss.Row
}

// Reset sets a loss of 0 from each of so many states.
func (v *LossByState) Reset(states int, measure loss.Measure, columns int) {
	v.measure, v.columns, v.Size = measure, columns, measure.Size()
	v.Values, v.next = numeric.Resize(v.Values, states*v.Size), numeric.Resize(v.next, states*v.Size)
	clear(v.Values)
}

// Of returns a state's numbers.
func (v *LossByState) Of(state int) []float64 { return v.Values[state*v.Size:][:v.Size] }

// AtNode returns a state's numbers at a node of the piece that was last swept.
func (v *LossByState) AtNode(state, node int) []float64 {
	return v.atNodes[(state*numeric.MaxNodes+node)*v.Size:][:v.Size]
}

// Back takes the loss from the end of a step to its start. For the mean, with V'
// at the end, and over the outcomes j from state i:
//
//	V(i) = Σ p[j] (b[j] + V'(s(j)))
//
// In a piece, the outcomes are no move, and each move at each node. With
// transitions a move may lead to a state, whose loss at that node is needed first.
func (v *LossByState) Back(s *Step, transitions bool) {
	if s.ByCohort {
		v.backCohorts(s)
		return
	}
	if s.Stage == calendar.Advance || s.Stage == calendar.Arrears {
		for i := range s.Branches {
			numeric.AddScaled(v.Of(s.Branches[i].State)[:v.columns], 1, s.Branches[i].Paid)
		}
		return
	}
	if transitions && s.Rule != nil {
		v.StartNodes(s)
		for range s.Sweeps {
			v.Sweep(s)
		}
	}
	for i := range s.Branches {
		v.gather(s, &s.Branches[i], -1)
		v.measure.Mix(v.next[i*v.Size:][:v.Size], &v.mixture)
	}
	for i := range s.Branches {
		copy(v.Of(s.Branches[i].State), v.next[i*v.Size:])
	}
}

// MixOne is Back for a loss with one state, through a step of at most so many outcomes, which list adds.
func (v *LossByState) MixOne(outcomes int, list func(*loss.Mixture)) {
	v.mixture.Reset(outcomes, v.columns)
	list(&v.mixture)
	v.measure.Mix(v.next, &v.mixture)
	copy(v.Values, v.next)
}

// StartNodes guesses the values at the nodes to be those at the end.
func (v *LossByState) StartNodes(s *Step) {
	v.atNodes = numeric.Resize(v.atNodes, len(v.Values)*numeric.MaxNodes)
	for state := range s.Branches {
		for node := range s.Nodes() {
			copy(v.AtNode(state, node), v.Of(state))
		}
	}
}

// Sweep solves Thiele's equation at the nodes of a piece. In present values, with
// b(i) paid continuously in state i, and b(i,k) on the move to k at the force μ(i,k):
//
//	dV(i)/dt = -b(i) - Σ μ(i,k) (b(i,k) + V(k) - V(i))
//
// It does so in integral form: seen from a node, the rest of the piece is again a
// list of outcomes, weighed by the rule's After, and so any measure can be taken
// of it. Later states come first, so one sweep is enough where no move leads back.
func (v *LossByState) Sweep(s *Step) {
	for state := len(s.Branches) - 1; state >= 0; state-- {
		br := &s.Branches[state]
		for node := range s.Nodes() {
			v.gather(s, br, node)
			value := v.AtNode(state, node)
			v.measure.Mix(v.next[:v.Size], &v.mixture)
			copy(value, v.next)
			if br.Accrued != nil {
				numeric.AddScaled(value[:v.columns], -1, br.Accrued[node*v.columns:])
			}
		}
	}
}

// gather lists the outcomes of a branch, seen from one of its nodes or, if that
// is -1, from its start. Outcomes that cannot happen are left out, since what
// would follow them may be undefined.
func (v *LossByState) gather(s *Step, br *Branch, from int) {
	m, k, most, scale := &v.mixture, v.columns, 2, 1.0
	for i := range br.Exits {
		most += len(br.Exits[i].Chance)
	}
	m.Reset(most, k)
	if from >= 0 {
		scale = 1 / max(br.Survival[from], numeric.Tiny)
	}
	if br.Stay != 0 {
		m.Add(scale*br.Stay, k, nil, br.Paid, v.Of(br.State))
	}
	if s.Stage == calendar.Merged && len(br.Exits[0].Chance) > 0 {
		m.AddEnds(br.Exits[0].Chance, k, br.Exits[0].Claims)
		return
	}
	// Exits that pay nothing and end the policy are all one outcome.
	nothing := 0.0
	for i := range br.Exits {
		e := &br.Exits[i]
		for node, chance := range e.Chance {
			if from >= 0 {
				chance *= scale * s.Rule.After[from][node]
			}
			if chance == 0 || e.Claims == nil && e.To == Out && br.Accrued == nil {
				nothing += chance
				continue
			}
			m.Add(chance, k, atNode(br.Accrued, node, k), atNode(e.Claims, node, k), v.after(s, e, node))
		}
	}
	if nothing != 0 || len(m.Weights) == 0 {
		m.Add(nothing, k, nil, nil, nil)
	}
}

func atNode(amounts []float64, node, columns int) []float64 {
	if amounts == nil {
		return nil
	}
	return amounts[node*columns:]
}

// after returns the value of the state that an exit at a node leads to, or nil.
func (v *LossByState) after(s *Step, e *Exit, node int) []float64 {
	switch {
	case e.To == Out:
		return nil
	case s.Rule == nil:
		return v.Of(e.To)
	}
	return v.AtNode(e.To, node)
}

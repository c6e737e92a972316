package recursion

import "xlval/compute/internal/numeric"

// Observer is told what is expected to happen as a policy is followed forward.
type Observer interface {
	// Exited reports the chance of a move from a state, within a step.
	Exited(s *Step, from int, e *Exit, chance float64)
	// Paid reports present values by column, and the chance that they are paid. The
	// time is that of the payment or, for a claim, of the exit.
	Paid(s *Step, t float64, amounts []float64, chance float64)
}

// Forward carries the chance of being in each state forward through the same steps
// that the recursion goes back through.
type Forward struct {
	Chances, next []float64
	// entered is, by state and node, the chance of being there divided by that of
	// having stayed since the step began; inflow is what each node adds to it.
	entered, inflow []float64
	// mean is room for what several cohorts are paid.
	mean []float64
}

// Start puts the policy in one of so many states, or [Out].
func (k *Forward) Start(states, state int) {
	k.Chances, k.next = numeric.Resize(k.Chances, states), numeric.Resize(k.next, states)
	k.entered, k.inflow = numeric.Resize(k.entered, states*numeric.MaxNodes), numeric.Resize(k.inflow, states*numeric.MaxNodes)
	clear(k.Chances)
	if state != Out {
		k.Chances[state] = 1
	}
}

// InForce returns the chance of being in any state.
func (k *Forward) InForce() float64 {
	sum := 0.0
	for _, chance := range k.Chances {
		sum += chance
	}
	return sum
}

// Step takes the chances from the start of a step to its end. Payments have width columns.
func (k *Forward) Step(s *Step, width int, transitions bool, o Observer) {
	if s.ByCohort {
		k.stepCohorts(s, width, o)
		return
	}
	for i := range s.Branches {
		state := s.Branches[i].State
		numeric.Fill(k.entered[state*numeric.MaxNodes:][:s.Nodes()], k.Chances[state])
	}
	clear(k.inflow)
	for sweep := 0; transitions && s.Rule != nil && sweep < s.Sweeps; sweep++ {
		k.sweep(s)
	}
	copy(k.next, k.Chances)
	for i := range s.Branches {
		k.next[s.Branches[i].State] *= s.Branches[i].Stay
	}
	for i := range s.Branches {
		br := &s.Branches[i]
		entered := k.entered[br.State*numeric.MaxNodes:][:s.Nodes()]
		if s.Rule == nil && br.Paid != nil && entered[0] != 0 {
			o.Paid(s, s.T, br.Paid, entered[0])
		}
		for node, chance := range entered {
			if chance != 0 {
				k.leave(s, br, node, chance, width, o)
			}
		}
	}
	k.Chances, k.next = k.next, k.Chances
}

// leave follows the payments and exits at one node of a branch.
func (k *Forward) leave(s *Step, br *Branch, node int, entered float64, width int, o Observer) {
	t := s.T
	if s.Rule != nil {
		t = s.Times[node]
	}
	if br.Flowing != nil {
		o.Paid(s, t, br.Flowing[node*width:][:width], entered*br.Survival[node])
	}
	for i := range br.Exits {
		e := &br.Exits[i]
		chance := entered * e.Chance[node]
		if chance == 0 {
			continue
		}
		o.Exited(s, br.State, e, chance)
		if e.Claims != nil {
			o.Paid(s, t, e.Claims[node*width:][:width], chance)
		}
		if e.To != Out && s.Rule != nil {
			chance *= s.Branches[e.To].Stay / max(s.Branches[e.To].Survival[node], numeric.Tiny)
		}
		if e.To != Out {
			k.next[e.To] += chance
		}
	}
}

// sweep works out the chances at the nodes from each other. It mirrors
// LossByState.Sweep, so earlier states come first.
func (k *Forward) sweep(s *Step) {
	n := s.Nodes()
	for state := range s.Branches {
		br, entered, inflow := &s.Branches[state], k.entered[state*numeric.MaxNodes:][:n], k.inflow[state*numeric.MaxNodes:][:n]
		for node := range entered {
			entered[node] = k.Chances[state]
			for m, share := range s.Rule.After[node] {
				entered[node] += (1 - share) * inflow[m]
			}
		}
		clear(inflow)
		for _, e := range br.Exits {
			for node := 0; e.To != Out && node < n; node++ {
				k.inflow[e.To*numeric.MaxNodes+node] += entered[node] * e.Chance[node] / max(s.Branches[e.To].Survival[node], numeric.Tiny)
			}
		}
	}
}

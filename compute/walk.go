package compute

// observer is told what is expected to happen as a policy is followed forward.
type observer interface {
	// exited reports the chance of a move from a state, within a step.
	exited(s *step, from int, e *exit, chance float64)
	// paid reports present values by column, and the chance that they are paid. The
	// time is that of the payment or, for a claim, of the exit.
	paid(s *step, t float64, amounts []float64, chance float64)
}

// walk carries the chance of being in each state forward through the same steps
// that the recursion goes back through.
type walk struct {
	chances, next []float64
	// entered is, by state and node, the chance of being there divided by that of
	// having stayed since the step began; inflow is what each node adds to it.
	entered, inflow []float64
	// later holds the means at each anniversary, which payments of the reserve need.
	later []float64
}

func (k *walk) start(states, state int) {
	k.chances, k.next = resize(k.chances, states), resize(k.next, states)
	k.entered, k.inflow = resize(k.entered, states*maxNodes), resize(k.inflow, states*maxNodes)
	clear(k.chances)
	if state != out {
		k.chances[state] = 1
	}
}

func (k *walk) inForce() float64 {
	sum := 0.0
	for _, chance := range k.chances {
		sum += chance
	}
	return sum
}

// follow takes a policy from a state at one point to a later point, or to its horizon.
func (w *worker) follow(m *model, l *ledger, d demands, state int, from, to point, o observer) {
	p, k := &w.pass, &w.walk
	k.start(len(m.states), state)
	if m.end().before(to) {
		to = m.end()
	}
	p.begin(m, l, d, means(l.width))
	track := &p.tracks[0]
	size := len(track.values)
	if m.reserve {
		k.later = resize(k.later, (floor(m.horizon)+1)*size)
		for year := floor(m.horizon); year >= floor(from.t); year-- {
			copy(k.later[year*size:], track.values)
			p.backYear(year, from)
		}
	}
	for year := floor(from.t); year <= floor(to.t) && from.before(to); year++ {
		if m.reserve {
			if copy(track.values, k.later[year*size:]); year == floor(to.t) && to.before(m.end()) {
				p.backYear(year, to)
			}
		}
		steps := p.build(year, from, to)
		for i := len(steps) - 1; m.reserve && i >= 0; i-- {
			p.backStep(&steps[i])
		}
		for i := range steps {
			k.step(&steps[i], l.width, m.linked, o)
		}
	}
}

func (k *walk) step(s *step, width int, linked bool, o observer) {
	for i := range s.branches {
		state := s.branches[i].state
		fill(k.entered[state*maxNodes:][:s.nodes()], k.chances[state])
	}
	clear(k.inflow)
	for sweep := 0; linked && s.rule != nil && sweep < s.sweeps; sweep++ {
		k.sweep(s)
	}
	copy(k.next, k.chances)
	for i := range s.branches {
		k.next[s.branches[i].state] *= s.branches[i].stay
	}
	for i := range s.branches {
		br := &s.branches[i]
		entered := k.entered[br.state*maxNodes:][:s.nodes()]
		if s.rule == nil && br.held != nil && entered[0] != 0 {
			o.paid(s, s.t, br.held, entered[0])
		}
		for node, chance := range entered {
			if chance != 0 {
				k.leave(s, br, node, chance, width, o)
			}
		}
	}
	k.chances, k.next = k.next, k.chances
}

// leave follows the payments and exits at one node of a branch.
func (k *walk) leave(s *step, br *branch, node int, entered float64, width int, o observer) {
	t := s.t
	if s.rule != nil {
		t = s.times[node]
	}
	if br.flowing != nil {
		o.paid(s, t, br.flowing[node*width:][:width], entered*br.survival[node])
	}
	for i := range br.exits {
		e := &br.exits[i]
		chance := entered * e.chance[node]
		if chance == 0 {
			continue
		}
		o.exited(s, br.state, e, chance)
		if e.pay != nil {
			o.paid(s, t, e.pay[node*width:][:width], chance)
		}
		if e.to != out && s.rule != nil {
			chance *= s.branches[e.to].stay / max(s.branches[e.to].survival[node], tiny)
		}
		if e.to != out {
			k.next[e.to] += chance
		}
	}
}

// sweep works out the chances at the nodes from each other. It mirrors
// valuation.sweep, so earlier states come first.
func (k *walk) sweep(s *step) {
	n := s.nodes()
	for state := range s.branches {
		br, entered, inflow := &s.branches[state], k.entered[state*maxNodes:][:n], k.inflow[state*maxNodes:][:n]
		for node := range entered {
			entered[node] = k.chances[state]
			for m, share := range s.rule.after[node] {
				entered[node] += (1 - share) * inflow[m]
			}
		}
		clear(inflow)
		for _, e := range br.exits {
			for node := 0; e.to != out && node < n; node++ {
				k.inflow[e.to*maxNodes+node] += entered[node] * e.chance[node] / max(s.branches[e.to].survival[node], tiny)
			}
		}
	}
}

// byFlow returns a ledger with a column for each of a contract's flows.
func (w *worker) byFlow(v *valued, m *model) *ledger {
	return v.post(&w.own, m.plan, v.premiums, len(m.flows), func(flow int) int { return flow })
}

// payment is an expected payment of one flow, signed as a loss.
type payment struct {
	flow  int
	t, pv float64
	// closes says that the payment belongs to the period that ends at t.
	closes bool
}

// payments names what an observer is told of a ledger by flow. A certain annuity
// comes as the one sum that it is worth at its start.
func (m *model) payments(s *step, t float64, amounts []float64, chance float64, visit func(payment)) {
	for i, amount := range amounts {
		if amount == 0 {
			continue
		}
		f := &m.flows[i]
		p := payment{flow: i, t: t, pv: chance * amount, closes: s.stage <= arrears || f.On == OnMaturity}
		if f.On == OnCause && !f.continuous() {
			p.t, p.closes = f.paidAt(s.period()), true
		}
		visit(p)
	}
}

// period returns a time, and whether it closes a period, that tell which period a step falls in.
func (s *step) period() (t float64, closes bool) {
	if s.rule != nil {
		return s.within, true
	}
	return s.t, s.stage <= arrears
}

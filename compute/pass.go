package compute

// pass runs the recursion over a model, a policy year at a time.
type pass struct {
	builder
	// tracks are the measures that the pass carries; the first has the ledger's means.
	tracks []valuation
	// reserves is room for the factor reserve.
	reserves reserves
}

// begin starts a pass at the model's horizon.
func (p *pass) begin(m *model, l *ledger, d demands, measures ...measure) {
	p.start(m, l, d)
	p.tracks = resize(p.tracks, len(measures))
	for i, measure := range measures {
		p.tracks[i].reset(m, measure, l.width)
	}
}

// end is the point after which a model pays nothing uncertain.
func (m *model) end() point { return point{m.horizon, opening} }

// backTo takes the tracks from the horizon to a point.
func (p *pass) backTo(at point) {
	for year := floor(p.horizon); year >= floor(at.t) && at.before(p.end()); year-- {
		p.backYear(year, at)
	}
}

// backYear takes the tracks through one policy year, but not past a point, and
// returns its steps with every payment known.
func (p *pass) backYear(year int, at point) []step {
	steps := p.layOut(year, at, p.end(), true)
	for i := len(steps) - 1; i >= 0; i-- {
		p.backStep(&steps[i])
	}
	return steps
}

func (p *pass) backStep(s *step) {
	if len(s.links) > 0 {
		p.settle(s)
	}
	for i := range p.tracks {
		p.tracks[i].back(s, p.linked)
	}
}

// replay takes one more valuation back through steps that a pass has been through.
func (p *pass) replay(v *valuation, steps []step) {
	for i := len(steps) - 1; i >= 0; i-- {
		v.back(&steps[i], p.linked)
	}
}

// read copies into dst a state's value at a point, with the guarantees that are running.
func (m *model) read(dst, values []float64, l *ledger, state int, at point) []float64 {
	clear(dst)
	if state != out {
		copy(dst, values[state*len(dst):])
	}
	m.addGuarantees(dst, l, at)
	return dst
}

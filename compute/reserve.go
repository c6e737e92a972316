package compute

import "math"

// reserves is room to work out payments that have the factor reserve.
type reserves struct {
	means valuation
	// applied holds the reserves that the links have paid so far, by link, node and group.
	applied []float64
}

// settle turns a step's links into payments. The pass's first track must stand
// at the end of the step.
//
// The reserve at an exit or a payment in arrears is that of a policy which
// stays, just after it. Inside a piece, and for a payment in advance, the reserve
// includes the very payments that depend on it, and is solved for. Certain
// payments that have begun are no part of it, since they go on after the exit.
func (p *pass) settle(s *step) {
	r, width := &p.reserves, p.ledger.width
	r.means.reset(p.model, means(width), width)
	for state := range p.states {
		copy(r.means.of(state), p.tracks[0].of(state))
	}
	r.applied = resize(r.applied, len(s.links)*s.nodes()*max(1, len(p.ledger.groups)))
	clear(r.applied)
	if s.rule == nil {
		p.settleInstant(s)
		return
	}
	r.means.startInner(s)
	for range s.sweeps {
		r.means.sweep(s)
		for i, l := range s.links {
			for node := range l.multiple {
				p.payLink(s, i, node, r.means.innerOf(s.branches[l.branch].state, node), 1)
			}
		}
		for i := range s.branches {
			if br := &s.branches[i]; br.flowing != nil {
				br.accrue(s.rule, width)
			}
		}
	}
}

func (p *pass) settleInstant(s *step) {
	r := &p.reserves
	if s.implicit {
		r.means.back(s, false)
	}
	for i, l := range s.links {
		br, gain := &s.branches[l.branch], 1.0
		if s.implicit {
			gain = 1 / (1 - s.selfShare(l.branch))
		}
		if !(gain > 0) || math.IsInf(gain, 1) {
			gain = math.NaN() // a reserve that pays out all of itself has no solution
		}
		p.payLink(s, i, 0, r.means.of(br.state), gain)
	}
}

// selfShare returns the part of a branch's reserve that its links are expected to pay.
func (s *step) selfShare(branch int) float64 {
	share := 0.0
	for _, l := range s.links {
		if l.branch == branch && l.exit < 0 {
			share += l.multiple[0]
		} else if l.branch == branch {
			share += l.multiple[0] * s.branches[branch].exits[l.exit].chance[0]
		}
	}
	return share
}

// payLink brings a link's payment at a node into line with the means there, times gain.
func (p *pass) payLink(s *step, index, node int, means []float64, gain float64) {
	r, l, width := &p.reserves, &s.links[index], p.ledger.width
	br := &s.branches[l.branch]
	target, column := br.held, p.postings[l.flow].column
	if l.exit >= 0 {
		target, column = br.exits[l.exit].pay[node*width:], p.claimColumn(l.flow, br.exits[l.exit].row)
	} else if s.rule != nil {
		target = br.flowing[node*width:]
	}
	groups := max(1, len(p.ledger.groups))
	for group := range groups {
		reserve := 0.0
		if p.ledger.groups == nil {
			reserve = p.ledger.total(means)
		} else {
			column = p.ledger.into[l.flow][group]
			for _, member := range p.ledger.groups[group] {
				reserve += means[member]
			}
		}
		applied := &r.applied[(index*s.nodes()+node)*groups+group]
		target[column] += l.multiple[node] * (gain*reserve - *applied)
		*applied = gain * reserve
	}
}

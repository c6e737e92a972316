package compute

import (
	"math"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// reserves is room to work out payments that have the factor reserve.
type reserves struct {
	means recursion.LossByState
	// applied holds the reserves that have been paid so far, by payment, node and group.
	applied []float64
}

// settle works out a step's payments of the reserve. The pass's first loss must stand
// at the end of the step.
//
// The reserve at an exit or a payment in arrears is that of a policy which
// stays, just after it. Inside a piece, and for a payment in advance, the reserve
// includes the very payments that depend on it, and is solved for. Certain
// payments that have begun are no part of it, since they go on after the exit.
func (p *pass) settle(s *recursion.Step) {
	r, width := &p.reserves, p.columns.width
	r.means.Reset(p.cohortCount(), loss.Means(width), width)
	for state := range p.cohortCount() {
		copy(r.means.Of(state), p.losses[0].Of(state))
	}
	if s.Rule == nil {
		p.settleInstant(s)
		return
	}
	r.applied = numeric.Resize(r.applied, len(s.OfReserve)*s.Nodes()*max(1, len(p.columns.groups)))
	clear(r.applied)
	r.means.StartNodes(s)
	for range s.Sweeps {
		r.means.Sweep(s)
		for i, l := range s.OfReserve {
			for node := range l.Multiple {
				p.payReserve(s, i, node, r.means.AtNode(s.Branches[l.Branch].State, node), 1)
			}
		}
		for i := range s.Branches {
			if br := &s.Branches[i]; br.Flowing != nil {
				br.Accrue(s.Rule, width)
			}
		}
	}
}

func (p *pass) settleInstant(s *recursion.Step) {
	r := &p.reserves
	if s.Implicit {
		r.means.Back(s, false)
	}
	for i, l := range s.OfReserve {
		for cohort, multiple := range l.Multiple {
			br, gain := &s.Branches[l.Branch], 1.0
			if s.Implicit {
				gain = 1 / (1 - s.SelfShare(l.Branch, cohort))
			}
			if !(gain > 0) || math.IsInf(gain, 1) {
				gain = math.NaN() // a reserve that pays out all of itself has no solution
			}
			staying := br.State + cohort
			if s.ByCohort && l.Exit >= 0 {
				staying = br.Older(cohort)
			}
			if multiple != 0 || !s.ByCohort {
				p.payReserve(s, i, cohort, r.means.Of(staying), gain)
			}
		}
	}
}

// payReserve brings a payment of the reserve at a node, or to a cohort, into line with the means there, times gain.
func (p *pass) payReserve(s *recursion.Step, index, node int, means []float64, gain float64) {
	r, l, width := &p.reserves, &s.OfReserve[index], p.columns.width
	br := &s.Branches[l.Branch]
	target, column := br.Paid, p.weightings[l.Flow].column
	switch {
	case l.Exit >= 0:
		target, column = br.Exits[l.Exit].Claims[node*width:], p.claimColumn(l.Flow, br.Exits[l.Exit].Row)
	case s.Rule != nil:
		target = br.Flowing[node*width:]
	default:
		target = target[node*width:]
	}
	groups := max(1, len(p.columns.groups))
	for group := range groups {
		reserve := 0.0
		if p.columns.groups == nil {
			reserve = p.columns.total(means)
		} else {
			column = p.columns.into[l.Flow][group]
			for _, member := range p.columns.groups[group] {
				reserve += means[member]
			}
		}
		more := gain * reserve
		if s.Rule != nil {
			applied := &r.applied[(index*s.Nodes()+node)*groups+group]
			more, *applied = more-*applied, more
		}
		target[column] += l.Multiple[node] * more
	}
}

// Package recursion goes through a policy's life as a list of [Step]s, each a few
// outcomes from each state, and knows nothing of where they came from.
//
// From state i, outcome j has the chance p[j], pays b[j], and leads to the state
// s(j). Payments are present values at one date, so no step discounts. Going back,
// [LossByState] finds the loss before a step from the loss L' after it, under any
// measure; for the mean, that is the reserve:
//
//	L(i) = b[j] + L'(s(j)) with the chance p[j]
//	V(i) = Σ p[j] (b[j] + V'(s(j)))
//
// Going on, [Forward] carries the chance P of being in each state:
//
//	P'(k) = Σ P(i) p[j], over the outcomes j from any i with s(j) = k
package recursion

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// Out is the state of a policy that has ended.
const Out = -1

// Step is an instant or a smooth piece of time, as a list of what can happen in
// it from each state. All payments are present values, one for each column of the loss.
type Step struct {
	Stage calendar.Stage
	// T is the instant, or the start of the piece.
	T float64
	// Rule and Times, those of its nodes, are set for a piece.
	Rule  *numeric.Rule
	Times []float64
	// Within is a time that safely tells which period a piece lies in.
	Within float64
	// Sweeps is how often values at the nodes must be worked out to settle.
	Sweeps int
	// Implicit says that the factor reserve is the value before the step, not after it.
	Implicit bool
	// ByCohort says that the step is an instant whose branches have Cohorts.
	ByCohort bool
	// Branches are in the order of their states, and leave out those in which nothing happens.
	Branches  []Branch
	OfReserve []ReservePayment
}

// Branch is what can happen to a policy that starts a step in one state.
type Branch struct {
	State int
	// Cohorts, if above 0, is the number of states from State on that the branch stands
	// for, and Last says that the last of them is for all who have stayed longer too.
	Cohorts int
	Last    bool
	// Stay is the chance of no move, and Paid what is then paid, or nil.
	Stay  float64
	Paid  []float64
	Exits []Exit
	// For a piece, at each node: the chance of no move so far; and, or nil, the
	// continuous payments that the node stands for, and those made up to it.
	Survival, Flowing, Accrued []float64
}

// Exit is a move within a step: its chance and its claims, or nil, at each node.
// An instant has one node.
type Exit struct {
	Row, To        int
	Chance, Claims []float64
}

// ReservePayment is a payment that is a multiple of the reserve, waiting for that to be known.
type ReservePayment struct {
	Flow, Branch int
	// Exit is the branch's exit that pays, or -1 for a payment on survival.
	Exit     int
	Multiple []float64 // by node or cohort
	// Aside says that the payment is no part of the reserve that it is a multiple of.
	Aside bool
}

// Branch adds a branch from a state, in which nothing happens as yet.
func (s *Step) Branch(state int) *Branch {
	s.Branches = append(s.Branches, Branch{State: state, Stay: 1})
	return &s.Branches[len(s.Branches)-1]
}

// Nodes returns the number of times at which a move can be made.
func (s *Step) Nodes() int {
	if s.Rule == nil {
		return 1
	}
	return len(s.Rule.Nodes)
}

// Point returns the moment just before the step.
func (s *Step) Point() calendar.Point { return s.Stage.At(s.T) }

// Accrue sums a branch's continuous payments: to each node, and to the end.
func (br *Branch) Accrue(r *numeric.Rule, width int) {
	clear(br.Paid)
	for node := range r.Nodes {
		numeric.AddScaled(br.Paid, 1, br.Flowing[node*width:])
	}
	for node, after := range r.After {
		accrued := br.Accrued[node*width:][:width]
		copy(accrued, br.Paid)
		for m, share := range after {
			numeric.AddScaled(accrued, -share, br.Flowing[m*width:])
		}
	}
}

// Period returns a time, and whether it closes a period, that tell which period a step falls in.
func (s *Step) Period() (t float64, closes bool) {
	if s.Rule != nil {
		return s.Within, true
	}
	return s.T, s.Stage <= calendar.Arrears
}

// SelfShare returns the part of the reserve of a branch, or of one of its cohorts, that the step is expected to pay.
func (s *Step) SelfShare(branch, cohort int) float64 {
	share := 0.0
	for _, l := range s.OfReserve {
		if l.Aside {
			continue
		}
		if l.Branch == branch && l.Exit < 0 {
			share += l.Multiple[cohort]
		} else if l.Branch == branch {
			share += l.Multiple[cohort] * s.Branches[branch].Exits[l.Exit].Chance[cohort]
		}
	}
	return share
}

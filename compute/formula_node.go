package compute

import (
	"fmt"
	"slices"
	"strings"

	"xlval/compute/internal/calendar"
)

// node is a [Formula] with its names looked up, and what it depends on. Every
// amount is one: the factors of an [Amount] and a flow's growth are nodes too.
type node struct {
	op     Op
	number float64
	index  int
	args   []*node
	table  *Table
	series *series
	// ageing is for a node that reads the age.
	ageing ageing
	traits

	// source is the formula that it came from, or nil, and from the cell of that.
	source *Formula
	from   place
}

// The operations that only the engine writes.
const (
	opParameter    Op = OpLn + 1 + iota // the scope's parameter at index, which is args[0] worked out
	opRateTable                         // OpTable in a decrement, for the life at index with the age shift number
	opSeries                            // the series, or with an index of 1 its value a period before
	opGrowth                            // number to the power of the anniversaries since that of args[0]
	opExpenseScale                      // the basis's Scale expenses
	opClock                             // the valuation's time: with an index of 1, that of the policy's amounts
	opOther                             // OpPremium or OpReserve, as the source says, of another basis or product, in the chain's state at index
)

// pace says how often a node's value changes in a policy's life.
type pace uint8

const (
	never    pace = iota
	yearly        // at anniversaries
	stepwise      // at instants that are known beforehand
	smooth        // all the time
)

// traits are what a node takes from everything under it.
type traits struct {
	pace  pace
	reads reads
	uses  uses
	// every lists the numbers of times a year, counted from issue, at which it can jump.
	every []int
	// size counts its nodes, with every named formula written out.
	size int
}

// reads is the set of a policy's own figures in a node. Policies share the work of
// a model only if they agree in those that cannot be taken out of it.
type reads uint64

const (
	methodPremium   reads = 1 << iota
	contractPremium       // the policy's own if it has one, and else the method's
	ownReserve
	otherFigures // the valuation's time, and those of other bases
	firstAmount  // and one for each further amount, while they last

	anyPremium = methodPremium | contractPremium
)

func readsAmount(index int) reads { return firstAmount << (uint(index) % 56) }

func (r reads) amounts() bool { return r >= firstAmount }

// uses is the set of other things that a node's model must provide for.
type uses uint16

const (
	usesTerm uses = 1 << iota
	usesProjection
	usesImprovement
	usesCourse // another reserve at times that change, which only the policy in hand can give
	usesChoice // the outcome of a test on the policy's figures, and no more of them
	usesMoney  // t, paid, premium or reserve, which a decrement may not
	usesClock  // the time in a state
	usesEntry  // that, as the time of entry
	usesAge    // the age, now or at issue
)

func (t *traits) take(other traits) {
	t.pace, t.reads, t.uses, t.size = max(t.pace, other.pace), t.reads|other.reads, t.uses|other.uses, min(t.size+other.size, 2*maxNodes)
	for _, perYear := range other.every {
		if !slices.Contains(t.every, perYear) {
			t.every = append(slices.Clip(t.every), perYear)
		}
	}
}

// personal says that policies of equal ages and term can differ in the node.
func (t *traits) personal() bool { return t.reads != 0 || t.uses&usesChoice != 0 }

func number(x float64) *node { return &node{op: OpNumber, number: x, traits: traits{size: 1}} }

// apply returns an operation on nodes, as part of the last one's formula.
func apply(op Op, args ...*node) *node {
	n := &node{op: op, args: args, traits: traits{size: 1}}
	for _, arg := range args {
		if n.take(arg.traits); arg.source != nil {
			n.source, n.from = arg.source, arg.from
		}
	}
	return n
}

// times multiplies two nodes, of which nil is 1.
func times(a, b *node) *node {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return apply(OpMultiply, a, b)
}

// orOne gives nil its value.
func orOne(n *node) *node {
	if n == nil {
		return number(1)
	}
	return n
}

// spelling is the same for nodes that never change and differ only in the order of their factors.
func (n *node) spelling() string {
	if n == nil {
		return ""
	}
	var args []string
	for _, arg := range n.args {
		if args = append(args, arg.spelling()); n.op == OpMultiply {
			slices.Sort(args)
		}
	}
	if n.op == opOther {
		args = append(args, fmt.Sprintf("%d %q %p", n.source.Op, n.source.Name, n.source.Product))
	}
	return fmt.Sprintf("%d:%v:%d:%p(%s)", n.op, n.number, n.index, n.table, strings.Join(args, " "))
}

// moment is when a node is worked out.
type moment struct {
	// The point tells what has been paid, and with closes which period this is in.
	calendar.Point
	closes bool
	year   int
	// exact is the time itself. It differs from the point's inside a span, whose end that is.
	exact  float64
	inside bool
	// entered is when the state in hand was entered.
	entered float64
	// dense lists the roundings that jump too often there to follow, and count at their average.
	dense []*node
}

func momentAt(at calendar.Point, closes bool) moment {
	return moment{Point: at, closes: closes, year: calendar.PolicyYear(at.T, closes), exact: at.T}
}

// momentWithin is for the times in a span that ends at t.
func momentWithin(t float64) moment {
	at := momentAt(calendar.Closing.At(t), true)
	at.inside = true
	return at
}

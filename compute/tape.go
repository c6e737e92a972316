package compute

// step is an instant or a smooth piece of time, as a list of what can happen in
// it from each state. All payments are present values, one for each column of a ledger.
type step struct {
	stage stage
	// t is the instant, or the start of the piece.
	t float64
	// rule and times, those of its nodes, are set for a piece.
	rule  *rule
	times []float64
	// within is a time that safely tells which period a piece lies in.
	within float64
	// sweeps is how often values at the nodes must be worked out to settle.
	sweeps int
	// implicit says that the factor reserve is the value before the step, not after it.
	implicit bool
	// branches are in the order of their states, and leave out those in which nothing happens.
	branches []branch
	links    []link
}

// branch is what can happen to a policy that starts a step in one state.
type branch struct {
	state int
	// stay is the chance of no move, and held what is then paid, or nil.
	stay  float64
	held  []float64
	exits []exit
	// For a piece, at each node: the chance of no move so far; and, or nil, the
	// continuous payments that the node stands for, and those made up to it.
	survival, flowing, accrued []float64
}

// exit is a move within a step: its chance and its claims, or nil, at each node.
// An instant has one node.
type exit struct {
	row, to     int
	chance, pay []float64
}

// link is a payment that is a multiple of the reserve, waiting for that to be known.
type link struct {
	flow, branch int
	// exit is the branch's exit that pays, or -1 for a payment on survival.
	exit     int
	multiple []float64 // by node
}

// tape holds the steps of one stretch of time, in memory that is used again.
type tape struct {
	steps    []step
	numbers  arena[float64]
	branches arena[branch]
	exits    arena[exit]
}

func (t *tape) reset() {
	t.steps = t.steps[:0]
	t.numbers.used, t.branches.used, t.exits.used = 0, 0, 0
}

func (t *tape) add(stage stage, at float64, states int) *step {
	t.steps = append(t.steps, step{stage: stage, t: at, branches: t.branches.take(states)[:0]})
	return &t.steps[len(t.steps)-1]
}

func (t *tape) zeros(n int) []float64 {
	numbers := t.numbers.take(n)
	clear(numbers)
	return numbers
}

func (t *tape) keep(values []float64) []float64 {
	numbers := t.numbers.take(len(values))
	copy(numbers, values)
	return numbers
}

func (s *step) branch(state int) *branch {
	s.branches = append(s.branches, branch{state: state, stay: 1})
	return &s.branches[len(s.branches)-1]
}

func (s *step) nodes() int {
	if s.rule == nil {
		return 1
	}
	return len(s.rule.nodes)
}

// point returns the moment just before the step.
func (s *step) point() point { return point{s.t, s.stage} }

// accrue sums a branch's continuous payments: to each node, and to the end.
func (br *branch) accrue(r *rule, width int) {
	clear(br.held)
	for node := range r.nodes {
		addScaled(br.held, 1, br.flowing[node*width:])
	}
	for node, after := range r.after {
		accrued := br.accrued[node*width:][:width]
		copy(accrued, br.held)
		for m, share := range after {
			addScaled(accrued, -share, br.flowing[m*width:])
		}
	}
}

// addScaled adds factor times x to dst; x may be longer.
func addScaled(dst []float64, factor float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += factor * x[i]
	}
}

// arena hands out slices of a block that is kept from one use to the next.
type arena[T branch | exit | float64] struct {
	block []T
	used  int
}

// take returns n elements, which hold whatever they held before.
func (a *arena[T]) take(n int) []T {
	if a.used+n > len(a.block) {
		a.block, a.used = make([]T, 2*len(a.block)+n), 0
	}
	a.used += n
	return a.block[a.used-n : a.used : a.used]
}

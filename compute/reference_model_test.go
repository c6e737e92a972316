package compute_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval/compute"
)

const (
	sameTime = 1e-11 // two times this close are one instant
	nudge    = 1e-8  // a step into the period before or after an instant
	ended    = -1    // the state of a policy that is over
)

// model is a policy on a basis, seen from the time now. Its causes fall into
// risks that are independent of each other: one for each life and one for the
// whole policy, or one for each state. The state of a product on lives is the
// set of those alive, as bits.
type model struct {
	policy *compute.Policy
	basis  compute.Basis
	causes []compute.Decrement
	flows  []compute.CashFlow
	states []string // nil for a product on lives
	risk   []int    // of each cause
	risks  int
	holds  [][]bool // by flow and state
	// triggered lists the flows that each cause triggers, after those that need no exit.
	triggered [][]int
	now       float64
	state     int
	premium   float64
	largest   float64 // the largest amount met so far
	// negligible is the probability below which a node is dropped.
	negligible float64
	// rolled and kinksIn keep what has been worked out of formulas.
	rolled  map[rolledKey]float64
	kinksIn map[int][]float64
}

func newModel(policy *compute.Policy, basis *compute.Basis) *model {
	m := &model{policy: policy, basis: *basis, causes: policy.Product.Decrements, flows: policy.Product.CashFlows}
	for _, d := range m.causes {
		for _, name := range []string{d.From, d.To} {
			if name != "" && !slices.Contains(m.states, name) {
				m.states = append(m.states, name)
			}
		}
	}
	m.risks = max(len(policy.Lives)+1, len(m.states))
	for _, d := range m.causes {
		switch {
		case m.states != nil:
			m.risk = append(m.risk, slices.Index(m.states, d.From))
		case d.Life == compute.AllLives:
			m.risk = append(m.risk, len(policy.Lives))
		default:
			m.risk = append(m.risk, max(d.Life-1, 0))
		}
	}
	m.triggered = make([][]int, 1+len(m.causes))
	for i := range m.flows {
		m.holds = append(m.holds, m.condition(&m.flows[i]))
		if m.flows[i].On != compute.OnCause {
			m.triggered[0] = append(m.triggered[0], i)
		}
		for j, d := range m.causes {
			if slices.Contains(m.flows[i].Causes, d.Cause) {
				m.triggered[1+j] = append(m.triggered[1+j], i)
			}
		}
	}
	m.now, m.state = policy.Duration, m.stateNamed(policy.State)
	m.rolled, m.kinksIn = map[rolledKey]float64{}, map[int][]float64{}
	return m
}

func (m *model) stateCount() int {
	if m.states != nil {
		return len(m.states)
	}
	return 1 << len(m.policy.Lives)
}

func (m *model) stateNamed(name string) int {
	if m.states != nil {
		return max(slices.Index(m.states, name), 0)
	}
	if name == "" {
		return m.stateCount() - 1
	}
	alive := 0
	for _, life := range strings.Fields(name) {
		if n, err := strconv.Atoi(life); err == nil {
			alive |= 1 << (n - 1)
		}
	}
	return alive
}

// exposed says whether a risk acts in a state.
func (m *model) exposed(risk, state int) bool {
	if m.states != nil {
		return risk == state
	}
	return state > 0 && (risk == len(m.policy.Lives) || state&(1<<risk) != 0)
}

// after is the state that a cause leads to.
func (m *model) after(cause, state int) int {
	if m.states != nil {
		return slices.Index(m.states, m.causes[cause].To)
	}
	if state &^= 1 << m.risk[cause]; state == 0 && !m.paysHeirs() || m.causes[cause].Life == compute.AllLives {
		return ended
	}
	return state
}

// paysHeirs says that something falls due when every life has died.
func (m *model) paysHeirs() bool {
	return slices.ContainsFunc(m.triggered[0], func(flow int) bool { return m.holds[flow][0] })
}

// condition evaluates a flow's While in each state, with Go's own parser.
func (m *model) condition(flow *compute.CashFlow) []bool {
	holds := make([]bool, m.stateCount())
	tree, err := parser.ParseExpr(strings.NewReplacer(" and ", "&&", " or ", "||", "not ", "!").Replace(flow.While))
	for state := range holds {
		if err != nil { // blank
			holds[state] = flow.On == compute.OnCause || state == m.stateNamed("")
		} else {
			holds[state] = m.evaluate(tree, state)
		}
	}
	return holds
}

func (m *model) evaluate(tree ast.Expr, state int) bool {
	switch e := tree.(type) {
	case *ast.ParenExpr:
		return m.evaluate(e.X, state)
	case *ast.UnaryExpr:
		return !m.evaluate(e.X, state)
	case *ast.BinaryExpr:
		if e.Op == token.LAND {
			return m.evaluate(e.X, state) && m.evaluate(e.Y, state)
		}
		return m.evaluate(e.X, state) || m.evaluate(e.Y, state)
	case *ast.BasicLit:
		return state&m.stateNamed(e.Value) != 0
	case *ast.Ident:
		return m.states[state] == e.Name
	}
	return false
}

func (m *model) term() float64 {
	if m.policy.Term == 0 {
		return math.Inf(1)
	}
	return m.policy.Term
}

// when turns a moment in a life into years since issue.
func (m *model) when(moment compute.Moment, life int, otherwise float64) float64 {
	switch moment.Kind {
	case compute.AfterYears:
		return moment.Value
	case compute.AtAge:
		return moment.Value - float64(m.policy.Lives[life].IssueAge)
	case compute.Maturity:
		return m.term() - nudge
	default:
		return otherwise
	}
}

func (m *model) start(flow *compute.CashFlow) float64 { return max(m.when(flow.Start, 0, 0), 0) }

func (m *model) end(flow *compute.CashFlow) float64 {
	return min(m.when(flow.End, 0, m.term()), m.term())
}

// span is a part of a policy year inside which nothing jumps.
type span struct {
	year int
	a, b float64
}

func (p span) from() float64   { return float64(p.year) + p.a }
func (p span) to() float64     { return float64(p.year) + p.b }
func (p span) middle() float64 { return float64(p.year) + (p.a+p.b)/2 }

// spans cuts the part of a policy year that lies between two times.
func (m *model) spans(year int, from, to float64) []span {
	cuts := []float64{0, 1}
	every := func(perYear int, offset float64) {
		for j := range perYear {
			_, s := math.Modf(1000 + float64(j)/float64(perYear) + offset)
			cuts = append(cuts, s)
		}
	}
	times := []float64{from, to, m.now}
	for j, d := range m.causes {
		switch d.Timing.Spread {
		case compute.Mass:
			cuts = append(cuts, d.Timing.B)
		case compute.MonthStart, compute.MonthEnd:
			every(12, 0)
		default:
		}
		if d.Until.Kind != compute.Maturity {
			times = append(times, m.when(d.Until, m.lifeOf(j), 0))
		}
	}
	for i := range m.flows {
		every(m.flows[i].PerYear, 0)
		times = append(times, m.start(&m.flows[i]), m.end(&m.flows[i]))
	}
	every(m.projectionSteps(), m.policy.Duration)
	if slices.ContainsFunc(m.flows, func(f compute.CashFlow) bool { return f.Amount.Formula != nil }) {
		every(12, 0)
		cuts = append(cuts, m.kinks(year)...)
	}
	for _, t := range times {
		cuts = append(cuts, t-float64(year))
	}
	cuts = slices.DeleteFunc(cuts, func(s float64) bool { return s < sameTime || s > 1-sameTime })
	cuts = append(cuts, 0, 1)
	slices.Sort(cuts)
	cuts = slices.CompactFunc(cuts, func(a, b float64) bool { return math.Abs(a-b) < sameTime })
	var spans []span
	for i := 1; i < len(cuts); i++ {
		if p := (span{year, cuts[i-1], cuts[i]}); p.middle() > from && p.middle() < to {
			spans = append(spans, p)
		}
	}
	return spans
}

// projectionSteps is how often in a year a table by projection time changes.
func (m *model) projectionSteps() int {
	tables := []*compute.Table{m.basis.Interest}
	for _, d := range m.causes {
		tables = append(tables, d.Table)
	}
	for _, flow := range m.flows {
		tables = append(tables, flow.Amount.Tables...)
	}
	steps := 0
	for _, table := range tables {
		steps = max(steps, stepsOf(table))
	}
	return steps
}

func stepsOf(table *compute.Table) int {
	return map[compute.Axis]int{compute.ByProjectionYear: 1, compute.ByProjectionMonth: 12}[table.Axis]
}

func (m *model) lifeOf(cause int) int { return max(m.causes[cause].Life-1, 0) }

package compute

import (
	"maps"
	"math"
	"slices"

	"xlval/compute/internal/numeric"
)

// lines returns the steps from Opening on, then Closing and Unexplained.
func (s *Steps) lines() [15]*float64 {
	return [...]*float64{
		&s.Opening, &s.Restated, &s.Premiums, &s.Interest, &s.Benefits, &s.Expenses, &s.Exits, &s.Data, &s.NewBusiness,
		&s.InterestChange, &s.OtherAssumptions, &s.Booking, &s.Rejected, &s.Closing, &s.Unexplained,
	}
}

func (s *Steps) leaveUnexplained() {
	lines := s.lines()
	s.Unexplained = s.Closing
	for _, line := range lines[:len(lines)-2] {
		s.Unexplained -= *line
	}
}

type stepsSum [15]numeric.Sum

func (t *stepsSum) add(s *Steps) {
	for i, line := range s.lines() {
		t[i].Add(*line)
	}
}

func (t *stepsSum) steps() (s Steps) {
	for i, line := range s.lines() {
		*line = t[i].Value()
	}
	return s
}

// movementSum is a movement in the making.
type movementSum struct {
	total                                     stepsSum
	groups                                    map[string]*stepsSum
	largest                                   []Mover
	opening, added, matured, changed, closing controlSum
	causes                                    []string
	exits                                     []exitSum
	unraisedData, unraisedOther               numeric.Sum
	queries                                   []Query
	ceded                                     *movementSum
}

type exitSum struct {
	expected, moved, released numeric.Sum
	actual                    controlSum
}

func (m *movementSum) add(c *change) {
	m.addSteps(c)
	m.rollControls(c)
	m.unraisedData.Add(c.unraised.Data)
	m.unraisedOther.Add(c.unraised.OtherAssumptions)
	if c.query != nil {
		m.queries = append(m.queries, *c.query)
	}
	if c.ceded != nil {
		if m.ceded == nil {
			m.ceded = &movementSum{}
		}
		m.ceded.addSteps(c.ceded)
	}
}

func (m *movementSum) addSteps(c *change) {
	var own stepsSum
	for _, part := range [...]struct {
		group string
		steps *Steps
	}{{c.oldGroup, &c.before}, {c.newGroup, &c.after}} {
		if *part.steps == (Steps{}) {
			continue
		}
		if m.groups == nil {
			m.groups = map[string]*stepsSum{}
		}
		if m.groups[part.group] == nil {
			m.groups[part.group] = &stepsSum{}
		}
		m.groups[part.group].add(part.steps)
		m.total.add(part.steps)
		own.add(part.steps)
	}
	if mover := (Mover{c.id, c.product, own.steps()}); mover.Closing != mover.Opening {
		m.largest = rank(m.largest, mover, func(m Mover) float64 { return math.Abs(m.Closing - m.Opening) })
	}
}

func (m *movementSum) rollControls(c *change) {
	some := func(count float64) holding { return holding{count, c.opening.premium, c.opening.amounts} }
	m.opening.add(c.opening, 1)
	m.closing.add(c.closing, 1)
	m.matured.add(some(c.matured), 1)
	for i, cause := range c.causes {
		m.exit(cause).expected.Add(c.expected[i])
	}
	for _, moved := range c.moves {
		exit := m.exit(moved.cause)
		exit.moved.Add(moved.count)
		exit.released.Add(moved.released)
	}
	if c.exited > 0 {
		exit := m.exit(c.cause)
		exit.actual.add(some(c.exited), 1)
		exit.released.Add(c.released)
	}
	if c.isNew {
		m.added.add(c.closing, 1)
		return
	}
	m.changed.add(c.closing, 1)
	m.changed.add(some(c.opening.count-c.matured-c.exited), -1)
}

func (m *movementSum) exit(cause string) *exitSum {
	i := enlist(&m.causes, cause)
	if i == len(m.exits) {
		m.exits = append(m.exits, exitSum{})
	}
	return &m.exits[i]
}

func (m *movementSum) movement(strays []Query, amounts int) *Movement {
	control := func(c *controlSum) Control {
		c.widen(max(amounts, len(m.closing.amounts)))
		return c.control()
	}
	movement := &Movement{
		Total: m.total.steps(), Largest: m.largest, Queries: append(m.queries, strays...),
		Unraised: Unraised{m.unraisedData.Value(), m.unraisedOther.Value()},
		Opening:  control(&m.opening), New: control(&m.added), Matured: control(&m.matured), Changed: control(&m.changed), Closing: control(&m.closing),
	}
	for _, name := range slices.Sorted(maps.Keys(m.groups)) {
		movement.Groups = append(movement.Groups, GroupMovement{name, m.groups[name].steps()})
	}
	if m.ceded != nil {
		movement.Ceded = m.ceded.movement(nil, 0)
	}
	for i := range m.exits {
		exit := &m.exits[i]
		movement.Exits = append(movement.Exits, CauseExits{m.causes[i], exit.expected.Value(), control(&exit.actual), exit.moved.Value(), exit.released.Value()})
	}
	return movement
}

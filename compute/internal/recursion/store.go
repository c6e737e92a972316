package recursion

import "xlval/compute/internal/calendar"

// Store holds the steps of one stretch of time, in memory that is used again.
type Store struct {
	Steps    []Step
	numbers  arena[float64]
	branches arena[Branch]
	exits    arena[Exit]
}

// Reset drops the steps, and frees their memory for the next.
func (t *Store) Reset() {
	t.Steps = t.Steps[:0]
	t.numbers.used, t.branches.used, t.exits.used = 0, 0, 0
}

// Add adds a step with room for a branch from each state.
func (t *Store) Add(stage calendar.Stage, at float64, states int) *Step {
	t.Steps = append(t.Steps, Step{Stage: stage, T: at, Branches: t.branches.take(states)[:0]})
	return &t.Steps[len(t.Steps)-1]
}

// Numbers returns n numbers, which hold whatever they held before.
func (t *Store) Numbers(n int) []float64 { return t.numbers.take(n) }

// Exits returns an empty list with room for n exits.
func (t *Store) Exits(n int) []Exit { return t.exits.take(n)[:0] }

// Zeros returns n zeros.
func (t *Store) Zeros(n int) []float64 {
	numbers := t.numbers.take(n)
	clear(numbers)
	return numbers
}

// Keep returns a copy of some values.
func (t *Store) Keep(values []float64) []float64 {
	numbers := t.numbers.take(len(values))
	copy(numbers, values)
	return numbers
}

// arena hands out slices of a block that is kept from one use to the next.
type arena[T Branch | Exit | float64] struct {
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

package plausible

import (
	"slices"
	"strings"

	"xlval/compute"
)

// sampleSize is the most rows that a sample holds. A full one is halved.
const sampleSize = 24

// sample holds rows at even steps through those offered, starting with the first.
type sample struct {
	rows []*compute.Row
	seen int
	// One row in 2^halvings is kept.
	halvings int
}

func (s *sample) offer(row *compute.Row) {
	if s.seen++; (s.seen-1)&(1<<s.halvings-1) != 0 {
		return
	}
	if len(s.rows) == sampleSize {
		for i := range sampleSize / 2 {
			s.rows[i] = s.rows[2*i]
		}
		s.rows = s.rows[:sampleSize/2]
		s.halvings++
	}
	s.rows = append(s.rows, keep(row))
}

// keep copies a row's policy, without its treaties, and its main result, so that its batch can be freed.
func keep(row *compute.Row) *compute.Row {
	policy := row.Policy
	policy.Product = withoutTreaties(policy.Product)
	policy.ID, policy.Lives, policy.Amounts = strings.Clone(policy.ID), slices.Clone(policy.Lives), slices.Clone(policy.Amounts)
	if policy.Premium != nil {
		policy.Premium = new(*policy.Premium)
	}
	if policy.MonthsInState != nil {
		policy.MonthsInState = new(*policy.MonthsInState)
	}
	return &compute.Row{Policy: policy, ProductName: row.ProductName, Bases: row.Bases, Ref: row.Ref, Results: slices.Clone(row.Results[:1])}
}

// most returns the rows that pass a test if three quarters do, and else nil. It stops as soon as it knows.
func most(rows []*compute.Row, test func(*compute.Row) bool) []*compute.Row {
	var passed []*compute.Row
	for i, row := range rows {
		if test(row) {
			passed = append(passed, row)
		} else if 4*(i+1-len(passed)) > len(rows) {
			return nil
		}
	}
	return passed
}

func median(rows []*compute.Row, of func(*compute.Row) float64) float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = of(row)
	}
	slices.Sort(values)
	return values[len(values)/2]
}

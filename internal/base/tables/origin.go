package tables

import (
	"fmt"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// Origin says where an entry of the named table came from: "'Grid M'!C27",
// "t42.xml, age 40" or "Makeham(0.00022, 0.0000027, 1.124)". The key is the
// attained age, or the year or month on the table's axis; policyYear counts
// from 1 and matters only in a select table. It is blank for a missing entry.
func (s *Set) Origin(name string, key, policyYear int) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	it := s.byName[parse.Fold(name)]
	switch {
	case it == nil:
		return ""
	case it.law != "":
		return it.law
	case it.isKeyed() && it.verdicts[AsFactor] != nil && it.verdicts[ByKey] == nil && policyYear <= key+1:
		key -= max(policyYear, 1) - 1
	case it.layout.axis != compute.ByAge:
		key = min(key, len(it.layout.values)-1)
	}
	return it.layout.at(key, policyYear).origin(it.holds)
}

// ImprovementOrigin is [Set.Origin] for the improvement of the named table.
func (s *Set) ImprovementOrigin(name string, age, calendarYear int) string {
	it := s.byName[parse.Fold(name)]
	switch {
	case it != nil && it.years != nil:
		return it.years.at(age, calendarYear).origin(it.holds)
	case it == nil || it.scale == nil:
		return ""
	case it.scale.raw == nil:
		return it.place.describe(fieldImprovement)
	}
	return it.scale.at(age, calendarYear).origin(holds{})
}

// origin also says how the entry was converted, if it was.
func (r rate) origin(held holds) string {
	if r.from == nil {
		return ""
	}
	if next := r.towards; next != nil {
		r.towards = nil
		return fmt.Sprintf("interpolated between %s and %s", r.origin(held), next.origin(held))
	}
	t := r.from
	text := reference(t.File, t.Sheet, t.Cell(r.row, r.column))
	if t.RowAt == nil {
		if t.Name != "1" && t.Name != "" {
			text += "#" + t.Name
		}
		text += ", " + t.Describe(r.row, r.column)
	}
	if held.kind != "" && held.kind != ofRates && held.kind != ofForce || held.unit != "" && !r.entry().Signed {
		text += fmt.Sprintf(" (%s)", held)
	}
	return text
}

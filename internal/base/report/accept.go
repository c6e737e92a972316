package report

import (
	"slices"

	"xlval/internal/base/parse"
)

// Acceptance says that the warnings of one code have been looked at.
type Acceptance struct {
	Code Code
	// Only, unless blank, narrows it to the warnings about that product, table,
	// column, basis, sheet, cell or policy.
	Only string
}

func (a Acceptance) covers(p Problem) bool {
	if p.Severity != Warning || p.Code != a.Code {
		return false
	}
	names := []string{"", p.About, p.Sheet}
	// A joined problem has only the place of its first row.
	if p.Count <= 1 {
		names = append(names, p.Policy, p.Sheet+"!"+p.Cell)
	}
	only := parse.Fold(a.Only)
	return slices.ContainsFunc(names, func(name string) bool { return parse.Fold(name) == only })
}

// Accept gives the severity [Accepted] to the warnings that are covered, whenever they are added.
func (ps *Problems) Accept(acceptances []Acceptance) {
	ps.mu.Lock()
	defer ps.mu.Unlock()
	ps.acceptances = acceptances
}

func (ps *Problems) severityOf(p Problem) Severity {
	if slices.ContainsFunc(ps.acceptances, func(a Acceptance) bool { return a.covers(p) }) {
		return Accepted
	}
	return p.Severity
}

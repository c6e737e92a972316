package plausible

import (
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// mostStates bounds the spellings of State that are kept for a product.
const mostStates = 400

// reachable returns the states that can follow from some, those included, by their folded names.
func reachable(moves []compute.Decrement, from []string) map[string]bool {
	reached := map[string]bool{}
	for ; len(from) > 0; from = from[1:] {
		state := parse.Fold(from[0])
		if reached[state] {
			continue
		}
		reached[state] = true
		for _, move := range moves {
			if parse.Fold(move.From) == state {
				from = append(from, move.To)
			}
		}
	}
	return reached
}

// checkStates finds a state that nobody can enter, and a move into a misspelt one.
func (r *Review) checkStates(h *holding) bool {
	row := h.all.rows[0]
	product := row.Policy.Product
	moves := product.Decrements
	if len(moves) == 0 || moves[0].From == "" {
		return false
	}
	// A dead end is a state that no move leaves.
	var deadEnds []string
	for _, move := range moves {
		if move.To != "" && !slices.ContainsFunc(moves, func(other compute.Decrement) bool { return parse.Fold(other.From) == parse.Fold(move.To) }) {
			deadEnds = append(deadEnds, move.To)
		}
	}
	// A state that is closed to new entrants may still hold policies.
	starts := []string{moves[0].From}
	for state := range h.states {
		starts = append(starts, state)
	}
	fromIssue, fromAny := reachable(moves, []string{moves[0].From}), reachable(moves, starts)
	for i, move := range moves {
		state, meant := parse.Fold(move.From), parse.Suggest(move.From, deadEnds)
		if fromIssue[state] || fromAny[state] && meant == "" {
			continue
		}
		remedy := "check its spelling under To, and that the first From is the state at issue"
		if meant != "" {
			remedy = "if '" + meant + "' under To is the same state, spell both alike"
		}
		r.warn(report.StateUnreachable, row, inDecrement(i, "From"), "no move of %s leads to '%s' from '%s', the state at issue, so nobody enters it; %s",
			h.name, move.From, moves[0].From, remedy)
		return true
	}
	for i, move := range moves {
		at := slices.IndexFunc(moves, func(other compute.Decrement) bool { return isMisspelt(move.To, other.From) })
		if at >= 0 && slices.Contains(deadEnds, move.To) && !slices.ContainsFunc(product.CashFlows, func(flow compute.CashFlow) bool {
			return strings.Contains(parse.Fold(flow.While), parse.Fold(move.To))
		}) {
			r.warn(report.StateUnreachable, row, inDecrement(i, "To"), "'%s' of %s leads to '%s', which no move leaves and no payment names; did you mean '%s'?",
				move.Cause, h.name, move.To, moves[at].From)
			return true
		}
	}
	return false
}

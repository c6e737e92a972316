package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// moves holds what a policy's State must agree with: its previous one, and its rows of Movements.
type moves struct {
	// previous has the rows of the previous valuation, by id.
	previous rowFinder
	// states has the previous states that were not blank.
	states map[string]string
	// last has each policy's latest row of Movements.
	last map[string]recordedMove
	// areKept says that there is a sheet Movements.
	areKept bool
	// stale has the policies of which it has been said that State has not followed Movements.
	stale map[string]bool
}

type recordedMove struct {
	compute.Exit
	at place
}

func newMoves(previous []compute.Row) *moves {
	m := &moves{previous: rowFinder{rows: previous}, states: map[string]string{}, last: map[string]recordedMove{}, stale: map[string]bool{}}
	for i := range previous {
		if policy := &previous[i].Policy; policy.State != "" {
			m.states[policy.ID] = policy.State
		}
	}
	return m
}

func (m *moves) record(exit compute.Exit, at place) {
	if !exit.Date.Before(m.last[exit.ID].Date) {
		m.last[exit.ID] = recordedMove{exit, at}
	}
}

// isAlive reads a State such as "1 2", in which a blank is all lives.
func isAlive(state string, life int) bool {
	return state == "" || strings.Contains(state, strconv.Itoa(max(life, 1)))
}

// sameState reports whether two spellings of State mean the same in a policy's product.
func sameState(policy *compute.Policy, a, b string) bool {
	if states := statesOf(policy.Product); states != nil {
		return parse.Fold(cmp.Or(a, states[0])) == parse.Fold(cmp.Or(b, states[0]))
	}
	for life := range policy.Lives {
		if isAlive(a, life+1) != isAlive(b, life+1) {
			return false
		}
	}
	return true
}

// belied returns what a cause does, if it leaves a policy in force and the policy's State says otherwise.
func belied(policy *compute.Policy, cause string) string {
	var effects []string
	for _, d := range policy.Product.Decrements {
		switch {
		case parse.Fold(d.Cause) != parse.Fold(cause):
		case d.To != "" && sameState(policy, d.To, policy.State), d.From == "" && d.Life != compute.AllLives && !isAlive(policy.State, d.Life):
			return ""
		case d.To != "":
			effects = append(effects, "leads to "+quote(d.To))
		case len(policy.Lives) > 1 && d.Life != compute.AllLives:
			effects = append(effects, fmt.Sprint("takes life ", max(d.Life, 1)))
		}
	}
	return inWords(slices.Compact(effects), "or")
}

// checkState warns of a State that neither the previous valuation nor Movements bears out.
func (r *listReader) checkState(row *compute.Row) {
	m, policy := r.book.moves, &row.Policy
	if m == nil || row.Count != 1 { // a row of several policies may have moved in part
		return
	}
	was := m.states[r.id]
	move, moved := m.last[r.id]
	if !moved && was == policy.State {
		return
	}
	now := "blank, which is as at issue"
	if policy.State != "" {
		now = quote(policy.State)
	}
	var message string
	code := report.StateDisagrees
	switch effect := belied(policy, move.Cause); {
	case effect != "":
		message = fmt.Sprintf("State is %s, but %s records %s, which %s; update State, take the policy off the list if it has ended, or correct that row", now, move.at, quote(move.Cause), effect)
		if sameState(policy, was, policy.State) {
			code, m.stale[r.id] = report.ListedDespiteExit, true
		}
	case !moved && policy.State == "" && !sameState(policy, was, "") && (m.areKept || statesOf(policy.Product) == nil):
		message = fmt.Sprintf("State is %s, but it was %s in the previous valuation, and Movements records no change; fill it in, or record the change", now, quote(was))
	default:
		return
	}
	at := r.list.rowAt(r.row.Index)
	if r.list.state != nil {
		at = r.list.state.at(r.row.Index)
	}
	problem := at.warning(code, message)
	problem.About, problem.Policy = row.ProductName, r.id
	r.list.log.problems.Add(problem)
}

// Query adds a movement's query to [Book.Problems], with the policy's row of Movements,
// or else its row in the previous valuation. Call it once all batches have been read.
func (b *Book) Query(query compute.Query) {
	m, code := cmp.Or(b.moves, &moves{}), report.CodeOf(query.Code)
	if code == report.ListedDespiteExit && m.stale[query.ID] {
		return
	}
	problem := place{sheet: string(movementsRole)}.warning(code, query.Message)
	if move, recorded := m.last[query.ID]; recorded {
		problem = move.at.warning(code, query.Message)
	} else if i, found := m.previous.index(query.ID); found {
		l, index := b.previous.listOf(&b.start.Rows[i])
		at := l.id.at(index)
		at.file = ""
		problem.Message += fmt.Sprintf(" (see %s of the previous valuation)", at)
	}
	problem.Policy = query.ID
	b.Problems().Add(problem)
}

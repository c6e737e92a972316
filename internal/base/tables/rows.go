package tables

import (
	"errors"
	"fmt"

	"xlval/internal/base/tables/source"
)

var (
	allRows = []source.Axis{
		source.IssueAge, source.AttainedAge, source.PolicyYear, source.Duration, source.PolicyMonth, source.StateYear, source.StateMonth,
		source.ProjectionYear, source.ProjectionMonth, source.OtherKey, byCalendarYear, byBirthYear,
	}
	rowsAliases = map[string]source.Axis{
		"age": source.AttainedAge, "attained": source.AttainedAge, "issue": source.IssueAge,
		"calendar year": byCalendarYear, "year of birth": byBirthYear,
	}

	errSelectRows = errors.New("the source does not say whether the rows of its select grid are issue ages or attained ages, " +
		"and its rates allow either; set Rows to 'issue age' or 'attained age'")
	errUnstatedRows = errors.New("the source does not say what its rows are; set Rows to 'attained age', 'policy year', " +
		"'duration' (from 0), 'policy month', 'state year', 'state month', 'projection year', 'projection month' or 'key'")
)

// settleRows returns what the rows of a table are, from its source and from Rows,
// which may be blank. The result is one of allRows, or the term.
func settleRows(t *source.Table, rows source.Axis) (source.Axis, error) {
	own := t.Axis
	switch {
	case rows == byCalendarYear || rows == byBirthYear:
		return "", errors.New("the source is not a grid with a column for each year; clear Rows, or take the # and the year off Source")
	case own == source.Maturity && (rows == "" || rows == source.ProjectionYear || rows == source.ProjectionMonth):
		return source.ProjectionMonth, nil
	case rows == "" || rows == own || own == source.Duration && rows == source.PolicyYear:
	case leavesOpen(t, rows):
		own = rows
	default:
		return "", fmt.Errorf("the source says that its rows are by %s, and Rows says '%s'; clear Rows, or mend the source's header", own, rows)
	}
	selects := t.Across == source.PolicyYears
	switch {
	case own == source.Unstated:
		return "", errUnstatedRows
	case selects && !own.IsAge():
		return "", fmt.Errorf("the rows of a select grid are ages, not by %s; give one column as two ranges, as in Sheet!A2:A21, C2:C21", own)
	case selects && own == source.SomeAge && provesIssueAges(t):
		return source.IssueAge, nil
	case selects && own == source.SomeAge:
		return "", errSelectRows
	case own == source.Age || own == source.SomeAge:
		return source.AttainedAge, nil
	}
	return own, nil
}

// leavesOpen reports whether what a source says of its rows allows Rows to say something else.
func leavesOpen(t *source.Table, rows source.Axis) bool {
	switch t.Axis {
	case source.Duration:
		return rows.IsState()
	case source.Age:
		return rows.IsAge()
	case source.SomeAge:
		return rows.IsAge() || !t.FromCollection()
	default:
		return t.Axis == source.Unstated || t.Axis.MayNameTable()
	}
}

// provesIssueAges reports whether a select grid can be read only by issue age.
// That is so where it has one column, which reads the same both ways; where its
// ages are in steps, so that no policy could follow a diagonal; and where selection
// lowers the rates, yet most rates of the last select year lie above the ultimate
// rate at the row's age, and not above that at the age which the row's entrant has
// then reached. Nothing proves the opposite: a grid whose selection wears off
// slowly looks like one by attained age.
func provesIssueAges(t *source.Table) bool {
	if t.Ultimate != nil && !t.Beside && len(t.Heads) == 1 || t.InSteps() {
		return true
	}
	if t.Ultimate == nil || t.Beside {
		return false
	}
	// Below this age, rates are too flat to tell the readings apart.
	const fromAge, slack = 40, 1.05
	ultimate, last := spine(t.Ultimate, 0, 0), len(t.Heads)-1
	compared, proving := 0, 0
	for i, key := range t.Keys {
		atRow, reached := ultimate.at(key.From).value, ultimate.at(key.From+t.Heads[last].From-1).value
		first, final := t.Entries[i][0].Value, t.Entries[i][last].Value
		if key.From < fromAge || !(reached > atRow) || !(final >= 0) {
			continue
		}
		if compared++; first <= slack*atRow && final > atRow && final <= slack*reached {
			proving++
		}
	}
	return compared >= 5 && 2*proving > compared
}

// ultimateByIssueAge reports whether the separate ultimate rates of a grid by
// issue age are keyed like an Ultimate column, where row x is age x+N. A few files
// of the collection are. It shows in the same keys as the grid's, and in a rate in
// row x that is, at nearly every age, no less than the grid's last one, which is
// that of a life N-1 years older.
func ultimateByIssueAge(t *source.Table) bool {
	u, last := t.Ultimate, len(t.Heads)-1
	if u == nil || t.Beside || last < 4 || len(u.Keys) != len(t.Keys) || u.Keys[0] != t.Keys[0] || u.Keys[len(u.Keys)-1] != t.Keys[len(t.Keys)-1] {
		return false
	}
	compared, above := 0, 0
	for i, key := range t.Keys {
		if key.From >= 40 && t.Entries[i][last].Value > t.Entries[i][0].Value {
			if compared++; u.Entries[i][0].Value >= t.Entries[i][last].Value {
				above++
			}
		}
	}
	return compared >= 5 && 10*above >= 9*compared
}

package source

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/parse"
)

// document is a file of the Society of Actuaries' collection, in either of its
// forms. One table may take several of its parts.
type document struct {
	id, name, content string
	parts             []part
}

// part is a grid or a column with the names of its axes.
type part struct {
	*Table
	axes    []string
	scaling string
}

// am92 is the identity of a table whose select rows are attained ages, though
// neither its words nor its rates show that.
const am92 = "2360"

func (d document) tables() []*Table {
	var tables []*Table
	for _, p := range d.parts {
		if len(p.Keys) == 0 {
			continue
		}
		p.readAxes()
		p.Content = d.contentOf(p.Table)
		if p.Content == SelectionFactors && p.Axis == SomeAge {
			p.Axis = IssueAge
		}
		if n := len(tables); n == 0 || !tables[n-1].takeIn(p.Table) {
			tables = append(tables, p.Table)
		}
	}
	for i, t := range tables {
		t.Name, t.Label = strconv.Itoa(i+1), cmp.Or(d.name, "Table")
		if len(tables) > 1 {
			t.Label = joinWords(t.Label, t.Name)
		}
		if d.id == am92 {
			t.LikelyAxis = AttainedAge
		}
	}
	return tables
}

// readAxes goes by the keys where the names of axes are wrong or misspelt.
func (p part) readAxes() {
	if factor, err := parse.Number(p.scaling, parse.LikelyPoint); err != nil || factor != 0 {
		p.Scaling = joinWords(p.scaling)
	}
	names := append(slices.Clone(p.axes), "", "")
	rows, columns := parse.Fold(names[0]), parse.Fold(names[1])
	if p.Heads != nil && columns == "age" && p.Heads[0].From < earliestYear {
		p.transpose()
		rows, columns = columns, rows
	}
	title := parse.Fold(p.Title)
	switch {
	case p.Heads != nil && p.Heads[0].From >= earliestYear:
		p.Axis, p.Across = AttainedAge, CalendarYears
		return
	case strings.HasPrefix(rows, "du") && !strings.Contains(title, "minimum attained age"):
		p.Axis = Duration
	case rows != "age" && !strings.HasPrefix(rows, "du"):
		p.Axis, _ = AxisOf(rows)
	case strings.Contains(title, "[x-t]"):
		p.Axis = AttainedAge
	default:
		p.Axis = SomeAge
	}
	switch {
	case p.Heads == nil:
	case strings.HasPrefix(columns, "du"):
		p.Across = PolicyYears
		countFromOne(p.Heads)
	case columns == "":
		p.Across = "period"
	default:
		p.Across = Across(strings.TrimSuffix(columns, "s"))
	}
}

var monthlyRates = regexp.MustCompile(`monthly (mortality|waiver incidence|termination) rates`)

func (d document) contentOf(t *Table) Content {
	content, name := parse.Fold(d.content), parse.Fold(d.name)
	switch {
	case content == "projection scale":
		return Improvement
	case content == "selection factors":
		return SelectionFactors
	case content == "life table":
		return Survivors
	case strings.Contains(name, "factors"):
		return Factors
	case hasAny(content+name, "claim cost"):
		return ClaimCosts
	case monthlyRates.MatchString(parse.Fold(t.Title)):
		return MonthlyRates
	}
	return ""
}

// takeIn joins the next part to a table if it is its ultimate rates or its
// further ages, and reports whether it did.
func (t *Table) takeIn(next *Table) bool {
	if t.Ultimate != nil || !t.Axis.IsAge() || !next.Axis.IsAge() || t.Scaling != next.Scaling {
		return false
	}
	oneYearSelect := t.Across == OneColumn && isSelect(t.Title) && !isSelect(next.Title)
	switch {
	case next.Across == OneColumn && (t.Across == PolicyYears || oneYearSelect):
		if oneYearSelect {
			t.Across, t.Heads = PolicyYears, []Key{{From: 1, To: 1}}
		}
		t.Ultimate = next
	case t.Across == next.Across && slices.Equal(t.Heads, next.Heads) && next.Keys[0].From > t.Keys[len(t.Keys)-1].To &&
		!t.Turned && !next.Turned && subject(t.Title) == subject(next.Title):
		t.Keys, t.Entries = append(t.Keys, next.Keys...), append(t.Entries, next.Entries...)
		t.RowAt, t.Faults = append(t.RowAt, next.RowAt...), append(t.Faults, next.Faults...)
		t.Title = subject(t.Title)
	default:
		return false
	}
	return true
}

func isSelect(title string) bool {
	return hasAny(parse.Fold(title), "select age", "year select", "-select") && !hasAny(parse.Fold(title), "ultimate age")
}

// subject is a description without its range of ages.
func subject(title string) string {
	before, _, _ := strings.Cut(title, "Minimum")
	return strings.TrimSpace(before)
}

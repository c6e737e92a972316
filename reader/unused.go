package reader

import (
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/hints"
)

// unusedColumns watches the columns of a list that count for nothing, since one
// may hold a term under another name, or say that a policy has lapsed.
type unusedColumns struct {
	columns []*unusedColumn
	// sample is spread evenly over the list: every stride-th policy seen.
	sample       []facts
	stride, seen int
}

type unusedColumn struct {
	*column
	// sample has a cell for each policy of the list's sample.
	sample []sheet.Cell
	// values are the column's different values, until isVaried says that they are too many.
	values   []valueCount
	isVaried bool
	// exits counts the past dates in a column whose header speaks of an exit.
	mayBeExit bool
	exits     tally
}

type valueCount struct {
	cell sheet.Cell
	tally
	// paying counts those of the policies whose premium runs to the end.
	paying tally
}

// facts is what is known of a policy, in years. Term is 0 for life.
type facts struct {
	product            string
	age, elapsed, term float64
	// today is the valuation date, if there is one.
	today time.Time
}

const (
	mostSampled = 256
	mostValues  = 24
	// trialRows is the number of policies after which only likely statuses are still counted.
	trialRows = 4096
	// mostHeadless is how far past the header's end a column is looked for.
	mostHeadless = 3
)

// newUnusedColumns takes in the columns that only group, and those with no header.
func newUnusedColumns(l *list, groupBy []*column) unusedColumns {
	u := unusedColumns{stride: 1}
	for _, c := range l.columns {
		if c.index >= 0 && c != l.include.column && (!c.used || slices.Contains(groupBy, c) && named(c.name, standardColumns) == "") {
			u.columns = append(u.columns, &unusedColumn{column: c, mayBeExit: hints.Exit.In(c.name) && !hints.OtherStatus.In(c.name)})
		}
	}
	for i := range len(l.headerCells) + mostHeadless {
		if i >= len(l.headerCells) || blank(l.headerCells[i]) {
			u.columns = append(u.columns, &unusedColumn{column: &column{list: l, index: i}})
		}
	}
	return u
}

// see takes note of a policy that could be read. One that is worth nothing whatever its status is passed over.
func (u *unusedColumns) see(l *line, row *compute.Row) {
	policy, today := &row.Policy, row.Bases[0].Date
	elapsed := policy.Duration
	if !policy.Issued.IsZero() {
		elapsed = yearsBetween(policy.Issued, today)
	}
	if row.Count == 0 || policy.Term > 0 && elapsed > policy.Term-1/daysInYear {
		return
	}
	pays := len(u.columns) > mostHeadless && paysToTheEnd(policy)
	for _, c := range u.columns {
		c.see(l, today, pays)
	}
	if u.seen++; u.seen == trialRows {
		for _, c := range u.columns {
			c.endTrial()
		}
	}
	if u.seen%u.stride != 0 {
		return
	}
	age := float64(policy.Lives[0].IssueAge) + policy.Lives[0].Fraction
	if born := policy.Lives[0].Born; !born.IsZero() {
		age = yearsBetween(born, policy.Issued)
	}
	u.sample = append(u.sample, facts{row.ProductName, age, elapsed, policy.Term, today})
	for _, c := range u.columns {
		c.sample = append(c.sample, kept(c.cell(l.row)))
	}
	if len(u.sample) == mostSampled {
		u.sample, u.stride = everyOther(u.sample), 2*u.stride
		for _, c := range u.columns {
			c.sample = everyOther(c.sample)
		}
	}
}

func (c *unusedColumn) see(l *line, today time.Time, pays bool) {
	if c.mayBeExit {
		if date, isDate := roughDate(c.cell(l.row)); isDate && !date.After(today) {
			c.exits.add(l)
		}
	}
	if c.isVaried {
		return
	}
	cell := c.cell(l.row)
	for i := range c.values {
		if known := &c.values[i]; known.cell.Number == cell.Number && known.cell.Kind == cell.Kind && known.cell.Text == cell.Text {
			if known.count++; pays {
				known.paying.add(l)
			}
			return
		}
	}
	first := valueCount{cell: kept(cell), tally: tally{1, l.row.Index, l.id}}
	if pays {
		first.paying = first.tally
	}
	c.values = append(c.values, first)
	if c.isVaried = len(c.values) > mostValues; c.isVaried {
		c.values = nil
	}
}

// endTrial stops counting a column of evenly spread values, such as a region. In a status, one value leads.
func (c *unusedColumn) endTrial() {
	mayBeStatus := func(v valueCount) bool {
		return 3*v.count > trialRows || saysEnded(v.cell.Text) || saysInForce(v.cell.Text)
	}
	if !hints.Status.In(c.name) && !slices.ContainsFunc(c.values, mayBeStatus) {
		c.values, c.isVaried = nil, true
	}
}

// label names the column in a sentence.
func (c *unusedColumn) label() string {
	if c.name == "" {
		return "column " + sheet.ColumnName(c.index) + ", which has no header,"
	}
	return "the column " + quote(c.name)
}

func (u *unusedColumns) report(m *model) {
	if len(u.sample) == 0 || m.log.problems.Has(report.Fatal) { // which may have left a column unused
		return
	}
	u.reportStandIns()
	for _, c := range u.columns {
		if !c.reportStates(m) && !c.reportCurrencies() {
			c.reportStatus(u)
			c.reportPaidUp()
		}
	}
}

func yearsBetween(from, to time.Time) float64 {
	return float64(to.Unix()-from.Unix()) / (daysInYear * 24 * 60 * 60)
}

// kept frees a cell from its part of the file.
func kept(cell sheet.Cell) sheet.Cell {
	cell.Text = strings.Clone(cell.Text)
	return cell
}

func everyOther[T any](all []T) []T {
	for i := range len(all) / 2 {
		all[i] = all[2*i+1]
	}
	return all[:len(all)/2]
}

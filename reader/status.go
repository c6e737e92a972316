package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/hints"
)

const statusRemedy = "leave out the rows that are not in force by a column Include, which a Formula in a Columns sheet can make, " +
	"or map the column to Notes there if all are in force"

// reportStatus warns of a column that says that some of the policies are not in force.
func (c *unusedColumn) reportStatus(u *unusedColumns) {
	l := c.list
	c.exits.report(report.Warning, report.NotInForce, l, c.column,
		fmt.Sprintf("%s has a date on or before the valuation date, as if the policy had ended, but it is valued; %s", c.label(), statusRemedy))
	values := slices.DeleteFunc(slices.Clone(c.values), func(v valueCount) bool { return blank(v.cell) })
	slices.SortStableFunc(values, func(a, b valueCount) int { return b.count - a.count })
	if len(values) == 0 || hints.OtherStatus.In(c.name) {
		return
	}
	doubted := c.notInForce(values, u)
	if len(doubted) == 0 {
		return
	}
	var counts []string
	for _, v := range doubted {
		counts = append(counts, fmt.Sprintf("%s (%d)", quote(v.cell.String()), v.count))
	}
	first, policies := slices.MinFunc(doubted, func(a, b valueCount) int { return cmp.Compare(a.firstRow, b.firstRow) }), "1 policy is"
	if count := rowsOf(doubted); count > 1 {
		policies = fmt.Sprintf("%d policies are", count)
	}
	l.log.warn(report.NotInForce, c.at(first.firstRow), "%s valued as in force, though %s says %s; %s",
		policies, c.label(), strings.Join(counts, ", "), statusRemedy)
}

// notInForce picks from a column's values, the commonest first, those that may mean that a policy has ended.
func (c *unusedColumn) notInForce(values []valueCount, u *unusedColumns) []valueCount {
	where := func(test func(string) bool) []valueCount {
		return slices.DeleteFunc(slices.Clone(values), func(v valueCount) bool { return !test(v.cell.String()) })
	}
	isFlag := len(where(func(text string) bool { return hints.Fill(text, hints.Yes, hints.No) })) == len(values)
	ended, inForce := where(saysEnded), where(saysInForce)
	others := where(func(text string) bool { return saysEnded(text) || !saysInForce(text) && !hints.Running.In(text) })
	switch isNamed := hints.Status.In(c.name) && !hints.Other.In(c.name); {
	case isFlag && flagsEnded(c.name):
		return where(hints.Yes.In)
	case isFlag && flagsInForce(c.name):
		return where(hints.No.In)
	case len(ended) == 0 && len(where(hints.OtherStatus.In)) > 0, isDate(values[0].cell):
		return nil
	case len(inForce) > 0 && (isNamed || len(ended) > 0 || 2*rowsOf(inForce) >= rowsOf(values) && !hints.Other.In(c.name)):
		return others
	case len(ended) > 0:
		return ended
	case 2*values[0].count >= rowsOf(values) && (isNamed || u.areDated(c, values[0].cell)), isLetterStatus(values):
		// The codes are not known, and the commonest is taken to mean in force.
		return slices.DeleteFunc(others, func(v valueCount) bool { return v.firstRow == values[0].firstRow })
	case isNamed && len(values) <= mostStatuses && len(others) > 1:
		return others
	}
	return nil
}

// areDated reports whether just the policies with another than the usual value in a
// column have a date in a second, between their issue and the valuation, as exits have.
func (u *unusedColumns) areDated(status *unusedColumn, usual sheet.Cell) bool {
	return !hints.Other.In(status.name) && slices.ContainsFunc(u.columns, func(dates *unusedColumn) bool {
		dated := 0
		for i, policy := range u.sample {
			date, hasDate := roughDate(dates.sample[i])
			ago := yearsBetween(date, policy.today)
			isUsual := blank(status.sample[i]) || status.sample[i].String() == usual.String()
			if hasDate == isUsual || hasDate && (ago < 0 || ago > policy.elapsed) {
				return false
			}
			if hasDate {
				dated++
			}
		}
		return dated > 1 && !hints.Other.In(dates.name)
	})
}

// mostStatuses tells codes of which none is common from the provinces in a column headed Estado.
const mostStatuses = 6

func flagsEnded(header string) bool {
	return saysEnded(header) && hints.Fill(header, hints.Ended, hints.Flag) || named(header, []string{"Exclude", "Excluded"}) != ""
}

func flagsInForce(header string) bool {
	return saysInForce(header) && !hints.Other.In(header) || isSlip(columnKey(header), columnKey(includeColumn))
}

func saysEnded(text string) bool {
	if hints.Not.In(text) {
		return hints.InForce.In(text) || hints.NotTaken.In(text)
	}
	return hints.Ended.In(text) && !hints.InForce.In(text) && !hints.Running.In(text)
}

func saysInForce(text string) bool { return hints.InForce.In(text) && !hints.Not.In(text) }

// isLetterStatus reports whether the values are A for active, L for lapsed, and other such letters.
func isLetterStatus(values []valueCount) bool {
	letters := ""
	for _, v := range values {
		letters += v.cell.Text
	}
	return len(letters) == len(values) && letters[0] == 'A' && strings.Contains(letters, "L") && strings.Trim(letters, "ALSDTCXMN") == ""
}

func rowsOf(values []valueCount) (count int) {
	for _, v := range values {
		count += v.count
	}
	return count
}

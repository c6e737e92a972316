package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/whatif"
)

// group is rows that another system may treat alike, in all products or in one.
type group struct {
	name string
	rows []whatif.Row
	// wide says that the rows have different labels.
	wide bool
}

// slot is that of a candidate which changes a column of the group.
func (g group) slot(column string) string {
	return g.name + " " + fmt.Sprint(g.rows[0].Ref, len(g.rows), column)
}

// where returns the items that pass a test.
func where[S ~[]T, T any](all S, test func(T) bool) S {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !test(item) })
}

// groups gathers rows by their label. The rows of a product that others name are also a
// group of their own, and so is each of the rows that share a label within a product.
// Any wider groups follow, if they are new.
func groups(rows []whatif.Row, wider ...group) (all []group) {
	add := func(g group) {
		sameRows := func(known group) bool {
			return slices.EqualFunc(known.rows, g.rows, func(a, b whatif.Row) bool { return a.Ref == b.Ref })
		}
		if len(g.rows) > 0 && !slices.ContainsFunc(all, sameRows) {
			all = append(all, g)
		}
	}
	for _, row := range rows {
		alike := where(rows, func(other whatif.Row) bool { return parse.Fold(other.Label) == parse.Fold(row.Label) })
		own := where(alike, func(other whatif.Row) bool { return other.Product == row.Product })
		if add(group{name: row.Label, rows: alike}); row.Named {
			add(group{name: row.Label, rows: own})
		}
		if len(own) > 1 {
			add(group{name: fmt.Sprintf("%s (row %d)", row.Label, row.Number), rows: []whatif.Row{row}})
		}
	}
	for _, g := range wider {
		g.wide = true
		add(g)
	}
	return all
}

// addEntry adds the candidate that a group has another entry in a column. blank is what
// an empty cell means there, and the words have %s for the group.
func (c *catalogue) addEntry(g group, column, blank, words string, entry func(old string) string) *candidate {
	made := &candidate{
		slot: g.slot(column), family: words, cost: conventionCost, column: column,
		entry: func(old string, _ float64) string { return entry(cmp.Or(old, blank)) },
		words: always(words), subject: g.name,
	}
	if g.wide {
		made.cost += nudge
	}
	made.rows = where(g.rows, func(row whatif.Row) bool {
		return parse.Fold(made.entry(row.Texts[column], 0)) != parse.Fold(cmp.Or(row.Texts[column], blank))
	})
	if len(made.rows) > 0 {
		c.add(made)
	}
	return made
}

func (c *catalogue) addWord(g group, column, blank, word string) {
	c.addEntry(g, column, blank, column+"="+word+" for %s", func(string) string { return word })
}

// leftOut is the family of the rows and causes that are.
const leftOut = "left out"

func (c *catalogue) addLeftOut(g group, column, words string) {
	c.addEntry(g, column, "", words, func(string) string { return "0" }).family = leftOut
}

func (c *catalogue) addCashFlows() {
	ofKind := func(rows []whatif.Row, kind string) []whatif.Row {
		return where(rows, func(row whatif.Row) bool { return row.Kind == kind })
	}
	claims := where(c.CashFlows, func(row whatif.Row) bool { return row.Claim })
	wider := []group{{name: "all claims", rows: claims}, {name: "all benefits on a cause", rows: ofKind(claims, "benefit")}}
	for _, row := range claims {
		on := row.Texts["On"]
		wider = append(wider, group{name: "all claims on " + on, rows: where(claims, func(other whatif.Row) bool { return parse.Fold(other.Texts["On"]) == parse.Fold(on) })})
	}
	for _, g := range groups(claims, wider...) {
		for _, word := range c.ClaimTimes {
			c.addWord(g, "Paid", c.ClaimTimes[0], word)
		}
	}
	regular := where(c.CashFlows, func(row whatif.Row) bool { return row.Regular })
	withPremium := where(regular, func(row whatif.Row) bool {
		return row.Kind == "premium" || row.Kind == "expense" && strings.Contains(parse.Fold(row.Texts["Amount"]), "premium")
	})
	asPremium := where(regular, func(row whatif.Row) bool {
		return slices.ContainsFunc(ofKind(regular, "premium"), func(premium whatif.Row) bool {
			return premium.Product == row.Product && parse.Fold(premium.Texts["Paid"]) == parse.Fold(row.Texts["Paid"])
		})
	})
	for _, g := range groups(regular, group{name: "all premiums", rows: ofKind(regular, "premium")}, group{name: "premiums and commission", rows: withPremium},
		group{name: "premiums and what is paid with them", rows: asPremium}, group{name: "all annuities", rows: ofKind(regular, "benefit")},
		group{name: "all regular expenses", rows: ofKind(regular, "expense")}, group{name: "all regular payments", rows: regular}) {
		c.addInstalments(g)
	}
	for _, g := range groups(c.CashFlows, group{name: "all expenses", rows: ofKind(c.CashFlows, "expense")}) {
		if c.addLeftOut(g, "Amount", "%s left out"); !g.wide {
			c.addAmountFactor(g)
		}
	}
	growing := where(c.CashFlows, func(row whatif.Row) bool { return row.Texts["Growth"] != "" })
	for _, g := range groups(growing, group{name: "all cash flows", rows: growing}) {
		c.addWord(g, "Growth", "0", "0")
	}
	mayGrow := where(c.CashFlows, func(row whatif.Row) bool { return row.Texts["Growth"] != "" || row.Regular && row.Kind == "expense" })
	for _, g := range groups(mayGrow, group{name: "all regular expenses", rows: ofKind(regular, "expense")}, group{name: "all growing expenses", rows: ofKind(growing, "expense")}) {
		c.addGrowth(g)
	}
}

// scaledAmount is the family of the factors on an Amount.
const scaledAmount = "scaled amount"

// addAmountFactor multiplies a group's amounts by a number that is fitted.
func (c *catalogue) addAmountFactor(g group) {
	const column = "Amount"
	c.add(&candidate{
		slot: g.slot(column), family: scaledAmount, cost: conventionCost, rows: g.rows, column: column, subject: g.name, number: scale(1),
		words: func(x float64) string { return column + " times " + percent(x) + " for %s" },
		entry: func(old string, x float64) string {
			if amount, isNumber := numberIn(old); isNumber {
				return strconv.FormatFloat(amount*x, 'g', 12, 64)
			}
			return c.typed(x) + " * (" + old + ")"
		},
	})
}

// addGrowth gives a group one Growth, which is fitted.
func (c *catalogue) addGrowth(g group) {
	const column = "Growth"
	start, _ := numberIn(g.rows[0].Texts[column])
	made := c.add(&candidate{
		slot: g.slot(column), family: column, cost: conventionCost, rows: g.rows, column: column, subject: g.name, number: rate(start),
		words: func(x float64) string { return column + "=" + percent(x) + " for %s" },
		entry: func(_ string, x float64) string { return percent(x) },
	})
	if g.wide {
		made.cost += nudge
	}
}

// addInstalments changes how often a group is paid, and apart from that, whether in arrears.
func (c *catalogue) addInstalments(g group) {
	const inArrears = " in arrears"
	split := func(paid string) (frequency string, arrears bool) {
		if at := strings.LastIndex(strings.ToLower(" "+paid), " in a"); at >= 0 {
			return cmp.Or(strings.TrimSpace(paid[:at]), c.Frequencies[0]), strings.HasSuffix(strings.ToLower(" "+paid), inArrears)
		}
		return paid, false
	}
	isStream := func(frequency string) bool { return strings.HasPrefix(parse.Fold(frequency), "continuous") }
	join := func(frequency string, arrears bool) string {
		if arrears && !isStream(frequency) {
			return frequency + inArrears
		}
		return frequency
	}
	for _, word := range c.Frequencies {
		c.addEntry(g, "Paid", c.Frequencies[0], "Paid="+word+" for %s", func(old string) string {
			_, arrears := split(old)
			return join(word, arrears)
		})
	}
	for i, words := range []string{"%s paid in advance", "%s paid in arrears"} {
		c.addEntry(g, "Paid", c.Frequencies[0], words, func(old string) string {
			if frequency, arrears := split(old); arrears != (i == 1) {
				return join(frequency, !arrears)
			}
			return old
		}).slot += inArrears
	}
}

func (c *catalogue) addDecrements() {
	all := group{name: "all causes", rows: c.Decrements}
	for _, g := range groups(c.Decrements, all) {
		for _, word := range c.Timings {
			c.addWord(g, "Timing", c.Timings[0], word)
		}
		if !g.wide {
			c.addLeftOut(g, "Table", "the cause %s left out")
			c.addMultiplier(g)
			c.addEntry(g, "Until", "", "Until=maturity for %s", func(old string) string { return cmp.Or(old, "maturity") })
			c.addEntry(g, "Until", "", "no Until for %s", func(string) string { return "" })
		}
	}
	if len(all.rows) > 0 {
		c.addWord(all, "Rates", "independent", "dependent")
		c.addWord(all, "Rates", "independent", "independent")
	}
	byAge := where(c.Decrements, func(row whatif.Row) bool { return row.ByAge })
	for _, g := range groups(byAge, group{name: "all causes", rows: byAge}) {
		for _, years := range []int{-5, -4, -3, -2, -1, 1, 2, 3, 4, 5} {
			words := fmt.Sprintf("Age shift %+d on the book's for %%s", years)
			if shift, isAlike := sharedNumber(g, "Age shift", "0"); isAlike {
				words = fmt.Sprintf("Age shift=%d for %%s", int(shift)+years)
			}
			c.addEntry(g, "Age shift", "0", words, func(old string) string {
				if shift, err := strconv.Atoi(old); err == nil {
					return strconv.Itoa(shift + years)
				}
				return strconv.Itoa(years)
			})
		}
	}
}

// sharedNumber returns the number that all of a group's rows have in a column, if they do.
func sharedNumber(g group, column, blank string) (float64, bool) {
	texts := slices.Compact(each.Map(g.rows, func(row whatif.Row) string { return cmp.Or(row.Texts[column], blank) }))
	x, isNumber := numberIn(texts[0])
	return x, isNumber && len(texts) == 1
}

// addMultiplier scales a cause in its rows, which unlike the setting also changes a solved premium.
func (c *catalogue) addMultiplier(g group) {
	const column = "Multiplier"
	made := c.add(&candidate{slot: g.slot(column), cost: conventionCost, rows: g.rows, column: column, subject: g.name})
	if x, isAlike := sharedNumber(g, column, "1"); isAlike {
		made.number, made.entry = scale(x), func(_ string, x float64) string { return percent(x) }
		made.words = func(x float64) string { return column + "=" + percent(x) + " for %s" }
		return
	}
	made.number, made.words = scale(1), func(x float64) string { return column + " times " + percent(x) + " for %s" }
	made.entry = func(old string, x float64) string {
		if factor, isNumber := numberIn(cmp.Or(old, "1")); isNumber {
			return percent(factor * x)
		} else if isColumn(old) {
			return c.typed(x) + " * " + c.call("IF", old+` = ""`, "1", old)
		}
		return c.typed(x) + " * (" + old + ")"
	}
}

// isColumn says that an entry is one {Column} and nothing else.
func isColumn(text string) bool {
	return strings.LastIndex(text, "{") == 0 && strings.HasSuffix(text, "}")
}

// call writes a function in a formula.
func (c *catalogue) call(name string, arguments ...string) string {
	separator := ", "
	if c.Comma {
		separator = "; "
	}
	return name + "(" + strings.Join(arguments, separator) + ")"
}

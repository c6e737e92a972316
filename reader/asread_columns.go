package reader

import (
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

var columnsInWords = map[string]string{
	policyColumn:    "The policy's id.",
	productColumn:   "The policy's product.",
	issueDateColumn: "The day of issue.",
	durationColumn:  "Years since issue.",
	monthsColumn:    "Months since issue.",
	termColumn:      "Years from issue to the end. A blank is for life.",
	countColumn:     "The number of policies that the row stands for. A blank is 1.",
	premiumColumn:   "The premium for a whole year, under the gross premium method and in benefits that return it. A blank is solved.",
	stateColumn:     "The state, or the lives alive, at the valuation date. A blank is as at issue.",
}

// columnsAsRead goes through a list's header from the left, and then through what it lacks.
func (b *Book) columnsAsRead(l *list) report.Section {
	section := report.Section{Title: "Columns of " + l.whole().brief()}
	add := func(subject, taken, text, at string) {
		section.Statements = append(section.Statements, report.Statement{Subject: subject, Taken: taken, Text: text, Place: at})
	}
	for i, cell := range l.headerCells {
		header, at, isNamed := cell.String(), "column "+sheet.ColumnName(i), false
		for _, c := range l.columns {
			if c.index != i {
				continue
			}
			taken, text := b.useOf(c)
			if isNamed = true; columnKey(c.name) != columnKey(header) {
				text = "Taken as " + c.name + ". " + text
			}
			add(header, taken, text, at)
		}
		if !isNamed && header != "" {
			add(header, report.Ignored, "It holds notes, or another column has its name.", at)
		}
	}
	for _, c := range l.columns {
		switch taken, text := b.useOf(c); {
		case c.made != nil && c.made.rule != nil:
			add(c.name, taken, fmt.Sprintf("It is made on each row as %s. %s", c.made.rule.Formula, text), c.made.rule.formulaAt.String())
		case c.made == nil && c.index < 0:
			add(c.name, taken, fmt.Sprintf("The list lacks it, so it is %s on every row. %s", quote(c.filler.String()), text), string(columnsRole))
		}
	}
	for _, option := range optionals {
		if !l.hasAny(option.names) && (option.names[0] != stateColumn || slices.ContainsFunc(b.model.products, (*productForm).hasStates)) {
			add(option.names[0], report.Missing, "There is no "+inWords(option.names, "or")+", so "+option.without+".", "")
		}
	}
	if l.state != nil && l.stateMonths == nil && l.stateSince == nil && slices.ContainsFunc(b.model.products, func(p *productForm) bool { return countsTime(p.examples()[0]) }) {
		add(stateMonthsColumn, report.Missing, "There is no Months in state or State since, so a policy is rejected if it has moved to a state whose time counts.", "")
	}
	for i, name := range b.model.columns {
		if users := b.model.usersOf(i); l.column(name) == nil && l.birthsFor(name) == nil && users != "" {
			add(name, report.Missing, "A policy of this list is rejected if it needs the column. "+users, "")
		}
	}
	return section
}

// hasStates reports whether a policy that is in force can be in more than one state.
func (p *productForm) hasStates() bool { return lives(p.outline) > 1 || statesOf(p.outline) != nil }

func (b *Book) useOf(c *column) (taken, text string) {
	is := func(name string) bool { return columnKey(name) == columnKey(c.name) }
	if c.list.column(c.name) != c {
		is = func(string) bool { return false } // a made column has taken its place
	}
	sentences := []string{b.meaningOf(c), c.madeFromIt()}
	if at := slices.IndexFunc(b.model.columns, is); at >= 0 {
		sentences = append(sentences, b.model.usersOf(at))
		if at == b.detail.column {
			sentences = append(sentences, "It says who gets a schedule.")
		}
	}
	if slices.ContainsFunc(b.inputs.GroupBy, is) {
		sentences = append(sentences, "Totals are grouped by it.")
	}
	if taken = report.Used; !c.used && !c.list.include.counts(c) {
		taken, sentences = report.Ignored, []string{"No figure depends on it."}
	} else if strings.Join(sentences, "") == "" {
		sentences = []string{"Only the previous valuation's assumptions use it."}
	}
	if taken == report.Used && c.codes != nil {
		sentences = append(sentences, "The Columns sheet translates its codes.")
	}
	if c.carried {
		sentences = append(sentences, "Results repeats it.")
		if taken == report.Ignored {
			taken = report.Carried
		}
	}
	return taken, strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// meaningOf is blank unless the column means something without a {Column}.
func (b *Book) meaningOf(c *column) string {
	if life := slices.Index(c.list.ages[:], c); life >= 0 {
		if b.model.mayBeExact() {
			return fmt.Sprintf("The age of life %d at issue. Under exact ages it may have a fraction, and a Birth date counts before it.", life+1)
		}
		return fmt.Sprintf("The whole age of life %d at issue.", life+1)
	}
	if life := slices.Index(c.list.births[:], c); life >= 0 {
		return fmt.Sprintf("It gives the age of life %d at issue, by %s.", life+1, ageBasisInWords(b.inputs.Bases[0].Setting(ageBasis).Value))
	}
	switch l, o := c.list, c.list.otherTerms; {
	case l.column(c.name) != c:
		return ""
	case l.include.counts(c):
		return "A policy is excluded where it says no. A blank is yes."
	case c == l.stateMonths && slices.ContainsFunc(b.model.products, (*productForm).mayCountTime):
		return "The whole months from entry into State to the valuation date, for a product that counts them."
	case c == l.stateSince && slices.ContainsFunc(b.model.products, (*productForm).mayCountTime):
		return "The day of entry into State, for a product that counts the time in it. It is taken as the next policy month end, or the last one before the valuation."
	case o.count && c == o.months:
		return "Months from issue to the end. With no term, a policy is for life."
	case o.count && c == o.maturity:
		return "The day on which the term ends. With no term, a policy is for life."
	}
	return columnsInWords[named(c.name, standardColumns)]
}

// madeFromIt names the columns whose formulas read this one, or is blank.
func (c *column) madeFromIt() string {
	var names []string
	for _, other := range c.list.columns {
		if other.made != nil && other.made.rule != nil && slices.Contains(other.made.sources, c) {
			names = append(names, other.name)
		}
	}
	if names == nil {
		return ""
	}
	return "The Columns sheet makes " + inWords(names, "and") + " from it."
}

// usersOf names the assumptions that draw on one of the model's columns, or is blank.
func (m *model) usersOf(column int) string {
	const mostNamed = 6
	var users []string
	if m.basisUses.has(column) {
		users = append(users, string(basisRole))
	}
	for _, p := range m.products {
		if p.uses.has(column) {
			users = append(users, p.name)
		}
	}
	if len(users) > mostNamed+1 {
		users = append(users[:mostNamed], counted(len(users)-mostNamed, "more product"))
	}
	if users == nil {
		return ""
	}
	return "Used by " + inWords(users, "and") + "."
}

func (u *uses) has(column int) bool {
	return slices.Contains(u.shaping, column) || slices.Contains(u.ratings, column) || slices.Contains(u.probed, column) || u.fixed != nil && u.fixed.has(column) ||
		slices.ContainsFunc(u.amounts, func(e *entry) bool { return e.firstColumn() == column })
}

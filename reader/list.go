package reader

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// mostLives is the number of lives that a policy may have.
const mostLives = 6

// The columns that mean something without a {Column}.
const (
	policyColumn    = "Policy"
	productColumn   = "Product"
	issueAgeColumn  = "Issue age"
	birthDateColumn = "Birth date"
	issueDateColumn = "Issue date"
	durationColumn  = "Duration"
	monthsColumn    = "Duration months"
	termColumn      = "Term"
	countColumn     = "Count"
	premiumColumn   = "Premium"
	stateColumn     = "State"
)

var standardColumns = []string{
	policyColumn, productColumn, issueAgeColumn, birthDateColumn, issueDateColumn,
	durationColumn, monthsColumn, termColumn, countColumn, premiumColumn, stateColumn,
}

// ofLife returns the name of a column for the life at an index.
func ofLife(name string, life int) string {
	if life == 0 {
		return name
	}
	return name + " " + strconv.Itoa(life+1)
}

// notation is what the settings say of numbers and dates in text.
type notation struct {
	mark  parse.Mark
	order parse.Order
	// firstYear is the earliest that a year of two digits can mean, or 0.
	firstYear int
}

// list is a sheet of policies.
type list struct {
	*input
	log      *log
	notation notation
	rules    mapping

	headerCells []sheet.Cell
	// fields counts those in the header of a text file, and fewestFields, once
	// surveyed, those in the shortest line that is at least as long.
	fields, fewestFields int
	columns              []*column
	byKey                map[string]*column

	id, product, issued, duration, months, term, count, premium, state *column
	stateMonths, stateSince                                            *column
	ages, births                                                       [mostLives]*column
	otherTerms                                                         otherTerms
	include                                                            inclusion

	// mayBeExact says that some basis may have exact ages.
	mayBeExact bool

	// queried are the missing columns that the header has had a warning for.
	queried []string
	// knowsMerged says that the merged blocks were found before the rows are read.
	knowsMerged bool
	sections    sections

	// policies counts the rows that have been taken for policies.
	policies int

	// survey gathers each column's evidence, once. It is set while the list is read.
	survey func()

	// entryColumns may be meant as State since. They are settled at the first claim, which sets hasClaim.
	entryColumns []string
	hasClaim     bool
}

// openList finds a list's header: the first of the rows that give the most
// standard columns. It returns nil for a sheet that has none.
func openList(in *input, rules mapping, notation notation, log *log) (*list, error) {
	top, err := in.top()
	if err != nil {
		return nil, err
	}
	l := &list{input: in, log: log, notation: notation, rules: rules.on(in), byKey: map[string]*column{}}
	l.read = true
	most, isWhole := 0, false
	for _, row := range top {
		cells := l.rules.renamed(row.Cells)
		if count := matches(cells, standardColumns); count > most {
			most, l.header, l.headerCells, l.fields = count, row.Index, row.Cells, row.Fields
			isWhole = matches(cells, []string{policyColumn, productColumn}) == 2 && matches(cells, []string{issueAgeColumn, birthDateColumn}) > 0
		} else if isWhole && row.Index == l.header+1 && slices.ContainsFunc(row.Cells, isAgeOrDate) {
			break // a header further down belongs to another extract
		}
	}
	switch {
	case len(top) == 0:
		log.note(in.whole(), "the sheet is empty")
		return nil, nil
	case most == 0:
		log.fatal(in.whole(), "no header was found in the first %d rows; a policy list needs the columns Policy, Product and "+
			"Issue age or Birth date, or a Columns sheet that says which they are", headerRows)
		return nil, nil
	}
	l.addColumns(l.rules)
	l.addMadeColumns()
	l.findOtherTerms()
	l.findStandardColumns()
	if l.id != nil {
		l.key = l.id.index
	}
	return l, l.findMerged()
}

// addColumns adds the columns that the rules name, then those that go by their
// own headers, and then those that the rules fill.
func (l *list) addColumns(rules mapping) {
	for c, cell := range l.headerCells {
		for _, name := range rules.names(cell.String()) {
			l.add(&column{name: name, index: c, codes: rules.codes(name)})
		}
	}
	mapped := len(l.columns)
	for c, cell := range l.headerCells {
		name := cell.String()
		if err := cell.Err(); err != nil {
			l.log.fatal(l.at(l.header, c), "%s", complaint("the header", cell, err))
		} else if name != "" && rules.names(name) == nil && !slices.Contains(l.columns[:mapped], l.column(name)) {
			l.add(&column{name: name, index: c, codes: rules.codes(name)})
		}
	}
	for _, r := range slices.Backward(rules) {
		if r.Header == "" && r.Code == "" && r.Formula == "" && l.column(r.Column) == nil {
			l.add(&column{name: r.Column, index: -1, filler: r.value})
		}
	}
}

func (l *list) add(c *column) {
	if first := l.column(c.name); first != nil {
		first.twin = c.index
	} else if !isNotes(c.name) {
		c.list = l
		l.columns = append(l.columns, c)
		l.byKey[columnKey(c.name)] = c
	}
}

func (l *list) findStandardColumns() {
	l.id, l.product = l.use(policyColumn), l.use(productColumn)
	l.issued, l.duration, l.months = l.use(issueDateColumn), l.use(durationColumn), l.use(monthsColumn)
	l.term, l.count, l.premium, l.state = l.use(termColumn), l.use(countColumn), l.use(premiumColumn), l.use(stateColumn)
	l.include.column = l.column(includeColumn)
	for life := range mostLives {
		l.ages[life], l.births[life] = l.use(ofLife(issueAgeColumn, life)), l.use(ofLife(birthDateColumn, life))
	}
}

func (l *list) column(name string) *column { return l.byKey[columnKey(name)] }

// use returns a column, and notes that its cells count.
func (l *list) use(name string) *column {
	c := l.column(name)
	if c != nil {
		c.used = true
		c.useSources()
	}
	return c
}

// settleColumns needs all the assumptions.
func (l *list) settleColumns(m *model, carried []string) {
	l.carriedColumns(carried)
	l.mayBeExact = m.mayBeExact()
	l.settleTerm(m)
	l.settleTimeInState(m)
	l.include.isNamed = m.namesColumn(l.include.column)
	l.makeColumns(m)
	l.checkMadeColumns()
}

// headers lists the headers as they were typed.
func (l *list) headers() []string {
	return each.Map(slices.DeleteFunc(slices.Clone(l.headerCells), blank), sheet.Cell.String)
}

// rowAt is the place of a row as a whole: that of its id.
func (l *list) rowAt(row int) place {
	if l.id == nil {
		return l.at(row, 0)
	}
	return l.at(row, l.sections.place(row, max(l.id.index, 0)))
}

// gatherEvidence reads the list a second time for what its columns prove about
// decimal marks and date order. An error leaves that unproved, so it fails the run.
func (l *list) gatherEvidence(ctx context.Context) error {
	rows := arranger{list: l}
	for row, err := range l.file.Rows(l.name) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if row = rows.arrange(row); row.Index <= l.header {
			continue
		}
		if row.Fields >= l.fields && (l.fewestFields == 0 || row.Fields < l.fewestFields) {
			l.fewestFields = row.Fields
		}
		for _, c := range l.columns {
			if cell := l.own(c, row); (c.used || c.carried) && c != l.id && cell.Kind == sheet.Text {
				c.evidence.SeeNumber(cell.Text)
				c.evidence.SeeDate(l.notation.withCentury(cell).Text)
			}
		}
	}
	return nil
}

package reader

import (
	"errors"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// formulaRow is a row of Formulas. Its Formula and Opening are parsed when something comes to use it.
type formulaRow struct {
	*productRow
	name string
	// product is the folded name of the product that it is for, or blank for all.
	product          string
	perYear          int
	opensAtValuation bool
	// show is its place among the result columns, from 1, or 0.
	show int
	// users are the products that use it.
	users []string
}

var (
	rollPeriods = phrase.NewKeywords([]phrase.Word[int]{{Spellings: "year|yearly", Means: 1}, {Spellings: "month|monthly", Means: 12}})
	openings    = phrase.Either("issue", "valuation|valuation date")
)

// fitFormulas gives a sheet the role of Formulas if it has that header. Without it, a sheet of that name is the user's own.
func (in *input) fitFormulas(top []sheet.Row) {
	if slices.ContainsFunc(top, func(row sheet.Row) bool {
		return matches(row.Cells, []string{nameColumn, formulaColumn}) == 2 && matches(row.Cells, []string{policyColumn, issueAgeColumn, birthDateColumn}) == 0
	}) {
		in.role = formulasRole
	}
}

func (in *input) mayBeFormulas() bool {
	return in.isText() || named(in.name, []string{string(formulasRole)}) != ""
}

// formulaSheet is a sheet of Formulas, with its problems held back until it is known to be one.
type formulaSheet struct {
	*input
	problems *log
	rows     []*formulaRow
	// isForeign says that it has columns that Formulas has not, and texts has each row's Formula.
	isForeign bool
	texts     []*entry
}

// readFormulas reads the names, which the other sheets need in order to be parsed.
func (b *Book) readFormulas() ([]formulaSheet, error) {
	m := b.model
	defer func() { m.log = b.log }()
	var sheets []formulaSheet
	for _, in := range b.sources.withRole(formulasRole) {
		m.log = &log{}
		f, err := readForm(in, m.log, nil)
		if err != nil {
			return nil, err
		}
		s := formulaSheet{input: in, problems: m.log}
		if f != nil {
			first := len(m.rows)
			s.rows = m.readFormulaRows(f)
			for _, row := range m.rows[first:] {
				s.texts = append(s.texts, row.entries[formulaColumn])
			}
			s.isForeign = slices.ContainsFunc(f.grid.Rows[f.header], func(header sheet.Cell) bool {
				return !blank(header) && !isNotes(header.String()) && named(header.String(), layouts[formulasRole].columns) == ""
			})
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

func (m *model) readFormulaRows(f *form) (rows []*formulaRow) {
	mark := f.mark(m.notation.mark, func(_, c int) bool {
		return named(f.grid.At(f.header, c).String(), []string{formulaColumn, openingColumn}) == ""
	})
	for _, r := range f.rows {
		row := &formulaRow{productRow: m.newRow(f, r)}
		for _, field := range layouts[formulasRole].columns {
			cell, at := f.cell(r, field)
			row.entries[field] = &entry{field: field, at: at, cell: cell, mark: mark}
		}
		if m.readFormulaRow(row); row.name != "" {
			key := parse.Fold(row.name)
			rows, m.formulas, m.formulasByKey[key] = append(rows, row), append(m.formulas, row), append(m.formulasByKey[key], row)
		}
	}
	return rows
}

func (m *model) readFormulaRow(row *formulaRow) {
	b, e := &builder{model: m}, row.entries
	row.name = need(b, e[nameColumn], "", "the formula a name", m.asFormulaName)
	row.product = parse.Fold(read(b, e[productColumn], "", asText))
	row.perYear = read(b, e["Every"], 1, asKeyword(rollPeriods))
	row.opensAtValuation = read(b, e["Opening at"], false, asKeyword(openings))
	for _, field := range []string{openingColumn, "Opening at"} {
		if row.perYear == 0 && !blank(e[field].cell) {
			b.fail(e[field], e[field].cell, errors.New("is for a rolled formula; put year or month in Every, or clear it"))
		}
	}
	if read(b, e["Show"], false, asKeyword(yesOrNo)) && row.name != "" {
		if row.show = 1 + slices.IndexFunc(m.shown, func(name string) bool { return parse.Fold(name) == parse.Fold(row.name) }); row.show == 0 {
			m.shown = append(m.shown, row.name)
			row.show = len(m.shown)
		}
	}
	m.logFindings(b.findings)
}

func (m *model) asFormulaName(v value) (string, error) {
	name := v.cell.String()
	_, err := v.number()
	_, isWord := words[parse.Fold(name)]
	switch {
	case strings.ContainsAny(name, `{}[]"`):
		return "", errors.New("holds braces, square brackets or quotes; write the name without them")
	case !errors.Is(err, parse.ErrNotNumber):
		return "", errors.New("would be read as a number; choose a name with a word in it")
	case isWord || phrase.IsWholeTerm(name):
		return "", errors.New("has its own meaning in a formula or a time; choose another name")
	case m.hasTable(name):
		return "", errors.New("is a table's name too; rename one of the two")
	}
	return name, nil
}

// formulaNames has each name once.
func (m *model) formulaNames() (names []string) {
	for _, row := range m.formulas {
		if m.formulasByKey[parse.Fold(row.name)][0] == row {
			names = append(names, row.name)
		}
	}
	return names
}

func (r *formulaRow) isUsed() bool { return r.users != nil }

func (p *productForm) hasFormula(row *formulaRow) bool {
	return p.formulas[parse.Fold(row.name)] == row
}

// use notes that a product uses a row, and parses its formulas for the first that does.
func (m *model) use(row *formulaRow, p *productForm) {
	if slices.Contains(row.users, p.name) {
		return
	}
	if row.users = append(row.users, p.name); len(row.users) > 1 {
		return
	}
	for _, field := range []string{formulaColumn, openingColumn} {
		e := row.entries[field]
		row.entries[field] = m.newField(field, e.cell, e.at, e.mark)
	}
}

// isSound reports whether a cell holds a formula that this book could use.
func (m *model) isSound(e *entry) bool {
	tree, err := formula.Parse(e.cell.String(), e.mark, m.isName)
	return err == nil && !e.cell.Formula && m.knowsAll(tree)
}

// checkFormulas reports the problems of the sheets. One of which nothing is used is
// the user's own if it has other columns, or no row that reads as a formula.
func (m *model) checkFormulas(sheets []formulaSheet) {
	for _, s := range sheets {
		isUsed := slices.ContainsFunc(s.rows, (*formulaRow).isUsed)
		// No figure rests on such a sheet, so a workbook that was valued without it still verifies.
		s.read = isUsed || s.fileName != ""
		if !isUsed && (s.isForeign || s.texts != nil && !slices.ContainsFunc(s.texts, m.isSound)) {
			if s.role, s.read = "", false; !s.isForeign {
				m.log.warn(report.SheetIgnored, s.whole(), "the sheet is ignored, since nothing uses it and none of its rows reads as a formula; if it is your own, rename it")
			}
			continue
		}
		for _, problem := range s.problems.problems.All() {
			m.log.problems.Add(problem)
		}
		for _, row := range s.rows {
			m.checkFormula(row)
		}
	}
}

func (m *model) checkFormula(row *formulaRow) {
	m.readMarks(row.productRow, m.log)
	m.doubtOpening(row)
	at, namesakes := row.entries[nameColumn].at, m.formulasByKey[parse.Fold(row.name)]
	for _, earlier := range namesakes[:slices.Index(namesakes, row)] {
		if earlier.product == row.product && (earlier.bases == nil && row.bases == nil || slices.ContainsFunc(row.bases, earlier.isFor)) {
			m.log.fatal(at, "%s stands in %s already, for the same product and basis; remove or rename one", quote(row.name), earlier.entries[nameColumn].at)
			return
		}
	}
	switch e := row.entries[productColumn]; {
	case m.partial:
	case row.product != "" && m.productsByKey[row.product] == nil:
		m.log.fatal(e.at, "there is no product %s%s", quote(e.cell.String()), hint(e.cell.String(), m.productNames(), "name one from Cash flows, or clear it for all"))
	case !row.isUsed() && !m.log.problems.Has(report.Fatal): // which may have hidden its use
		m.log.warnAbout(row.name, report.FormulaUnused, at, "nothing uses the formula %s, so it is not read; name it in a cell, put yes in Show, or remove it", quote(row.name))
	}
}

// scope is the product, on one basis, whose rows are being built. It is empty for a basis.
type scope struct {
	product *productForm
	lives   int
	reached []*formulaRow
}

func (s *scope) reach(row *formulaRow) {
	if !slices.Contains(s.reached, row) {
		s.reached = append(s.reached, row)
	}
}

// namedFormulas builds the rows that have been reached, and those that they reach.
func (b *builder) namedFormulas() (built []compute.NamedFormula) {
	for _, row := range b.scope.product.roots {
		b.scope.reach(row)
	}
	for len(built) < len(b.scope.reached) {
		row := b.scope.reached[len(built)]
		f := compute.NamedFormula{Name: row.name, PerYear: row.perYear, OpensAtValuation: row.opensAtValuation, Show: row.show, Ref: row.ref}
		f.Formula = b.namedCell(row.entries[formulaColumn])
		if e := row.entries[openingColumn]; !b.comesOutBlank(e) {
			f.Opening = b.namedCell(e)
		}
		built = append(built, f)
	}
	return built
}

func (b *builder) comesOutBlank(e *entry) bool {
	if e.isColumn() && b.row != nil && !isTerm(e.parts[0].text) && lifeOfAge(e.parts[0].text) < 0 {
		c := b.columns[e.firstColumn()]
		return c != nil && blank(c.cell(b.row))
	}
	return blank(e.cell)
}

func (b *builder) namedCell(e *entry) *compute.Formula {
	if e.formula != nil {
		b.broken = b.broken || e.broken
		return b.formula(e)
	}
	return need(b, e, unknown, "a formula, without a leading =", func(v value) (*compute.Formula, error) {
		x, err := v.number()
		return number(x), err
	})
}

package reader

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// Open reads the assumptions in a workbook and in further files that supply
// more sheets. The error means that a file is unreadable. If the assumptions
// are broken, the book has fatal problems, and [Book.Batches] yields no rows
// but still finds the problems of the policies.
func Open(ctx context.Context, paths []string, options Options) (*Book, error) {
	if len(paths) == 0 {
		return nil, errors.New("no workbook was given")
	}
	b := newBook(sheet.Options{Password: options.Password, Files: sheet.Files{FS: options.FS}})
	err := b.read(paths, options)
	if err == nil && options.Previous != "" {
		err = b.readPrevious(ctx, options)
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		_ = b.Close() // the first error is the one that matters
		return nil, err
	}
	return b, nil
}

func newBook(options sheet.Options) *Book {
	b := &Book{log: &log{}, sources: sources{options: options, namedPaths: map[string]string{}}, faults: map[faultKind]report.Problem{},
		spare: make(chan []compute.Row, mostSpare)}
	b.model = &model{log: b.log, productsByKey: map[string]*productForm{}, formulasByKey: map[string][]*formulaRow{},
		decrementTables: map[*compute.Table]bool{}, treaties: map[string]string{}}
	return b
}

func (b *Book) read(paths []string, options Options) (err error) {
	s, overrides := &b.sources, options.Set
	if err = s.open(paths, options.AsRun); err != nil {
		return err
	}
	if s.asRun {
		overrides = slices.Concat(s.seal.Overrides, overrides)
	}
	if err = b.readOpened(overrides); err != nil {
		return err
	}
	if b.inputs.Files, err = s.describe(b.model.tables.Files(), b.log); err == nil {
		b.markOutside()
	}
	return err
}

// readOpened goes in the order of need: Basis says where the policies are and how their
// text is read, and their headers say which {Column}s exist.
func (b *Book) readOpened(overrides []string) error {
	s, m := &b.sources, b.model
	if err := s.chooseCodePages(b.log); err != nil {
		return err
	}
	if err := s.fit((*input).isText, (*input).fitAssumptions); err != nil {
		return err
	}
	if err := s.fit((*input).mayBeFormulas, (*input).fitFormulas); err != nil {
		return err
	}
	b.inputs.Overrides = overrides
	basis, err := b.readBasisSheet()
	if err != nil {
		return err
	}
	m.notation = notation{runSetting(basis, m, decimalMark, asKeyword(marks)), runSetting(basis, m, dateOrder, asKeyword(orders)),
		runSetting(basis, m, shortYears, asFirstYear)}
	if err = b.readLists(basis); err != nil {
		return err
	}
	if m.tables, err = s.loadTables(b.log); err != nil {
		return err
	}
	formulas, err := b.readFormulas()
	if err != nil {
		return err
	}
	if err = b.readProducts(); err != nil {
		return err
	}
	b.readSettings(basis)
	if err = b.readRisks(); err != nil {
		return err
	}
	m.checkFormulas(formulas)
	b.check()
	return nil
}

// forms reads the sheets of a role.
func (b *Book) forms(r role) ([]*form, error) {
	var forms []*form
	for _, in := range b.sources.withRole(r) {
		var rules mapping
		if r == movementsRole {
			rules = b.rules.on(in)
		}
		f, err := readForm(in, b.log, rules)
		if err != nil {
			return nil, err
		}
		if f != nil {
			forms = append(forms, f)
		}
	}
	return forms, nil
}

// lack reports that there is no sheet of a role.
func (b *Book) lack(r role, remedy string) {
	idle := (&sources{inputs: b.sources.withRole("")}).names()
	if meant := parse.Suggest(string(r), idle); meant != "" {
		remedy = "if " + quote(meant) + " is meant, rename it, or else " + remedy
	}
	if others := b.sources.otherFilesOfLastRun(); others != "" {
		remedy = "the last run of this workbook also had " + others + ", so give that again, or else " + remedy
	}
	b.log.fatal(place{}, "there is no %s sheet; %s", r, remedy)
}

func (b *Book) readBasisSheet() (*basisSheet, error) {
	forms, err := b.forms(basisRole)
	first := cmp.Or(forms...)
	for _, f := range forms {
		if f != first {
			b.log.fatal(f.whole(), "there is a Basis already in %s; keep one, with a column for each basis", first.whole())
		}
	}
	basis := readBasisSheet(first, b.inputs.Overrides, b.log)
	if len(b.sources.withRole(basisRole)) == 0 && blank(basis.bases[0].cells[interest].cell) {
		b.lack(basisRole, "add one with the columns Setting and Base, as in the template that xlval new writes")
	}
	return basis, err
}

func (b *Book) readLists(basis *basisSheet) error {
	s, m := &b.sources, b.model
	forms, err := b.forms(columnsRole)
	if err != nil {
		return err
	}
	if b.rules, err = readMapping(forms, m.notation.mark, b.log); err != nil {
		return err
	}
	names := runSetting(basis, m, policySheets, asSheetNames)
	if err = s.choosePolicies(names, basis.bases[0].cells[policySheets].at, b.rules, b.log); err != nil {
		return err
	}
	inputs := s.withRole(policiesRole)
	for _, in := range inputs {
		l, err := openList(in, b.rules, m.notation, b.log)
		if err != nil {
			return err
		}
		if l != nil {
			m.lists = append(m.lists, l)
		}
	}
	if len(inputs) == 0 && len(names) == 0 {
		b.lack(policiesRole, "add one, name another in the setting Policy sheets, or give their file after the workbook on the command line")
	} else if len(inputs) > 0 && len(m.lists) == 0 && !b.log.problems.Has(report.Fatal) {
		b.log.fatal(inputs[0].whole(), "there is no list of policies; give this one a header, and a row for each policy below it")
	}
	return b.checkLastRun(len(names) > 0)
}

func (b *Book) readProducts() error {
	m := b.model
	for _, r := range []role{decrementsRole, cashFlowsRole} {
		forms, err := b.forms(r)
		if err != nil {
			return err
		}
		for _, f := range forms {
			m.readProducts(f)
		}
		m.partial = m.partial || len(forms) < len(b.sources.withRole(r)) || len(forms) == 0
	}
	if len(b.sources.withRole(cashFlowsRole)) == 0 {
		b.lack(cashFlowsRole, "add one with the columns Product, Kind, On and Amount")
	} else if len(m.products) == 0 {
		b.log.fatal(b.sources.withRole(cashFlowsRole)[0].whole(), "there is no product; give each one its rows here and in Decrements")
	}
	if len(b.sources.withRole(decrementsRole)) == 0 {
		b.lack(decrementsRole, "add one with the columns Product, Cause and Table")
	}
	m.listCauses()
	return nil
}

func (b *Book) readSettings(basis *basisSheet) {
	m, inputs := b.model, &b.inputs
	m.readBases(basis)
	m.link()
	m.outlineBases()
	m.outlineProducts()
	basis.checkWholeRun(b.log)
	b.log.problems.Accept(runSetting(basis, m, acceptWarnings, asAcceptances))
	b.detail, b.factors = readDetail(basis, m), readFactors(basis, m)
	inputs.GroupBy, inputs.Detail = readGroupBy(basis, m), b.detail.isAny()
	inputs.ByCause = runSetting(basis, m, byCause, asKeyword(yesOrNo))
	inputs.ProjectionPerYear = runSetting(basis, m, projection, asKeyword(projections))
	if inputs.ProjectionByGroup = runSetting(basis, m, groupProjection, asKeyword(yesOrNo)); inputs.ProjectionByGroup && inputs.ProjectionPerYear == 0 {
		b.log.note(basis.bases[0].cells[groupProjection].at, "there is no projection by group, since Projection is no; set it to yearly or monthly")
	}
	inputs.Carry = readCarry(basis, m, inputs.GroupBy)
	inputs.Reinsured = slices.ContainsFunc(m.rows, (*productRow).isCeded)
	inputs.Date, inputs.AmountNames, inputs.Shown = m.bases[0].outline.Date, m.amountNames(), m.shown
	inputs.Bases = each.Map(m.bases, func(f *basisForm) report.Basis { return f.describe(basis.bases[0]) })
	m.readReporting(inputs.Bases)
}

// check makes the checks that need all the assumptions.
func (b *Book) check() {
	m := b.model
	for _, product := range m.products {
		m.checkHalves(product, slices.Contains(b.factors.products, product))
		for _, variant := range product.variants {
			if !product.broken {
				m.checkTwice(variant)
				m.checkTreaties(variant)
			}
		}
	}
	for _, f := range m.bases {
		m.checkScales(f)
	}
	b.checkStresses()
	b.checkCapital()
	m.checkExpenses()
	for i, l := range m.lists {
		l.settleColumns(m, b.inputs.Carry)
		l.checkHeader(m.lists)
		if i > 0 && l.fileName == "" && roleByName(l.name) == policiesRole {
			b.log.note(l.whole(), "this sheet's policies are valued too, after those of %s", m.lists[0].whole())
		}
	}
	if len(m.lists) > 0 {
		b.rules.check(m.lists, b.sources.inputs, b.log)
	}
	b.sources.checkNames(b.log)
}

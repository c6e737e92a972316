package reader

import (
	"cmp"
	"math"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// listReader turns the rows of one list into policies.
type listReader struct {
	*scan
	line
	binder *binder
	// former binds under the previous valuation's assumptions, if there is one.
	former *binder

	groupBy []*column
	carried []*column
	groups  memo[string]
	chosen  memo[choice]

	hidden, unpriced tally
	// notExcluded and overruledTerms count the rows in which a column of the user's own has a standard name.
	notExcluded, overruledTerms tally
	shortTerms                  shortTerms
	unused                      unusedColumns
	blankTimes                  map[*productForm]*blankTimes
	// lastPolicy is the row of the last policy so far.
	lastPolicy int
}

type choice struct {
	chosen bool
	err    error
}

// tally counts rows that share a remark too common to report one by one.
type tally struct {
	count, firstRow int
	firstID         string
}

func (t *tally) add(l *line) {
	if t.count++; t.count == 1 {
		t.firstRow, t.firstID = l.row.Index, l.id
	}
}

func (t *tally) report(severity report.Severity, code report.Code, l *list, c *column, message string) {
	if t.count == 0 {
		return
	}
	at := l.rowAt(t.firstRow)
	if c != nil {
		at = c.at(t.firstRow)
	}
	problem := at.problem(severity, message)
	problem.Code, problem.Policy, problem.Count = code, t.firstID, t.count
	l.log.problems.Add(problem)
}

// read fills out from a row, and reports whether the row is a policy.
func (r *listReader) read(row *sheet.Row, out *compute.Row) bool {
	l := r.list
	r.row, r.id, r.rejected, r.reasons = row, "", false, r.reasons[:0]
	form := r.binder.form(l.product.cell(row))
	if blank(l.own(l.id, row)) && l.isEmpty(row) {
		return false
	}
	if why := l.extra(row, form != nil); why != "" {
		r.record(report.Note, nil, why, why)
		return false
	}
	r.identify()
	*out = compute.Row{Policy: compute.Policy{ID: r.id}, Count: math.NaN(), Ref: r.ref(), ProductName: r.productName(form)}
	excluded := false
	if l.isShifted(row) {
		r.record(report.Error, nil, "fields", fieldCount(row.Fields, l.fields))
	} else if excluded = r.isExcluded(); !excluded {
		r.readPolicy(form, out)
	}
	excluded = excluded && !r.rejected
	out.Group, out.Facts, out.Excluded = r.group(out.ProductName, excluded), r.facts(), excluded
	if row.Hidden && !excluded {
		r.hidden.add(&r.line)
	}
	if row.Unended {
		r.record(report.Note, nil, "unended", "the file ends here without a line break; if it was cut short, the last value may be too")
	}
	if r.lastPolicy = row.Index; isDoubtful(l.file) {
		r.seeFormulas()
	}
	if excluded {
		r.book.detail.wants(r.id) // so that Detail does not miss the id
		return true
	}
	if r.rejected {
		out.Policy, out.Bases, out.Reason = compute.Policy{ID: r.id}, nil, strings.Join(r.reasons, "\n")
		if form == nil {
			r.checkStrangeHeader()
		}
		return true
	}
	if form.census.count(&out.Policy); form.first == nil {
		form.first = new(*out)
	}
	r.unused.see(&r.line, out)
	r.seeBlankTimes(form, &out.Policy)
	r.checkState(out)
	r.seeFirstClaim(out)
	r.examples.see(&r.line, &out.Policy)
	return true
}

// checkTitle makes sure that a row above the header is no policy, as it is when
// the header was sorted along with the rows.
func (r *listReader) checkTitle() {
	l := r.list
	_, ageErr := l.own(l.ages[0], r.row).Float(parse.EitherMark)
	_, birthErr := l.own(l.births[0], r.row).Date(parse.DayFirst)
	if r.binder.form(l.product.cell(r.row)) != nil && !blank(l.own(l.id, r.row)) && (ageErr == nil || birthErr == nil) {
		l.log.repeated(report.Fatal, l.rowAt(r.row.Index), "", "the row looks like a policy, but stands above the header in row %d; "+
			"move the header to the top, or remove the row", l.header+1)
	}
}

func (r *listReader) identify() {
	c := r.list.id
	switch cell := c.cell(r.row); {
	case c == nil:
		r.rejected = true
	case blank(cell):
		r.reject(c, "Policy is blank; give each row its own id")
	case cell.Err() != nil:
		r.refuse(c, cell.Err())
	default:
		r.id = r.store.id(cell)
		if first, repeated := r.ids.Add(r.id, r.lineNumber()); repeated {
			r.reject(c, "the id %s is that of %s already; give each row its own id", quote(r.id), r.placeOfLine(first))
		}
		r.checkID()
	}
}

func (r *listReader) productName(form *productForm) string {
	if form != nil {
		return form.name
	}
	return r.list.product.text(r.list.product.cell(r.row))
}

func (r *listReader) readPolicy(form *productForm, out *compute.Row) {
	policy := &out.Policy
	policy.Amounts = r.store.amounts(r.book.model.amountCount())
	bound := r.bind(form, policy.Amounts)
	bases := r.binder.basesOf(r.row, policy.Amounts)
	r.recordAll(bases.findings, r.binder.columns)
	var main *compute.Basis
	var valuation time.Time
	if bases.bases != nil {
		main, valuation = bases.bases[0], bases.bases[0].Date
	}
	r.clock(policy, valuation)
	if main != nil && valuation.IsZero() && !policy.Issued.IsZero() {
		r.needValuationDate()
	}
	policy.Lives = r.lives(bound.lives, policy.Issued, bases.bases)
	policy.Product, policy.Term, policy.State = bound.product, r.term(), r.text(r.list.state)
	if bound.countsTimeUnder(bases) {
		r.timeInState(policy, &r.store)
	}
	premium, given := r.premium()
	if given {
		policy.Premium = r.store.number(premium)
	}
	out.Count, out.Bases, out.Detail = r.count(), bases.bases, r.isDetailed()
	if r.rejected = r.rejected || bound.product == nil || main == nil; r.rejected {
		return
	}
	if bases.takesPremium && bound.usesPremium && blank(r.list.premium.cell(r.row)) {
		r.unpriced.add(&r.line)
	}
	if r.former != nil {
		out.Former = r.formerly(form, policy)
	}
}

var unbound = &boundProduct{lives: 1}

func (r *listReader) bind(form *productForm, amounts []float64) *boundProduct {
	if form != nil {
		form.held = true
		bound := r.binder.product(form, r.row, amounts)
		r.recordAll(bound.findings, r.binder.columns)
		return bound
	}
	c := r.list.product
	switch cell := c.cell(r.row); {
	case c == nil || r.book.model.partial:
	case blank(cell):
		r.reject(c, "Product is blank; name one from Cash flows")
	case cell.Err() != nil:
		r.refuse(c, cell.Err())
	default:
		r.rejectProduct(c.text(cell))
	}
	return unbound
}

func (r *listReader) rejectProduct(name string) {
	c, kind := r.list.product, parse.Fold(name)
	var candidates []string
	if seen := r.kinds[c.name]; !seen[kind] && len(seen) < mostKinds { // only the first message of a kind is kept
		candidates = r.book.model.productNames()
	}
	r.record(report.Error, c, kind,
		"there is no product "+quote(name)+hint(name, candidates, "add it to Decrements and Cash flows, or map its code in a Columns sheet")+
			r.list.encodingHint(name))
}

func (r *listReader) lives(count int, issued time.Time, bases []*compute.Basis) []compute.Life {
	lives := r.store.lives.take(count)
	for i := range lives {
		lives[i] = r.life(i, issued, bases)
	}
	return lives
}

func (r *listReader) needValuationDate() {
	e := r.book.model.bases[0].entry(valuationDate)
	if e.isOpen() {
		r.reject(r.binder.columns[e.firstColumn()], "the Valuation date comes out blank, but the policy has an Issue date; fill it in")
	} else if r.rejected = true; !r.undated {
		r.undated = true
		r.list.log.fatal(e.at, "the policies in %s carry dates, so Basis needs a Valuation date; add that setting", r.list.whole())
	}
}

func (r *listReader) isDetailed() bool {
	d := &r.book.detail
	if d.column < 0 {
		return d.all || d.met != nil && d.wants(r.id)
	}
	c := r.binder.columns[d.column]
	cell := c.cell(r.row)
	known := r.chosen.of(cell, func() choice {
		chosen, err := asChosen(cell)
		return choice{chosen, err}
	})
	if known.err != nil {
		r.warn(report.DetailUnmatched, c, detail, complaint(c.name, cell, known.err))
	}
	return known.chosen
}

// group joins the row's values in the Group by columns. Values that differ only
// in case or spacing take the first one's spelling.
func (r *listReader) group(product string, excluded bool) string {
	if len(r.groupBy) == 1 && r.groupBy[0] == r.list.product {
		return cmp.Or(product, blankCode)
	}
	r.groups.start()
	for _, c := range r.groupBy {
		cell := c.cell(r.row)
		if err := cell.Err(); err != nil && !excluded {
			r.warn(report.GroupUnreadable, c, groupBy, complaint(c.name, cell, err)+" (used in Group by)")
		}
		r.groups.add(cell)
	}
	return r.groups.get(func() string {
		values := make([]string, len(r.groupBy))
		for i, c := range r.groupBy {
			if values[i] = c.text(c.cell(r.row)); c == r.list.product {
				values[i] = product
			}
			values[i] = cmp.Or(values[i], blankCode)
		}
		name := strings.Join(values, " / ")
		return r.spellings.of(sheet.TextCell(parse.Fold(name)), func() string { return name })
	})
}

func (r *listReader) finish() {
	r.checkLastRow()
	r.reportTerms()
	r.reportInclude()
	r.unused.report(r.book.model)
	for _, times := range r.blankTimes {
		times.report()
	}
	for _, c := range r.list.columns {
		c.checkSwappedDates()
	}
	r.hidden.report(report.Note, "", r.list, nil, "rows that are hidden or filtered out are valued like the rest")
	r.unpriced.report(report.Warning, report.PremiumBlank, r.list, r.list.premium,
		"Premium is blank under the gross premium method, so it is solved; give the contract's premium, or write solve")
}

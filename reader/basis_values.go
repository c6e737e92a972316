package reader

import (
	"errors"
	"math"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
	"xlval/reader/internal/phrase"
)

var (
	methods = phrase.NewKeywords([]phrase.Word[compute.Method]{
		{Spellings: "net premium", Means: compute.NetPremium},
		{Spellings: "gross premium", Means: compute.GrossPremium},
		{Spellings: "exponential premium", Means: compute.ExponentialPremium},
		{Spellings: "FPT|full preliminary term", Means: compute.FPT},
		{Spellings: "Zillmer", Means: compute.Zillmer},
		{Spellings: "CRVM", Means: compute.CRVM},
	})
	interims  = phrase.InOrder[compute.Interim]("exact", "mean", "mid-terminal")
	ageBases  = phrase.InOrder[compute.AgeBasis]("last birthday", "nearest birthday", "next birthday", "exact")
	woolhouse = phrase.Either("exact", "Woolhouse")
	duePaid   = phrase.Either("unpaid", "paid")
	future    = phrase.Either("reject", "value")
	fromIssue = phrase.Either("valuation date", "issue")
)

// pick returns the entry that a setting comes from for the builder's policy: a
// {Column} that comes out blank in a later basis leaves it to the main one.
func (b *builder) pick(f *basisForm, name string) *entry {
	chain := f.chain(name)
	if len(chain) > 1 && b.row != nil && chain[0].isColumn() {
		if c := b.columns[chain[0].firstColumn()]; c != nil && blank(c.cell(b.row)) {
			return chain[1]
		}
	}
	if len(chain) > 0 || b.row == nil {
		return f.entry(name)
	}
	// A book may have a basis for each policy, so the settings that are left out are not made anew for each.
	f.blanksMu.Lock()
	defer f.blanksMu.Unlock()
	if f.blanks[name] == nil {
		f.blanks[name] = f.entry(name)
	}
	return f.blanks[name]
}

// basis builds all of a basis but its premium basis.
func (b *builder) basis(f *basisForm) *compute.Basis {
	e := func(name string) *entry { return b.pick(f, name) }
	basis := &compute.Basis{
		Name:            f.name,
		Date:            read(b, e(valuationDate), time.Time{}, func(v value) (time.Time, error) { return v.date(b.model.notation) }),
		AgeBasis:        read(b, e(ageBasis), 0, asKeyword(ageBases)),
		Interest:        b.interest(f),
		PricingInterest: read(b, e(pricingInterest), nil, b.asInterest(e(pricingInterest))),
		InterestShift:   read(b, e(interestShift), 0, b.asShift(e(interestShift))),
		Method:          read(b, e(method), 0, asKeyword(methods)),
		Interim:         read(b, e(interim), 0, asKeyword(interims)),
		Woolhouse:       read(b, e("Instalments"), false, asKeyword(woolhouse)),
		DuePaid:         read(b, e("Due on valuation date"), false, asKeyword(duePaid)),
		FutureIssues:    read(b, e("Future issues"), false, asKeyword(future)),
		ScaleExpenses:   read(b, e(scaleExpenses), nil, b.asMultiple(e(scaleExpenses))),
		InflationShift:  read(b, e(inflationShift), 0, b.asInflation(e(inflationShift))),
		RiskFromIssue:   read(b, e("Risk measured from"), false, asKeyword(fromIssue)),
	}
	b.floor(e(floor), basis)
	b.allowance(f, basis)
	b.stresses(f, basis)
	b.risk(f, basis)
	return basis
}

func (b *builder) interest(f *basisForm) *compute.Table {
	e := b.pick(f, interest)
	if f.main != nil && !f.gives(interest) {
		return compute.Flat(0) // the main basis has the problem
	}
	return need(b, e, compute.Flat(0), "a yearly rate such as 3%, or a table's name", b.asInterest(e))
}

// doubtfulRate is the highest rate of interest that is taken without a warning.
const doubtfulRate = 0.2

func (b *builder) asShift(e *entry) func(value) (float64, error) {
	return func(v value) (float64, error) {
		shift, err := v.number()
		if err == nil && math.Abs(shift) >= doubtfulRate/2 {
			b.warn(report.InterestHigh, e, v.cell, "moves interest by 10% a year or more; write half a point as 0.5% or 0.005")
		}
		return shift, err
	}
}

func (b *builder) asInterest(e *entry) func(value) (*compute.Table, error) {
	return func(v value) (*compute.Table, error) {
		table, err := b.model.rates(v, tables.AsInterest)
		if err != nil || table.Axis != compute.Constant {
			return table, err
		}
		if err = checkRate(table.Values[0]); err == nil && table.Values[0] > doubtfulRate {
			b.warn(report.InterestHigh, e, v.cell, "is above 20% a year; check that it is meant")
		}
		if rate := table.Values[0]; rate > 0 && rate < 0.001 {
			b.warn(report.PercentTwice, e, v.cell, "is below 0.1% a year; write 3% as 3% or 0.03, and not as 0.03%")
		}
		return table, err
	}
}

func checkRate(rate float64) error {
	if math.Abs(rate) >= 1 {
		return errors.New("is 100% a year or more; write 3% as 3% or 0.03")
	}
	return nil
}

func (b *builder) floor(e *entry, basis *compute.Basis) {
	if e = b.reading(e); e.formula != nil {
		basis.FloorFormula = b.formula(e)
		return
	}
	read(b, e, false, func(v value) (known bool, err error) {
		_, isCause := b.model.cause(v.text())
		switch amount, notNumber := v.number(); {
		case notNumber == nil && v.column != nil:
			basis.FloorFormula = &compute.Formula{Op: compute.OpAmount, Index: e.factors[0].slot, Name: v.column.name}
		case parse.Fold(v.text()) == "none":
		case parse.Fold(v.text()) == "zero", notNumber == nil && amount == 0:
			basis.FloorZero = true
		case !isCause && notNumber == nil:
			basis.FloorFormula = number(amount)
		case !isCause && v.column == nil && b.model.isName(v.text()):
			basis.FloorFormula, err = b.byName(e, v)
		default:
			basis.FloorCause, err = b.model.knownCause(v.text(), append(b.model.formulaNames(), "none", "zero")...)
		}
		return true, err
	})
}

// allowance is checked wherever it is given, but a policy needs its columns only under Zillmer.
func (b *builder) allowance(f *basisForm, basis *compute.Basis) {
	e := b.pick(f, zillmerAllowance)
	switch {
	case basis.Method == compute.Zillmer && blank(e.cell):
		b.fail(b.pick(f, method), sheet.TextCell("Zillmer"), errors.New("needs a Zillmer allowance; give one, such as 3.5% * {Sum assured}"))
	case basis.Method == compute.Zillmer:
		basis.ZillmerAllowance = b.amount(e)
	case b.row == nil:
		b.amount(e)
	}
}

package reader

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

const mostCumulants = 8

// risk sets the measures of risk. Gerber's a is given, or is -ln(ruin probability) / capital.
// A basis that declines it also goes without what it inherits that needs one.
func (b *builder) risk(f *basisForm, basis *compute.Basis) {
	aversion, funds, ruin := b.pick(f, riskAversion), b.pick(f, capital), b.pick(f, ruinProbability)
	var declined bool
	basis.VarianceLoading = read(b, b.pick(f, varianceLoading), new(0.0), orNone(asLoading, new(bool)))
	basis.Cumulants = read(b, b.pick(f, cumulants), 1, orNone(asWhole(1, mostCumulants), new(bool)))
	basis.RiskAversion = read(b, aversion, 1, orNone(asPositive, &declined))
	basis.Capital = read(b, funds, 1, orNone(asPositive, new(bool)))
	probability := read(b, ruin, 0.5, orNone(asProbability, &declined))
	switch {
	case probability > 0 && basis.RiskAversion > 0:
		if b.row != nil || !slices.ContainsFunc([]*entry{aversion, ruin}, func(e *entry) bool { return e.isOpen() || e.broken }) {
			b.fail(ruin, sheet.Cell{}, errors.New("and Risk aversion are two ways to give the same thing; clear one"))
		}
	case probability > 0 && basis.Capital > 0:
		basis.RiskAversion = -math.Log(probability) / basis.Capital
	case probability > 0:
		basis.RiskAversion = 1
		b.failUnlessBroken(ruin, "needs a Capital; give one")
	case declined && basis.RiskAversion == 0:
		basis.Capital, basis.Cumulants = 0, 0
	case basis.Capital > 0 && basis.RiskAversion == 0 && (b.row == nil || !aversion.isOpen() && !ruin.isOpen()):
		b.failUnlessBroken(funds, "needs a Ruin probability or a Risk aversion; give one")
	}
}

func (b *builder) failUnlessBroken(e *entry, complaint string) {
	if !e.broken {
		b.fail(e, sheet.Cell{}, errors.New(complaint))
	}
}

func (f *basisForm) derivedAversion() string {
	switch {
	case f.entry(capital).isOpen() || f.entry(ruinProbability).isOpen():
		return "by policy"
	case f.outline.RiskAversion == 0:
		return "none"
	}
	return strconv.FormatFloat(f.outline.RiskAversion, 'g', -1, 64)
}

// orNone lets a setting say none, which a later basis needs since its blanks inherit.
func orNone[T any](convert func(value) (T, error), declined *bool) func(value) (T, error) {
	return func(v value) (result T, err error) {
		if parse.Fold(v.cell.Text) == "none" {
			*declined = true
			return result, nil
		}
		return convert(v)
	}
}

func asLoading(v value) (*float64, error) {
	number, err := v.number()
	return &number, err
}

func asPositive(v value) (float64, error) {
	number, err := v.number()
	if err == nil && number <= 0 {
		err = errors.New("must be above 0; write none if it is not wanted")
	}
	return number, err
}

func asProbability(v value) (float64, error) {
	number, err := v.number()
	if err == nil && (number <= 0 || number >= 1) {
		err = errors.New("must lie between 0 and 1; write it as 0.5% or 0.005")
	}
	return number, err
}

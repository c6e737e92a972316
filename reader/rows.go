package reader

import (
	"cmp"
	"errors"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
	"xlval/reader/internal/phrase"
)

const oldestAge = 130

// anyTable stands in for a table that is not known yet. A law suits every timing.
var anyTable = &compute.Table{Axis: compute.ByAge, Law: &compute.Law{A: 0.01, C: 1}}

// decrement builds a row of Decrements. Its stand-ins are chosen to cause no fault.
func (b *builder) decrement(row *productRow) compute.Decrement {
	e := row.entries
	d := compute.Decrement{
		Ref:       row.ref,
		Cause:     need(b, e["Cause"], "cause", "a name such as death", b.asCause),
		Table:     b.rates(e[tableColumn]),
		AgeShift:  read(b, e["Age shift"], 0, asWhole(-oldestAge, oldestAge)),
		Timing:    read(b, e["Timing"], compute.Timing{}, asPhrase(phrase.Timing)),
		Until:     fixed(b, e[untilColumn], compute.Moment{Kind: compute.Maturity}, asPhrase(phrase.Until)),
		Dependent: read(b, e["Rates"], false, asKeyword(phrase.Dependent)),
		Life:      read(b, e["Life"], 0, asLife),
		From:      read(b, e["From"], "", asText),
		To:        read(b, e["To"], "", asText),
	}
	d.Multiplier, d.MultiplierFormula = b.multiplier(e[multiplierColumn])
	return d
}

func (b *builder) asCause(v value) (string, error) {
	name := v.text()
	if _, isTrigger := phrase.Triggers.Lookup(name); isTrigger {
		return "", errors.New("has its own meaning in the On of a cash flow; give the cause another name")
	}
	if len(phrase.List(name)) != 1 {
		return "", errors.New("is not one name; give each cause a row of its own")
	}
	spelling, _ := b.model.cause(name)
	return spelling, nil
}

// rates builds a decrement's Table.
func (b *builder) rates(e *entry) *compute.Table {
	byFormula := func(f *compute.Formula) *compute.Table {
		return &compute.Table{Name: e.cell.Text, Axis: compute.ByFormula, Formula: f}
	}
	if e = b.reading(e); e.formula != nil {
		return byFormula(b.formula(e))
	}
	return need(b, e, anyTable, "a table's name, or a rate", func(v value) (*compute.Table, error) {
		if v.column == nil && !b.model.hasTable(v.cell.Text) && b.model.isName(v.cell.Text) {
			f, err := b.byName(e, v)
			return byFormula(f), err
		}
		return b.model.rates(v, tables.AsDecrement)
	})
}

// multiplier builds a decrement's Multiplier as a number, or else as a formula.
func (b *builder) multiplier(e *entry) (multiple *float64, f *compute.Formula) {
	if e = b.reading(e); e.formula != nil {
		return nil, b.formula(e)
	}
	multiple = read(b, e, new(1.0), func(v value) (*float64, error) {
		multiple, err := b.asMultiple(e)(v)
		if errors.Is(err, parse.ErrNotNumber) && v.cell.Kind == sheet.Text {
			f, err = b.byName(e, v)
			return nil, err
		}
		return multiple, err
	})
	return multiple, f
}

func asLife(v value) (int, error) {
	if parse.Fold(v.cell.Text) == "all" {
		return compute.AllLives, nil
	}
	life, err := asWhole(1, mostLives)(v)
	if err != nil {
		err = errors.New("is not a life; a policy has lives 1 to 6, and all ends the whole policy")
	}
	return life, err
}

// trigger is what On says.
type trigger struct {
	on     compute.Trigger
	causes []string
	known  bool
}

// cashFlow builds a row of Cash flows.
func (b *builder) cashFlow(row *productRow) compute.CashFlow {
	e := row.entries
	due := need(b, e["On"], trigger{on: compute.OnSurvival}, "a cause, survival, certain, issue or maturity", b.asTrigger)
	var paid phrase.Payment
	if due.known {
		paid = read(b, e["Paid"], paid, func(v value) (phrase.Payment, error) { return phrase.Paid(v.text(), due.on) })
	}
	flow := compute.CashFlow{
		Ref:        row.ref,
		Kind:       need(b, e["Kind"], compute.Benefit, "benefit, expense or premium", asKeyword(phrase.Kinds)),
		On:         due.on,
		Causes:     due.causes,
		Amount:     b.amount(e[amountColumn]),
		PerYear:    paid.PerYear,
		Arrears:    paid.Arrears,
		Start:      fixed(b, e[startColumn], compute.Moment{}, asPhrase(phrase.Moment)),
		End:        fixed(b, e[endColumn], compute.Moment{}, asPhrase(phrase.End)),
		Growth:     fixed(b, e[growthColumn], 0, b.asGrowth(e[growthColumn])),
		GrowthFrom: read(b, e["Growth from"], compute.FromIssue, asKeyword(phrase.GrowthBases)),
		While:      read(b, e["While"], "", asText),
		AllocateTo: read(b, e["Allocate to"], "", b.asCause),
		Treaty:     b.treaty(e[treatyColumn]),
	}
	flow.Item = cmp.Or(read(b, e["Item"], "", asText), phrase.Kinds.Names()[flow.Kind])
	b.doubtBareStart(row, &flow)
	return flow
}

func (b *builder) asTrigger(v value) (trigger, error) {
	if on, isTrigger := phrase.Triggers.Lookup(v.cell.Text); isTrigger {
		return trigger{on: on, known: true}, nil
	}
	causes := phrase.List(v.cell.String())
	for i, name := range causes {
		causes[i], _ = b.model.cause(name)
	}
	return trigger{compute.OnCause, causes, true}, nil
}

func (b *builder) asGrowth(e *entry) func(value) (float64, error) {
	return func(v value) (float64, error) {
		growth, err := v.number()
		if err == nil && (growth > doubtfulRate || growth <= -1) {
			b.warn(report.PercentAsNumber, e, v.cell, "is a growth of more than 20% a year; write 2% as 2% or 0.02")
		}
		return growth, err
	}
}

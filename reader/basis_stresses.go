package reader

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// The settings whose name ends in a cause's.
const (
	scalePrefix = "Scale "
	addPrefix   = "Add "
	massPrefix  = "Mass "
)

var causePrefixes = []string{scalePrefix, addPrefix, massPrefix}

// ofCauses lists the basis's settings that start with one of the prefixes and name a cause.
func (f *basisForm) ofCauses(prefixes ...string) (names []string) {
	given := slices.Collect(maps.Keys(f.entries))
	if f.main != nil {
		given = slices.AppendSeq(given, maps.Keys(f.main.entries))
	}
	slices.Sort(given)
	given = slices.Compact(given)
	for _, prefix := range prefixes {
		for _, name := range given {
			if strings.HasPrefix(name, prefix) && name != scaleExpenses {
				names = append(names, name)
			}
		}
	}
	return names
}

// stresses sets what a basis does to the causes.
func (b *builder) stresses(f *basisForm, basis *compute.Basis) {
	for _, name := range f.ofCauses(scalePrefix) {
		e, cause := b.stressed(f, name, "expenses")
		if scale := read(b, e, nil, b.asScale(e)); scale != nil && scale.Axis == compute.Constant {
			put(&basis.Scale, cause, scale.Values[0])
		} else if scale != nil {
			put(&basis.ScaleBy, cause, scale)
		}
	}
	for _, name := range f.ofCauses(addPrefix) {
		e, cause := b.stressed(f, name)
		if added := read(b, e, nil, b.asAdded(e, cause)); added != nil {
			put(&basis.Add, cause, added)
		}
	}
	for _, name := range f.ofCauses(massPrefix) {
		e, cause := b.stressed(f, name)
		if share := read(b, e, nil, asShare); share != nil {
			put(&basis.Mass, cause, *share)
		}
	}
}

func put[T any](byCause *map[string]T, cause string, value T) {
	if *byCause == nil {
		*byCause = map[string]T{}
	}
	(*byCause)[cause] = value
}

// stressed returns a setting's entry and the cause that it names.
func (b *builder) stressed(f *basisForm, name string, otherWords ...string) (*entry, string) {
	e := b.pick(f, name)
	_, typed, _ := strings.Cut(name, " ")
	cause, err := b.model.knownCause(typed, otherWords...)
	if err != nil && !e.broken {
		b.fail(e, sheet.Cell{}, sentence(name+": "+quote(typed)+" "+err.Error()))
	}
	return e, cause
}

// overProjection reads a number, or a table by projection year or month. Neutral is the value that stresses nothing.
func (b *builder) overProjection(e *entry, v value, neutral float64) (*compute.Table, error) {
	if number, err := v.number(); !errors.Is(err, parse.ErrNotNumber) && !b.model.namesTable(v.cell.Text) {
		return compute.Flat(number), err
	}
	table, err := b.model.table(v.cell.String(), tables.AsFactor)
	if err != nil {
		return nil, err
	}
	unit, perYear := "year", 1
	if table.Axis == compute.ByProjectionMonth {
		unit, perYear = "month", 12
	} else if table.Axis != compute.ByProjectionYear {
		return nil, errors.New("is a table that is not by Projection year or Projection month; give a number or such a table, " +
			"or, for a stress by age or policy year, give this basis its own row in Decrements")
	}
	missing := slices.IndexFunc(table.Values, math.IsNaN)
	switch last := table.First + len(table.Values) - 1; {
	case table.Force:
		return nil, errors.New("is a table of forces; give yearly rates or factors, and clear its Holds")
	case table.First > 1:
		return nil, fmt.Errorf("has no entry for projection %s 1; give %v where there is no stress", unit, neutral)
	case missing >= 0:
		return nil, fmt.Errorf("has no entry for projection %s %d; give %v where there is no stress", unit, table.First+missing, neutral)
	case last <= perYear && table.Values[len(table.Values)-1] != neutral:
		b.warn(report.StressCarriesOn, e, v.cell, fmt.Sprintf("ends at projection %s %d, and its last value carries on for ever; "+
			"if the stress stops there, add a row for %[1]s %[3]d that holds %[4]v", unit, last, last+1, neutral))
	}
	return table, nil
}

func (b *builder) asScale(e *entry) func(value) (*compute.Table, error) {
	// A table that never reaches doubtfulPeak more likely holds changes.
	const doubtfulPeak = 0.5
	return func(v value) (*compute.Table, error) {
		table, err := b.overProjection(e, v, 1)
		if err != nil {
			return nil, err
		}
		isTable := table.Axis != compute.Constant
		switch least, most := slices.Min(table.Values), slices.Max(table.Values); {
		case most >= doubtfulMultiple:
			b.warn(report.PercentAsNumber, e, v.cell, soManyTimes)
		case isTable && least < 0:
			return nil, fmt.Errorf("holds %v; a scale is 0 or more, so write a fall of 10%% as 90%%", least)
		case isTable && most > 0 && (most < doubtfulPeak || table.Values[len(table.Values)-1] <= doubtfulScale):
			b.warn(report.ScaleAsChange, e, v.cell, "holds factors and not changes, so write 110% for a rise of 10%, and 100% for none")
		}
		return table, nil
	}
}

func (b *builder) asAdded(e *entry, cause string) func(value) (*compute.Table, error) {
	doubtful := 0.1
	if parse.NamesDeath(cause) {
		doubtful = 0.02
	}
	return func(v value) (*compute.Table, error) {
		table, err := b.overProjection(e, v, 0)
		if err != nil {
			return nil, err
		}
		switch size := max(slices.Max(table.Values), -slices.Min(table.Values)); {
		case size > 1:
			return nil, errors.New("moves the yearly rate by more than 100 percentage points; write 0.15 points as 0.15% or 0.0015, and a factor under Scale")
		case size > doubtful:
			b.warn(report.PercentAsNumber, e, v.cell, fmt.Sprintf("moves the yearly rate itself by more than %v percentage points; "+
				"write 0.15 points as 0.15%% or 0.0015, and a rise by 15%% of the rate as 115%% under Scale", 100*doubtful))
		}
		return table, nil
	}
}

func asShare(v value) (*float64, error) {
	share, err := v.number()
	if err == nil && (share < 0 || share > 1) {
		err = errors.New("is not a share from 0 to 1; write 40% as 40% or 0.4")
	}
	return &share, err
}

func (b *builder) asInflation(e *entry) func(value) (float64, error) {
	const doubtful = 0.1
	return func(v value) (float64, error) {
		shift, err := v.number()
		switch {
		case err != nil:
		case shift <= -1:
			err = errors.New("takes away 100% a year or more; write a fall of one point as -1% or -0.01")
		case math.Abs(shift) >= doubtful:
			b.warn(report.PercentAsNumber, e, v.cell, "moves expenses by 10% a year or more; write one point as 1% or 0.01")
		}
		return shift, err
	}
}

package compute_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/defect"
)

// Each case leaves one input at its zero value, in a term assurance that is otherwise sound.
func TestAZeroValueWorksOrIsNamed(t *testing.T) {
	type inputs struct {
		*compute.Policy
		*compute.Product
		*compute.Basis
	}
	for name, test := range map[string]struct {
		field string // blank if it works
		spoil func(in inputs)
	}{
		"Policy":    {"Product", func(in inputs) { *in.Policy = compute.Policy{} }},
		"Lives":     {"Issue age", func(in inputs) { in.Lives = nil }},
		"Amounts":   {"Amount", func(in inputs) { in.Amounts = nil }},
		"Basis":     {"Interest", func(in inputs) { *in.Basis = compute.Basis{} }},
		"Product":   {"Product", func(in inputs) { *in.Product = compute.Product{} }},
		"Decrement": {"Cause", func(in inputs) { in.Decrements[0] = compute.Decrement{} }},
		"Table":     {"Table", func(in inputs) { in.Decrements[0].Table = &compute.Table{} }},
		"Law":       {"Table", func(in inputs) { in.Decrements[0].Table = &compute.Table{Axis: compute.ByAge, Law: &compute.Law{}} }},
		"Improvement": {"Table", func(in inputs) {
			in.Decrements[0].Table.Improvement, in.Date = &compute.Improvement{}, day("2026-12-31")
		}},
		"CashFlow":    {"On", func(in inputs) { in.CashFlows[0] = compute.CashFlow{} }},
		"Amount":      {"Amount", func(in inputs) { in.CashFlows[0].Amount = compute.Amount{} }},
		"Factor":      {"Amount", func(in inputs) { in.CashFlows[0].Amount.Factor = 0 }},
		"Moment.Kind": {"End", func(in inputs) { in.CashFlows[0].End = compute.Moment{Value: 5} }},
		"allowance":   {"Zillmer allowance", func(in inputs) { in.Method = compute.Zillmer }},
		"Life":        {"", func(in inputs) { in.Lives[0] = compute.Life{} }},
		"Timing":      {"", func(in inputs) { in.Decrements[0].Timing = compute.Timing{} }},
	} {
		policy, basis := issue(product(death(compute.Flat(0.01), atYearEnd), claim(1, "death")), 10, 1000, 40), at(0.03)
		test.spoil(inputs{policy, policy.Product, basis})
		result, _ := new(compute.Valuer).Value(policy, basis)
		named := slices.ContainsFunc(append(result.Warnings, result.Fault), func(f *compute.Fault) bool { return f != nil && f.Field == test.field })
		if works := result.Reserve > 0 && result.Warnings == nil; test.field == "" && !works || test.field != "" && !named {
			t.Errorf("%s: got %v, the fault %v and the warnings %v; want one on %q", name, result.Reserve, result.Fault, result.Warnings, test.field)
		}
	}
}

func TestZeroRequestsAreRefused(t *testing.T) {
	_, noPolicy := new(compute.Valuer).Value(nil, at(0))
	_, noBasis := new(compute.Valuer).Schedule(issue(&compute.Product{}, 1, 1, 40), nil)
	_, noTable := compute.FactorRequest{}.Compute()
	_, noRows := compute.Portfolio{}.Value(t.Context(), nil, nil)
	for want, err := range map[string]error{"policy": noPolicy, "basis": noBasis, "table": noTable, "batches": noRows} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one about the %s", err, want)
		}
	}
}

func TestARowWithNoCountSaysSo(t *testing.T) {
	rows := []compute.Row{{Policy: *issue(product(nil, annuity(1)), 5, 100, 40), Bases: []*compute.Basis{at(0)}}, {}}
	totals, err := compute.Portfolio{Previous: &compute.Previous{}}.Value(t.Context(), inBatches(rows, 2), func(rows []compute.Row) error {
		if warnings := rows[0].Results[0].Warnings; len(warnings) != 1 || warnings[0].Field != "Count" {
			t.Errorf("got the warnings %v, want one on Count", warnings)
		}
		return nil
	})
	if err != nil || totals.Bases[0].Valued != 1 || totals.Bases[0].Rejected != 1 {
		t.Errorf("got %+v and the error %v; want one row valued, and the empty one rejected", totals, err)
	}
}

func TestAPanicKeepsItsStack(t *testing.T) {
	_, err := compute.Portfolio{}.Value(t.Context(), inBatches(make([]compute.Row, 1), 1), func([]compute.Row) error { panic("planted") })
	if caught, is := errors.AsType[*defect.Error](err); !is || !strings.Contains(string(caught.Stack()), t.Name()) {
		t.Errorf("got the error %v, without the place of the panic", err)
	}
}

package explain

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

// anySubject is a policy of any of the kinds that the other tests draw.
func (d dice) anySubject() subject {
	if d.IntN(4) == 0 {
		return d.monthlySubject()
	}
	s := d.subject()
	if d.IntN(5) == 0 {
		s = d.withFormulas(s)
	}
	if d.IntN(4) == 0 {
		s = d.withExactAges(s)
	}
	s.basis.Interim, s.basis.FloorCause = oneOf(d, compute.Exact, compute.Exact, compute.Mean), oneOf(d, "", "", "lapse")
	return s
}

// withTreaties cedes shares of some rows, and others on the reserve or the amount at risk.
func (d dice) withTreaties(s subject) subject {
	product, reserve := s.policy.Product, word(compute.OpReserve, "")
	atRisk := apply(compute.OpSubtract, times(0.4, sumAssured), reserve)
	for _, f := range slices.Clone(product.CashFlows) {
		if f.Kind != compute.Premium && d.IntN(3) == 0 {
			continue
		}
		f.Treaty, f.Amount.Factor = oneOf(d, "Quota", "Surplus"), 0.4*f.Amount.Factor
		if f.On != compute.OnCertain && d.IntN(2) == 0 {
			f.Amount = compute.Amount{Factor: 0.3, Formula: oneOf(d, reserve, atRisk, apply(compute.OpMax, number(0), atRisk), apply(compute.OpMax, number(0), atRisk))}
		}
		product.CashFlows = append(product.CashFlows, f)
	}
	if d.IntN(8) == 0 {
		product.CashFlows = slices.DeleteFunc(product.CashFlows, func(f compute.CashFlow) bool { return f.Kind == compute.Premium && f.Treaty == "" })
	}
	return s
}

func (d dice) stressTable(low, high float64) *compute.Table {
	return oneOf(d, compute.Flat(low), compute.Flat(high), d.table(compute.ByProjectionYear, 1, 2, low, high), d.table(compute.ByProjectionMonth, 1, 5, low, high))
}

// withStresses values a subject on a stress of its basis, and gives it an expense that is partly a share of the premium.
func (d dice) withStresses(s subject) subject {
	stress, product := *s.basis, s.policy.Product
	if stress.PremiumBasis == nil && d.IntN(2) == 0 {
		stress.PremiumBasis = s.basis
	}
	stress.ScaleBy, stress.Add, stress.Mass = map[string]*compute.Table{}, map[string]*compute.Table{}, map[string]float64{}
	for _, row := range product.Decrements {
		if d.IntN(3) == 0 {
			stress.ScaleBy[row.Cause] = d.stressTable(0.5, 1.5)
		}
		if d.IntN(3) == 0 {
			stress.Add[row.Cause] = d.stressTable(-0.05, 0.1)
		}
		if d.IntN(3) == 0 {
			stress.Mass[row.Cause] = oneOf(d, 0.1, 0.4, 0.4, 1)
		}
	}
	stress.InflationShift = oneOf(d, 0, 0.05)
	share := times(0.02, word(compute.OpPremium, ""))
	product.CashFlows = append(product.CashFlows, compute.CashFlow{Item: "upkeep", Kind: compute.Expense, On: compute.OnSurvival, PerYear: oneOf(d, 1, 4), Arrears: d.IntN(2) == 0,
		Amount: compute.Amount{Factor: 1, Formula: oneOf(d, apply(compute.OpAdd, number(300), share), apply(compute.OpMax, number(300), share),
			apply(compute.OpDivide, apply(compute.OpSubtract, times(0.01, sumAssured), share), apply(compute.OpYear)))}})
	s.basis = &stress
	return s
}

func reinsuredSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject {
		d := dice{rand.New(rand.NewPCG(29, seed))}
		return d.withTreaties(d.anySubject())
	})
}

func stressedSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject {
		d := dice{rand.New(rand.NewPCG(31, seed))}
		s := d.anySubject()
		if d.IntN(3) == 0 {
			s = d.withTreaties(s)
		}
		return d.withStresses(s)
	})
}

func TestTreatiesAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	t.Parallel()
	allAgree(t, reinsuredSubjects, 30, 400, 600)
}

func TestStressesAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	t.Parallel()
	allAgree(t, stressedSubjects, 30, 400, 600)
}

// Nobody lapses but at the valuation, so the engine has no flow for what a lapse pays.
func TestAMassOnACauseWithARateOfZero(t *testing.T) {
	claim := compute.CashFlow{Item: "surrender", Causes: []string{"lapse"}, Amount: compute.Amount{Factor: 1000, Formula: apply(compute.OpYear)}}
	recovery := claim
	recovery.Treaty, recovery.Amount.Factor = "Quota", 250
	product := &compute.Product{Decrements: []compute.Decrement{{Cause: "lapse", Table: compute.Flat(0)}}, CashFlows: []compute.CashFlow{claim, recovery}}
	s := subject{
		policy: &compute.Policy{Product: product, Lives: []compute.Life{{}}, Term: 3, Duration: 0.5},
		basis:  &compute.Basis{Interest: compute.Flat(0), Mass: map[string]float64{"lapse": 0.4}}, sources: noSources{},
	}
	var valuer compute.Valuer
	s.result = must(valuer.Value(s.policy, s.basis))
	if p := must(newPaper(&valuer, s, "", newRules())); p.reserve.Value() != 400 || s.result.Retention().Ceded != 100 || p.largest.Value() > 1e-9 {
		t.Errorf("got a reserve of %v, %+v, and the differences %v", p.reserve.Value(), s.result.Retention(), differences(p))
	}
}

// The figures are those that were computed apart from xlval.
func TestLibreOfficeRecomputesTreatiesAndStresses(t *testing.T) {
	needLibreOffice(t)
	t.Parallel()
	examples := []struct{ name, basis, policy, sheet string }{
		{"quota-share", "", "P001", "Ceded"}, {"risk-premium", "", "P002", "Ceded"}, {"solvency", "More deaths", "P001", "Rates"},
		{"solvency", "Lapse up", "P001", "Rates"}, {"solvency", "Lapse down", "P001", "Rates"}, {"solvency", "Lapse at once", "P001", "Mass"},
		{"solvency", "Dearer", "P001", "Yearly"}, {"solvency", "Bad year", "P001", "Rates"},
	}
	dir, bare := t.TempDir(), t.TempDir()
	var paths []string
	for _, e := range examples {
		path := filepath.Join(dir, e.name+strings.ReplaceAll(e.basis, " ", "-")+".xlsx")
		explainTo(t, path, casePath(e.name), Request{Policies: []string{e.policy}, Basis: e.basis})
		paths = append(paths, dropCachedValues(t, path, bare))
	}
	recomputed := byLibreOffice(t, paths)
	for i, e := range examples {
		got, want := stored(filepath.Join(recomputed, filepath.Base(paths[i]))), expectedOn(e.basis, e.name, e.policy)
		for _, figure := range []string{"Reserve", "Std dev", "Ceded reserve", "Retained reserve", "Retained std dev", "Retained exponential reserve"} {
			if want[figure] == "" && figure != "Reserve" || e.sheet != "Ceded" && got["Ceded"] == nil && !slices.Contains(changedFigures, figure) {
				continue
			}
			if value := got["Policy"][got.beside(t, "Policy", figure, "B")]; !same(value, want[figure], halfACent/10, 0) {
				t.Errorf("%v: %s is %s, want %s", e, figure, value, want[figure])
			}
		}
		if got[e.sheet] == nil || got["Moves"] != nil || got["Contents"]["E5"] != "OK" || strings.Contains(got["Contents"]["G5"], "xlval's") {
			t.Errorf("%v is not live, or not OK: %v", e, got["Contents"])
		}
	}
}

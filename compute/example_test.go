package compute_test

import (
	"context"
	"fmt"
	"log"

	"xlval/compute"
)

// A three-year endowment with level premiums, from Berger's discussion of
// Gerber's paper.
func Example() {
	mortality := &compute.Table{Axis: compute.ByAge, Values: []float64{0.005, 0.01, 0.02}}
	sumAssured := compute.Amount{Factor: 1, PolicyAmounts: []int{0}}
	endowment := &compute.Product{
		Decrements: []compute.Decrement{{Cause: "death", Table: mortality}},
		CashFlows: []compute.CashFlow{
			{On: compute.OnCause, Causes: []string{"death"}, Amount: sumAssured},
			{On: compute.OnMaturity, Amount: sumAssured},
			{On: compute.OnSurvival, Kind: compute.Premium, Amount: compute.Amount{Factor: 1, Premium: true}},
		},
	}
	policy := &compute.Policy{Product: endowment, Lives: []compute.Life{{IssueAge: 0}}, Term: 3, Duration: 1, Amounts: []float64{100_000}}

	var valuer compute.Valuer
	result, err := valuer.Value(policy, &compute.Basis{Interest: compute.Flat(0.04)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("premium %.2f, reserve %.2f\n", result.Premium, result.Reserve)
	// Output: premium 31027.86, reserve 31928.61
}

// Under constant forces of 0.2 and 0.3 and no interest, the first life dies
// first with the probability 0.2 / 0.5.
func Example_twoLives() {
	constant := compute.Timing{Spread: compute.OwnForce}
	contingent := &compute.Product{
		Decrements: []compute.Decrement{
			{Cause: "first death", Life: 1, Table: &compute.Table{Axis: compute.ByAge, Law: &compute.Law{A: 0.2}}, Timing: constant},
			{Cause: "second death", Life: 2, Table: &compute.Table{Axis: compute.ByAge, Law: &compute.Law{A: 0.3}}, Timing: constant},
		},
		CashFlows: []compute.CashFlow{{Causes: []string{"first death"}, While: "2", Amount: compute.Amount{Factor: 1000}}},
	}
	policy := &compute.Policy{Product: contingent, Lives: []compute.Life{{IssueAge: 40}, {IssueAge: 45}}}

	result, err := new(compute.Valuer).Value(policy, &compute.Basis{Interest: compute.Flat(0)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.PVBenefits)
	// Output: 400.00
}

// termInsurance pays its first amount at the end of the year of death.
func termInsurance() *compute.Product {
	return &compute.Product{
		Decrements: []compute.Decrement{{Cause: "death", Table: compute.Flat(0.01)}},
		CashFlows:  []compute.CashFlow{{Causes: []string{"death"}, Amount: compute.Amount{Factor: 1, PolicyAmounts: []int{0}}}},
	}
}

func ExampleValuer_Schedule() {
	policy := &compute.Policy{Product: termInsurance(), Lives: []compute.Life{{IssueAge: 50}}, Term: 2, Amounts: []float64{10_000}}
	schedule, err := new(compute.Valuer).Schedule(policy, &compute.Basis{Interest: compute.Flat(0), RiskAversion: 0.0001})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range schedule.Rows {
		fmt.Printf("age %v: reserve %.2f, exponential %.2f\n", row.Age, row.Reserve, row.ExponentialReserve)
	}
	// Output:
	// age 50: reserve 199.00, exponential 336.22
	// age 51: reserve 100.00, exponential 170.37
	// age 52: reserve 0.00, exponential 0.00
}

func ExamplePortfolio_Value() {
	term, bases := termInsurance(), []*compute.Basis{{Interest: compute.Flat(0)}}
	batches := func(yield func([]compute.Row, error) bool) {
		yield([]compute.Row{
			{Count: 30, Bases: bases, Policy: compute.Policy{ID: "A", Product: term, Lives: []compute.Life{{IssueAge: 50}}, Term: 1, Amounts: []float64{10_000}}},
			{Count: 1, Bases: bases, Policy: compute.Policy{ID: "B", Product: term, Lives: []compute.Life{{IssueAge: 35}}, Term: 2, Amounts: []float64{50_000}}},
		}, nil)
	}
	totals, err := compute.Portfolio{}.Value(context.Background(), batches, func(rows []compute.Row) error {
		for _, row := range rows {
			fmt.Printf("%s: %.2f\n", row.Policy.ID, row.Results[0].Reserve)
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("total: %.2f\n", totals.Bases[0].Reserve)
	// Output:
	// A: 100.00
	// B: 995.00
	// total: 3995.00
}

package reader_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/report"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// Each cell is written in any of the forms that mean the same, and the columns in any order.
func TestAnyTidyOrUntidyFormGivesTheSamePolicies(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		columns := [][]string{
			{pick(random, "Policy", "POLICY "), "A", "B"},
			{"Product", pick(random, "Term", " TERM"), "term"},
			{pick(random, "Issue age", "ISSUE_AGE", "IssueAge"), pick(random, "40", "'40", "'040"), "55"},
			{"Term", "20", pick(random, "", "life", "Life")},
			append([]string{"Sum\u00a0assured"}, pick(random,
				[]string{"1250", "20000.5"}, []string{"$1,250", "20,000.50"}, []string{"'1.250", "20.000,5 €"}, []string{"1 250", "20'000.5"})...),
			append([]string{"Issue date"}, pick(random, []string{"2020-03-04", "2021-12-25"}, []string{"04/03/2020", "25/12/2021"},
				[]string{"3/4/2020", "12/25/2021"}, []string{"20200304", "25 Dec 2021"})...),
			{"Agent", "Total cover Ltd", "#N/A"},
		}
		random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
		text, indent := pick(random, "", "Policies in force\n\n"), pick(random, "", "||")
		for r := range 3 {
			text += indent
			for _, column := range columns {
				text += column[r] + "|"
			}
			text += pick(random, "\n", "\n\n")
		}
		o := load(t, sheets{"Policies": text, "Decrements": "Product|Cause|Table\nTerm|death|1"}, "Valuation date=2021-12-31")
		got := each(o, func(row compute.Row) string {
			return fmt.Sprint(id(row), row.Policy.Lives[0].IssueAge, row.Policy.Term, amount(row), " ", issued(row))
		})
		equal(t, text, got, "A40 20 1250 2020-03-04 B55 0 20000.5 2021-12-25")
	}
}

// Whatever is typed into the cells, a policy is either valued or has its problem reported.
func TestNoCellCausesAPanicOrASilentRejection(t *testing.T) {
	book := plainBook.with(sheets{
		"Basis": "Setting|Base|Other\nInterest|{Rate}|0.03\nMethod|Zillmer|\nZillmer allowance|1% * {Sum assured}|\nValuation date|2026-12-31|\n" +
			"Scale death|1|1.1\nFloor|zero|death\nDetail|P1|\nGroup by|Rate|\nFactors|Term|\nFactors interest|0.03|",
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Rate|Issue date|Count|State|Premium\n" +
			"P1|Term|40|20|1000|0.04|2020-01-01|1||5\nP2|Term|50|10|500|0.02|2021-01-01|2|1|",
		"Decrements": "Product|Cause|Table|Multiplier|Timing|Until|Rates|Life|From\nTerm|death|0.01|1|uniform||||\nTerm|lapse|{Rate}||end|5|||",
		"Cash flows": "Product|Kind|On|Amount|Paid|Start|End|Growth|While\nTerm|benefit|death|{Sum assured}|||||\nTerm|premium|survival|premium|monthly|0|10|0|1",
		"Columns":    "Column|Header|Code|Value\nTerm||99|life",
	})
	words := []string{"", "0", "-1", "2", "1e300", "0.5", "x", "#N/A", "=", "{Rate}", "{Term}", "{State}", "{Product}", "{No}", "a {Count}", "{", "*", "1,234",
		"2026-01-01", "01/02/2026", "all", "life", "death", "maturity", "age 65", "Total", "Notes", "Policy", "Term", "dependent", "reserve"}
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		changed := book.with(nil)
		for range 1 + random.IntN(3) {
			name := pick(random, "Basis", "Policies", "Decrements", "Cash flows", "Columns")
			rows := strings.Split(changed[name], "\n")
			r := random.IntN(len(rows))
			cells := strings.Split(rows[r], "|")
			cells[random.IntN(len(cells))] = pick(random, words...)
			rows[r] = strings.Join(cells, "|")
			changed[name] = strings.Join(rows, "\n")
		}
		o := load(t, changed)
		o.Factors()
		if strings.Contains(each(o, status), "rejected") && !o.Problems().Has(report.Error) {
			t.Fatalf("a policy is rejected without a reason in %q", changed)
		}
	}
}

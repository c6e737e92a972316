package tables

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"xlval/internal/base/tables/source"
)

// dressedGrid writes a select grid as people might, and returns the rates that it means.
func dressedGrid(random *rand.Rand) (cells [][]string, points []point) {
	one := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	period, first, ages, from := 2+random.IntN(4), random.IntN(60), 8+random.IntN(20), random.IntN(2)
	byIssue, prefix, format := random.IntN(2) == 0, one("", "Year ", "Duration "), one("%.5f", "'%.5f", "'%.2e")
	rate := func(age, policyYear int) float64 { return float64(100+5*age+min(policyYear, period+1)) / 1e5 }

	header := []string{map[bool]string{true: one("Issue age", "ENTRY_AGE", "[x]"), false: one("Age", "Attained age")}[byIssue]}
	for year := range period {
		header = append(header, fmt.Sprint(prefix, year+from))
	}
	for range random.IntN(3) {
		cells = append(cells, []string{one("Table 12", "", "Males, 2020")})
	}
	cells = append(cells, []string{"", one("", "Policy year", "Duration", "Select rates")}, append(header, one("Ultimate", "Ult.")))
	for age := first; age < first+ages; age++ {
		if random.IntN(6) == 0 {
			cells = append(cells, []string{""})
		}
		row := []string{fmt.Sprintf(one("%d", "'%d", "%d years"), age)}
		for year := 1; year <= period+1; year++ {
			attained, issueAge := age, age-year+1
			if byIssue {
				attained, issueAge = age+year-1, age
			}
			if row = append(row, fmt.Sprintf(format, rate(attained, year))); issueAge >= 0 {
				points = append(points, point{issueAge, year, rate(attained, year)})
			}
		}
		cells = append(cells, row)
	}
	return append(cells, []string{""}, []string{one("", "Source: made up", "1) graduated")}), points
}

func sheetText(cells [][]string, indent int) string {
	var lines []string
	for _, row := range cells {
		lines = append(lines, strings.Repeat("|", indent)+strings.Join(row, "|"))
	}
	return strings.Join(lines, "\n")
}

func TestDressingDoesNotChangeAGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		cells, points := dressedGrid(random)
		text := sheetText(cells, random.IntN(3))
		b := load(Input{}, "Tables", declared("S"), "S", text)
		checkPoints(t, b.must(t, "T", AsDecrement), points...)
		if b.quiet(t); t.Failed() {
			t.Fatal(text)
		}
	}
}

func TestSpoiltGridsAreRefusedOrSound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	scraps := []string{"", "", "0", "1", "2", "150", "2020", "2021", "5+", "≤ 3", "1-4", "Age", "Year", "Duration", "Ultimate", "#N/A", "=f", "-1", "1e308", "word"}
	rows := []string{"S", "S|survivors", "S||attained age", "S||duration", "S#1|force", "S!A3:A9, B3:C9", "S then S#2", "Constant(1)|||S|2019", "S|||S#2020|2019"}
	for range 1500 {
		cells, _ := dressedGrid(random)
		cells = cells[:min(len(cells), 3+random.IntN(12))]
		for range 1 + random.IntN(12) {
			row := cells[random.IntN(len(cells))]
			row[random.IntN(len(row))] = scraps[random.IntN(len(scraps))]
		}
		text := sheetText(cells, 0)
		checkSound(t, load(Input{}, "Tables", declared(rows[random.IntN(len(rows))]), "S", text, "Rates", text))
		listing := &Listing{file: "f.csv"}
		listing.guess(source.Sheet{Grid: gridOf("S", text)}.Scan())
		if listing.WriteText(io.Discard) != nil || listing.WriteCSV(io.Discard) != nil {
			t.Fatalf("this cannot be listed:\n%s", text)
		}
	}
}

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// The test takes the steps of docs/first-valuation.md, with the list and the tables that the page shows.
func TestTheFirstValuationHasNoProblem(t *testing.T) {
	t.Parallel()
	content, err := os.ReadFile("../../docs/first-valuation.md")
	check(t, err)
	page, dir := string(content), t.TempDir()
	write(t, filepath.Join(dir, "extract.csv"), []byte(regexp.MustCompile("(?s)```csv\n(.*?)```").FindStringSubmatch(page)[1]))
	rates := []byte("Age,Male,Female\n")
	for age := 20; age < 100; age++ {
		rates = fmt.Appendf(rates, "%d,%.5f,%.5f\n", age, 3e-4+1.3e-5*math.Pow(1.107, float64(age)), 2e-4+8e-6*math.Pow(1.108, float64(age)))
	}
	write(t, filepath.Join(dir, "deaths.csv"), append(rates, "100,1,1\n"...))

	runIn(t, dir, statusDone, "new", "mine.xlsx")
	book, err := excelize.OpenFile(filepath.Join(dir, "mine.xlsx"))
	check(t, err)
	defer book.Close()
	deleteRows := func(sheet string, goes func(first string) bool) {
		rows, err := book.GetRows(sheet)
		check(t, err)
		for i, row := range slices.Backward(rows[1:]) {
			if len(row) > 0 && goes(row[0]) {
				check(t, book.RemoveRow(sheet, i+2))
			}
		}
	}
	paste := func(sheet, header string) {
		_, table, _ := strings.Cut(page, "\n\n| "+header+" |")
		table, _, _ = strings.Cut("| "+header+" |"+table, "\n\n")
		for i, line := range slices.Delete(strings.Split(table, "\n"), 1, 2) {
			cells := regexp.MustCompile(` *\| *`).Split(line, -1)[1:]
			check(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &cells))
		}
	}
	for _, sheet := range []string{"Decrements", "Cash flows"} {
		deleteRows(sheet, func(product string) bool { return product != "Term" })
	}
	deleteRows("Basis", func(setting string) bool { return setting == "Scale accident" || setting == "Detail" })
	deleteRows("Tables", func(string) bool { return true })
	paste("Tables", "Table")
	_, err = book.NewSheet("Columns")
	check(t, err, book.DeleteSheet("Policies"))
	paste("Columns", "Column")
	check(t, book.Save())

	runIn(t, dir, statusDone, "mine.xlsx", "extract.csv", "--strict")
	runIn(t, dir, statusDone, "explain", "mine.valued.xlsx", "--policy", "000101", "--quiet")
}

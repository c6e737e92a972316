package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/sheet"
)

const namesFile = "../../golden/names.txt"

func TestNoPromisedNameIsGone(t *testing.T) {
	t.Parallel()
	listing, err := os.ReadFile(namesFile)
	check(t, err)
	dir := copyOfRelease1(t)
	written := writtenSheets(t, dir)
	// hasText looks through the first rows of a result sheet, in each run that writes it.
	hasText := func(rows int) func(string, string) bool {
		return func(place, name string) bool {
			return slices.ContainsFunc(written[place], func(cells [][]string) bool {
				return slices.Contains(slices.Concat(cells[:min(rows, len(cells))]...), name)
			})
		}
	}
	exists := map[string]func(place, name string) bool{
		"command": hasFlag,
		"input":   func(place, name string) bool { return readsColumn(t, dir, place, name) },
		"table":   hasText(1),
		"page":    hasText(1000),
	}
	for line := range strings.Lines(string(listing)) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		head, names, _ := strings.Cut(line, ": ")
		kind, place, _ := strings.Cut(head, " ")
		if exists[kind] == nil {
			t.Fatalf("%s: cannot read %q", namesFile, line)
		}
		for name := range strings.SplitSeq(names, " | ") {
			if !exists[kind](place, name) {
				t.Errorf("%s has no %q. A released name must keep working: restore it. The top of %s says how to add a new one", head, name, namesFile)
			}
		}
	}
}

func hasFlag(path, flag string) bool {
	root := new(app).rootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	command, rest, err := root.Find(strings.Fields(path)[1:])
	if err != nil || len(rest) > 0 {
		return false
	}
	command.InitDefaultHelpFlag()
	if long, isLong := strings.CutPrefix(flag, "--"); isLong {
		return command.Flags().Lookup(long) != nil
	}
	return command.Flags().ShorthandLookup(flag[1:]) != nil
}

// writtenSheets values release 1's workbooks again, and one with treaties, and returns each run's cells by sheet.
func writtenSheets(t *testing.T, dir string) map[string][][][]string {
	t.Helper()
	written := map[string][][][]string{}
	runs := maps.Clone(release1Runs)
	treaties, err := filepath.Abs("../../golden/treaty-movement.valued.xlsx")
	check(t, err)
	runs[treaties] = []string{"--previous", filepath.Join(filepath.Dir(treaties), "sample-retentions.valued.xlsx")}
	for book, args := range runs {
		results := t.TempDir()
		if book == "opening.valued.xlsx" {
			args = slices.Concat(args, []string{"--set=Heavy:Capital risk=Mortality", "--set=Heavy:Add death=0.001", "--set=Heavy:Mass death=0.001"})
		}
		runIn(t, dir, statusDone, slices.Concat([]string{book, "--csv", results, "--set=Projection by group=yes", "--set=Age basis=exact"}, args)...)
		for _, path := range matching(t, filepath.Join(results, "*.csv")) {
			content, err := os.ReadFile(path)
			check(t, err)
			cells, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff")))).ReadAll()
			check(t, err)
			name := strings.TrimSuffix(filepath.Base(path), ".csv")
			written[name] = append(written[name], cells)
		}
	}
	return written
}

// twoLives has a header and one row for each input sheet.
var twoLives = map[string][][]string{
	"Basis":        {{"Setting", "Base", "Up"}, {"Interest", "3%", "4%"}, {"Valuation date", "2025-12-31"}, {"Capital risk", "", "Interest"}},
	"Correlations": {{"Risk", "Interest"}, {"Interest", "1"}},
	"Policies":     {{"Policy", "Product", "Issue age", "Issue age 2", "Term", "Issue date"}, {"A", "Joint", "40", "40", "1", "2025-12-31"}},
	"Decrements":   {{"Product", "Cause", "Table", "Life"}, {"Joint", "death", "Deaths", "1"}, {"Joint", "second death", "Law", "2"}},
	"Cash flows":   {{"Product", "Kind", "On", "Amount"}, {"Joint", "benefit", "survival", "One"}},
	"Formulas":     {{"Name", "Formula", "Every"}, {"One", "1", "year"}, {"Two", "2"}},
	"Rates":        {{"Age", "Deaths"}, {"40", "0.01"}},
	"Tables":       {{"Table", "Source"}, {"Law", "Constant(0.01)"}},
	"Columns":      {{"Column", "Code", "Value"}, {"Term", "99", "life"}},
	"Movements":    {{"Policy", "Cause"}, {"T2", "death"}},
}

// withClaims makes its product one that counts the time in a state.
var withClaims = map[string][][]string{
	"Decrements": {{"Product", "Cause", "Table", "Timing", "From"}, {"Joint", "death", "Deaths / state year", "month end", "alive"}},
}

// inPlaceOf has the headers that count only where they stand for another.
var inPlaceOf = map[string]string{
	"Term months": "Term", "Maturity date": "Term", "Policy year": "Age", "Policy month": "Age", "State year": "Age", "State month": "Age",
}

// readsColumn puts a formula with no value under a header. That is a problem in just that cell if xlval reads it.
func readsColumn(t *testing.T, dir, input, header string) bool {
	t.Helper()
	file := excelize.NewFile()
	defer file.Close()
	book := maps.Clone(twoLives)
	if header == "Months in state" || header == "State since" {
		maps.Copy(book, withClaims)
	}
	for name, rows := range book {
		_, err := file.NewSheet(name)
		check(t, err)
		for i, row := range rows {
			check(t, file.SetSheetRow(name, sheet.Ref(i, 0), &row))
		}
	}
	col := slices.Index(twoLives[input][0], cmp.Or(inPlaceOf[header], header))
	if col < 0 {
		col = len(twoLives[input][0])
	}
	path, cell := filepath.Join(dir, "names.xlsx"), sheet.Ref(1, col)
	check(t, file.SetCellStr(input, sheet.Ref(0, col), header), file.SetCellValue(input, cell, nil), file.SetCellFormula(input, cell, "1"), file.SaveAs(path))
	args := []string{"check", path}
	if input == "Movements" {
		args = append(args, "--previous", filepath.Join(dir, "opening.valued.xlsx"))
	}
	var out strings.Builder
	(&app{out: &out, errs: &out}).run(t.Context(), args)
	found := strings.Contains(out.String(), input+"!"+cell)
	if !found {
		t.Log(&out)
	}
	return found
}

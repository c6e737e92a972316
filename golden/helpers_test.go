package golden_test

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval"
	"xlval/golden"
	"xlval/reader"
)

func must[T any](result T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		check(t, err)
		return result
	}
}

func check(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// write puts a file in a folder of its own.
func write(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, content, 0o666))
	return path
}

func value(t testing.TB, paths ...string) string {
	t.Helper()
	return valueWith(t, reader.Options{}, paths...)
}

// valueWith writes the valued workbook where it has none of its inputs beside it.
func valueWith(t testing.TB, options reader.Options, paths ...string) string {
	t.Helper()
	valued := filepath.Join(t.TempDir(), "book.valued.xlsx")
	outcome, err := xlval.Value(t.Context(), xlval.Request{Paths: paths, Set: options.Set, Previous: options.Previous, Password: options.Password, AsRun: options.AsRun}, xlval.Output{Path: valued, Version: "1.0"})
	if err != nil {
		t.Log(outcome.Problems)
	}
	check(t, err)
	return valued
}

func verify(t testing.TB, path string) *golden.Verification {
	t.Helper()
	return must(golden.Verify(t.Context(), path, golden.Options{Version: "1.1"}))(t)
}

func wantVerified(t *testing.T, path string) *golden.Verification {
	t.Helper()
	v := verify(t, path)
	if !v.OK() || v.Cells == 0 || v.Wording.Count > 0 {
		t.Error(text(t, v))
	}
	return v
}

func diff(t testing.TB, a, b string, options golden.Options) *golden.Comparison {
	t.Helper()
	return must(golden.Diff(t.Context(), a, b, options))(t)
}

type report interface {
	WriteText(w io.Writer, most int) error
}

func text(t *testing.T, r report) string {
	t.Helper()
	var out strings.Builder
	check(t, r.WriteText(&out, 0))
	return out.String()
}

func wantLines(t *testing.T, r report, lines ...string) {
	t.Helper()
	got := text(t, r)
	for _, line := range lines {
		if !strings.Contains(got, line) {
			t.Errorf("the report lacks %q:\n%s", line, got)
		}
	}
}

// edit returns a changed copy of a workbook.
func edit(t testing.TB, path string, change func(*excelize.File) error) string {
	t.Helper()
	file := must(excelize.OpenFile(path))(t)
	defer file.Close()
	edited := filepath.Join(t.TempDir(), filepath.Base(path))
	check(t, change(file), file.SaveAs(edited))
	return edited
}

// cells are new values by "Sheet!A1".
type cells map[string]any

func (c cells) set(file *excelize.File) error {
	for place, value := range c {
		name, cell, _ := strings.Cut(place, "!")
		if err := file.SetCellValue(name, cell, value); err != nil {
			return err
		}
	}
	return nil
}

// sheets are the rows of a workbook, by sheet.
type sheets map[string][][]any

var sheetOrder = []string{"Basis", "Policies", "Decrements", "Cash flows", "Rates", "Tables", "Movements", "Results", "Capital", "Correlations"}

// small is a book whose reserves are easily found by hand: with no interest and a
// single year, each is the sum assured times the rate at its age.
func small() sheets {
	return sheets{
		"Basis": {{"Setting", "Base"}, {"Interest", 0}, {"Detail", "B"}, {"By cause", "yes"}},
		"Policies": {{"Policy", "Product", "Issue age", "Term", "Sum assured", "Notes"},
			{"A", "Term", 40, 1, 1000, "first"}, {"B", "Term", 41, 1, 2000}, {"C", "Term", 42, 1, 4000}},
		"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "Deaths"}},
		"Cash flows": {{"Product", "Item", "Kind", "On", "Amount"}, {"Term", "Claim", "benefit", "death", "{Sum assured}"}},
		"Rates":      {{"Age", "Deaths"}, {40, 0.01}, {41, 0.02}, {42, 0.03}},
	}
}

// long is a book of many policies, whose amounts and results need all their digits.
func long(policies int) sheets {
	book := small()
	book["Basis"], book["Policies"] = [][]any{{"Setting", "Base"}, {"Interest", 0.03}}, book["Policies"][:1]
	for i := 1; i <= policies; i++ {
		book["Policies"] = append(book["Policies"], []any{"P" + strconv.Itoa(i), "Term", 40 + i%3, 1, 1000 * math.Sqrt(float64(i))})
	}
	return book
}

func (s sheets) save(t testing.TB) string {
	t.Helper()
	file := excelize.NewFile()
	defer file.Close()
	for _, name := range sheetOrder {
		if s[name] == nil {
			continue
		}
		must(file.NewSheet(name))(t)
		for i, row := range s[name] {
			check(t, file.SetSheetRow(name, must(excelize.CoordinatesToCellName(1, i+1))(t), &row))
		}
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	check(t, file.DeleteSheet("Sheet1"), file.SaveAs(path))
	return path
}

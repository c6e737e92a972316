package xlval

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/sheet"
)

func TestCarriedCellsKeepTheirTypes(t *testing.T) {
	day := time.Date(2021, 3, 25, 0, 0, 0, 0, time.UTC)
	for _, from1904 := range []bool{false, true} {
		dir := t.TempDir()
		book, list := filepath.Join(dir, "book.xlsx"), filepath.Join(dir, "more.csv")
		file := excelize.NewFile()
		err := file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})
		for name, rows := range map[string][][]string{
			"Basis":      {{"Setting", "Base"}, {"Interest", "3%"}, {"Carry", "Code, Share, Seen"}},
			"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "0.01"}},
			"Cash flows": {{"Product", "Kind", "On", "Amount"}, {"Term", "benefit", "death", "1000"}},
			"Policies":   {{"Policy", "Product", "Issue age", "Term", "Code", "Share", "Seen"}, {"A", "Term", "40", "5", "12"}},
		} {
			_, made := file.NewSheet(name)
			for i, row := range rows {
				err = errors.Join(err, made, file.SetSheetRow(name, sheet.Ref(i, 0), &row))
			}
		}
		if err = errors.Join(err, file.SetCellValue("Policies", "F2", 1250.5), file.SetCellValue("Policies", "G2", day), file.SaveAs(book),
			os.WriteFile(list, []byte("Policy;Product;Issue age;Term;Code;Share;Seen\nB;Term;40;5;012;1.250,5;25.03.2021\n"), 0o600)); err != nil {
			t.Fatal(err)
		}
		outcome, err := Value(t.Context(), Request{Paths: []string{book, list}}, Output{})
		if err != nil {
			t.Fatal(err, outcome.Problems)
		}
		results := readSheet(t, outcome.Written[0], "Results")
		first := slices.IndexFunc(results.Rows[0], func(cell sheet.Cell) bool { return cell.Text == "Code" })
		for i, wantCode := range []string{"12", "012"} {
			code, share, seen := results.At(i+1, first), results.At(i+1, first+1), results.At(i+1, first+2)
			if code.Text != wantCode || share.Number != 1250.5 || seen.Style != sheet.Date || seen.String() != "2021-03-25" {
				t.Errorf("dates from 1904: %t; row %d has %#v, %#v and %#v", from1904, i+2, code, share, seen)
			}
		}
	}
}

func readSheet(t *testing.T, path, name string) *sheet.Grid {
	t.Helper()
	file, err := sheet.Open(path, sheet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	cells, err := file.ReadAll(name)
	if err != nil {
		t.Fatal(err)
	}
	return cells
}

package writer

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	input "xlval/internal/base/sheet"
	"xlval/writer/internal/grid"
)

// withTable makes a table called Table1 of the header that starts with a text and of the
// row under it, and puts a formula on the user's own sheet.
func withTable(t *testing.T, content []byte, sheet, firstHeader, formula string) []byte {
	return edited(t, content, func(file *excelize.File) {
		rows := must(file.GetRows(sheet))
		at := slices.IndexFunc(rows, func(row []string) bool { return len(row) > 2 && row[0] == firstHeader })
		must(0, file.AddTable(sheet, &excelize.Table{Name: "Table1", Range: grid.Area{Top: at + 1, Left: 1, Bottom: at + 2, Right: len(rows[at])}.String()}))
		must(0, file.SetCellFormula("Mine", "H1", formula))
	})
}

// tableOn returns the rows of a sheet's one table, whose columns must be named as its header is.
func tableOn(t *testing.T, content []byte, sheet string) (rows [][]string) {
	t.Helper()
	file := openBook(t, content)
	tables := must(file.GetTables(sheet))
	if len(tables) != 1 || tables[0].Name != "Table1" {
		t.Fatalf("%s has the tables %+v", sheet, tables)
	}
	area, _ := input.ParseRange(tables[0].Range)
	for r := area.Top; r <= area.Bottom; r++ {
		var row, columns []string
		for c := area.Left; c <= area.Right; c++ {
			row = append(row, must(file.GetCellValue(sheet, input.Ref(r, c))))
		}
		for _, column := range parse(t, unzip(t, content)["xl/tables/table1.xml"]).all("tableColumn") {
			columns = append(columns, column.attr("name"))
		}
		if rows = append(rows, row); r == area.Top && !slices.Equal(row, columns) {
			t.Errorf("the table's columns are %q, under the header %q", columns, row)
		}
	}
	return rows
}

func wantCheck(t *testing.T, content []byte, severity, sheet, words string) {
	t.Helper()
	rows := must(openBook(t, content).GetRows("Checks"))
	if !slices.ContainsFunc(rows, func(row []string) bool {
		return row[0] == severity && row[1] == sheet && strings.Contains(row[4], words)
	}) {
		t.Errorf("Checks has no %s on %s with %q:\n%s", severity, sheet, words, dump(rows))
	}
}

func TestTableOutlivesItsSheet(t *testing.T) {
	full := fullValuation().workbook(t, usersWorkbook(t))
	for sheet, header := range map[string]string{"Schedule": "Policy", "Projection": "Month"} {
		content := withTable(t, full, sheet, header, "SUM(table1[Reserve])")
		for range 2 {
			content = plainValuation().workbook(t, content)
			if rows := tableOn(t, content, sheet); len(rows) != 2 || joined(rows[1]) != "" || !slices.Contains(rows[0], "Reserve") {
				t.Errorf("the table on %s holds\n%s", sheet, dump(rows))
			}
			wantCheck(t, content, "warning", sheet, "did not ask for")
		}
		if rows := tableOn(t, fullValuation().workbook(t, content), sheet); len(rows) < 4 {
			t.Errorf("with %s asked for again, the table holds\n%s", sheet, dump(rows))
		}
	}
	content := plainValuation().workbook(t, withTable(t, full, "Schedule", "Policy", "SUM(Table12[Reserve])"))
	wantSheets(t, content, "Policies", "Mine", "Summary", "Results", "Checks", "As read", "Run")
	wantCheck(t, content, "note", "Schedule", "your table Table1")
}

func TestTableOnAPageFollowsItsHeader(t *testing.T) {
	full, v := fullValuation().workbook(t, usersWorkbook(t)), fullValuation()
	v.Totals.Projection.PerYear, v.Totals.Projection.Periods = 1, v.Totals.Projection.Periods[:5]
	content := v.workbook(t, withTable(t, full, "Projection", "Month", "SUM(Table1[Month])"))
	rows := tableOn(t, content, "Projection")
	if last := len(rows[0]) - 1; len(rows) != 7 || rows[0][0] != "Year" || rows[6][0] != "5" || rows[0][last] != "Month" || rows[6][last] != "" {
		t.Errorf("the table holds\n%s", dump(rows))
	}
	wantCheck(t, content, "warning", "Projection", "Table1[Month]")

	content = plainValuation().workbook(t, withTable(t, full, "Summary", "Product", "ROWS(Table1)"))
	if rows := tableOn(t, content, "Summary"); len(rows) != 2 || rows[1][0] != "Term" {
		t.Errorf("the table holds\n%s", dump(rows))
	}
	wantCheck(t, content, "warning", "Summary", "Table1")
}

func TestTableWithNoOnePlaceIsKeptEmpty(t *testing.T) {
	v := fullValuation()
	content := withTable(t, v.workbook(t, usersWorkbook(t)), "Factors", "Instalments", "SUM(Table1[phi])")
	for range 2 {
		content = v.workbook(t, content)
		if got := dump(tableOn(t, content, "Kept tables")); got != "Instalments|phi|alpha|beta|psi\n\n" {
			t.Errorf("the table holds\n%s", got)
		}
	}
	wantCheck(t, content, "warning", "Kept tables", "empty cells")
}

func TestTableKeepsTheColumnsThatAreReferredTo(t *testing.T) {
	content := withTable(t, fullValuation().workbook(t, usersWorkbook(t)), "Results", "Policy", "SUM(Table1[[#Data],[Exponential reserve]])")
	content = plainValuation().workbook(t, content)
	if rows := tableOn(t, content, "Results"); joined(rows[0]) != resultsHeader+"|Reason|Exponential reserve" || len(rows) != 3 {
		t.Errorf("the table holds\n%s", dump(rows))
	}
	wantCheck(t, content, "warning", "Results", "Table1[Exponential reserve]")
}

func TestTableOnARenamedSheetIsAMention(t *testing.T) {
	content := edited(t, withTable(t, plainValuation().workbook(t, usersWorkbook(t)), "Results", "Policy", "SUM(Table1[Reserve])"), func(file *excelize.File) {
		must(0, file.SetSheetName("Results", "January"))
	})
	wantCheck(t, plainValuation().workbook(t, content), "warning", "January", "do not show this run's")
}

func TestSlicerCachesGoWithTheirSlicers(t *testing.T) {
	content := edited(t, withTable(t, fullValuation().workbook(t, usersWorkbook(t)), "Results", "Policy", "1"), func(file *excelize.File) {
		must(0, file.AddSlicer("Results", &excelize.SlicerOptions{Name: "Product", Cell: "X1", TableSheet: "Results", TableName: "Table1"}))
	})
	for name, part := range unzip(t, plainValuation().workbook(t, content)) {
		if !strings.HasPrefix(name, "xl/worksheets/sheet") && bytes.Contains(bytes.ToLower(fmt.Append(part, name)), []byte("slicer")) {
			t.Errorf("%s still has a trace of the slicer", name)
		}
	}
	content = plainValuation().workbook(t, edited(t, content, func(file *excelize.File) {
		must(0, file.AddSlicer("Mine", &excelize.SlicerOptions{Name: "Booked reserve", Cell: "X1", TableSheet: "Results", TableName: "Table1"}))
	}))
	workbook := unzip(t, content)["xl/workbook.xml"]
	if len(parse(t, workbook).all("slicerCache")) != 1 || bytes.Contains(workbook, []byte("Slicer_Product")) || !slices.Contains(tableOn(t, content, "Results")[0], "Booked reserve") {
		t.Errorf("the slicer on the user's own sheet is not the one that is left, with its column:\n%s", workbook)
	}
}

func TestAskingToCalculateIsNotXlsxWritersMark(t *testing.T) {
	content := edited(t, usersWorkbook(t), func(file *excelize.File) {
		must(0, file.SetCalcProps(&excelize.CalcPropsOptions{CalcID: new(uint(124519))})) // Excel 2007's
	})
	content = plainValuation().workbook(t, plainValuation().workbook(t, content))
	if got := must(openBook(t, content).GetCalcProps()); !*got.FullCalcOnLoad || *got.CalcID == 124519 {
		t.Errorf("the calcId is %d, and the request to calculate %v", *got.CalcID, *got.FullCalcOnLoad)
	}
}

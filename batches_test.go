package xlval_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"

	"xlval"
	"xlval/compute"
)

// The list is long enough for its batches to be filled again, and for Results to
// be compressed in chunks of figures with chunks of words among them.
func TestALongListReachesTheCallerAndTheWorkbookWhole(t *testing.T) {
	const policies = 20_000
	isWrong := func(n int) bool { return n > 5000 && n <= 7000 }
	list := []byte("Policy,Product,Issue age,Term,Sum assured\n")
	for n := 1; n <= policies; n++ {
		list = fmt.Appendf(list, "%d,%s,40,1,%d\n", n, map[bool]string{false: "Pure", true: "Other"}[isWrong(n)], n)
	}
	var kept [][]compute.Row
	var workbook bytes.Buffer
	_, err := xlval.Value(t.Context(), xlval.Request{
		Paths: []string{"Basis.csv", "Decrements.csv", "Cash flows.csv", "Policies.csv"},
		FS: fstest.MapFS{
			"Basis.csv":      {Data: []byte("Setting,Base\nInterest,3%\n")},
			"Decrements.csv": {Data: []byte("Product,Cause,Table\nPure,death,0.01\n")},
			"Cash flows.csv": {Data: []byte("Product,Kind,On,Amount\nPure,benefit,maturity,{Sum assured}\n")},
			"Policies.csv":   {Data: list},
		},
		Rows: func(rows []compute.Row) error { kept = append(kept, rows); return nil },
	}, xlval.Output{Writer: &workbook})
	must(t, err)
	file, err := excelize.OpenReader(&workbook)
	must(t, err)
	defer file.Close()
	results, err := file.GetRows("Results", excelize.Options{RawCellValue: true})
	must(t, err)
	rows := slices.Concat(kept...)
	if len(rows) != policies || len(results) != policies+1 {
		t.Fatalf("got %d rows, and %d in Results", len(rows), len(results))
	}
	column := slices.Index(results[0], "Reserve")
	for n := 1; n <= policies; n++ {
		if id := strconv.Itoa(n); rows[n-1].Policy.ID != id || results[n][0] != id {
			t.Fatalf("row %d is %s, and %s in Results", n, rows[n-1].Policy.ID, results[n][0])
		}
		want := float64(n) * 0.99 / 1.03
		if got, _ := strconv.ParseFloat(results[n][column], 64); !isWrong(n) && math.Abs(got-want) > 1e-12*want {
			t.Fatalf("policy %d has the reserve %v, want %v", n, got, want)
		}
	}
}

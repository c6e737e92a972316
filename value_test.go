package xlval

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"xlval/compute"
	"xlval/internal/base/sheet"
	"xlval/samples"
)

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := samples.Bytes(name)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name+".xlsx")
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestValuedName(t *testing.T) {
	for _, test := range []struct {
		path   string
		format sheet.Format
		want   string
	}{
		{"office.xlsx", sheet.XLSX, "office.valued.xlsx"},
		{"office.xlsm", sheet.XLSM, "office.valued.xlsm"},
		{"office.xls", sheet.XLS, "office.valued.xlsx"},
		{"Basis.csv", sheet.CSV, "Basis.valued.xlsx"},
		{"office.valued.xlsx", sheet.XLSX, "office.valued.xlsx"},
		{"OFFICE.VALUED.XLSX", sheet.XLSX, "OFFICE.VALUED.XLSX"},
		{"revalued.xlsx", sheet.XLSX, "revalued.valued.xlsx"},
		{"v1.2/31.12.2025.xlsx", sheet.XLSX, "v1.2/31.12.2025.valued.xlsx"},
		{"v1.2/office", sheet.XLSX, "v1.2/office.valued.xlsx"},
	} {
		if got := valuedName(test.path, test.format); got != test.want {
			t.Errorf("%s: got %s, want %s", test.path, got, test.want)
		}
	}
}

func TestALinkToTheInputIsNotOverwritten(t *testing.T) {
	book := sample(t, "berger")
	link := filepath.Join(t.TempDir(), "link.xlsx")
	if err := os.Symlink(book, link); err != nil {
		t.Skip(err)
	}
	if _, err := Value(t.Context(), Request{Paths: []string{book}}, Output{Path: link}); err == nil {
		t.Error("the input was replaced through a link")
	}
}

func TestACancelledRunLeavesNothing(t *testing.T) {
	book := sample(t, "november")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	request := Request{Paths: []string{book}, Workers: 3, Progress: func(float64) { cancel() }}
	dir := filepath.Dir(book)
	_, err := Value(ctx, request, Output{Path: filepath.Join(dir, "out.xlsx"), CSVDir: filepath.Join(dir, "csv")})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestAnErrorFromRowsStopsTheRun(t *testing.T) {
	full := errors.New("the disk is full")
	outcome, err := Check(t.Context(), Request{Paths: []string{sample(t, "berger")}, Rows: func([]compute.Row) error { return full }})
	if !errors.Is(err, full) || outcome.Totals != nil {
		t.Errorf("got %v, with totals %v", err, outcome.Totals)
	}
}

package sheet

import (
	"os"
	"path/filepath"
	"testing"

	"xlval/internal/base/parse"
)

// corpus returns the paths that match in the folder of published files, which
// are not part of the project.
func corpus(t *testing.T, pattern string) []string {
	t.Helper()
	folder := os.Getenv("XLVAL_CORPUS")
	if folder == "" {
		t.Skip("XLVAL_CORPUS is not set")
	}
	paths, err := filepath.Glob(filepath.Join(folder, pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %s in %s: %v", pattern, folder, err)
	}
	return paths
}

func mustOpen(t testing.TB, path string) *File {
	t.Helper()
	f, err := Open(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func mustRead(t testing.TB, f *File, sheet string) *Grid {
	t.Helper()
	grid, err := f.ReadAll(sheet)
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

func cellAt(grid *Grid, ref string) Cell {
	at, _ := ParseRange(ref)
	return grid.At(at.Top, at.Left)
}

func TestPublishedValues(t *testing.T) {
	for _, test := range []struct {
		file, sheet, cell string
		want              float64
	}{
		{"usa_annuities.xls", "2012 IAR", "D70", 0.008106},
		{"rp2014_with_mp_scale.xlsx", "RP2014", "C52", 0.011013},
		{"rp2014_with_mp_scale.xlsx", "Improvement Male", "BR48", 0.0045},
		{"dav1994r_decimal_comma.csv", "dav1994r_decimal_comma", "B69", 0.010928},
		{"dav1994r_decimal_comma.csv", "dav1994r_decimal_comma", "G114", 0.225167},
		{"soa_export_t1152.csv", "soa_export_t1152", "D65", 0.00045},
		{"lifelib_input.xlsx", "Mortality", "F47", 0.00128},
	} {
		f := mustOpen(t, corpus(t, "data/"+test.file)[0])
		got, err := cellAt(mustRead(t, f, test.sheet), test.cell).Float(parse.EitherMark)
		if err != nil || got != test.want {
			t.Errorf("%s %s!%s: got %v, %v, want %v", test.file, test.sheet, test.cell, got, err, test.want)
		}
	}
	f := mustOpen(t, corpus(t, "data/protolinc_portfolio.xlsx")[0])
	if got := cellAt(mustRead(t, f, f.Sheets()[0].Name), "C2").String(); got != "1976-04-23" {
		t.Errorf("date of birth: got %s, want 1976-04-23", got)
	}
}

package explain

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/sheet"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var cachedValue = regexp.MustCompile(`</f><v>[^<]*</v>`)

// dropCachedValues copies a workbook into a folder, with formulas but not their values.
func dropCachedValues(t *testing.T, path, dir string) string {
	t.Helper()
	source := must(zip.OpenReader(path))
	defer source.Close()
	var content bytes.Buffer
	target, dropped := zip.NewWriter(&content), 0
	for _, part := range source.File {
		text := must(io.ReadAll(must(part.Open())))
		bare := cachedValue.ReplaceAll(text, []byte("</f>"))
		dropped += len(text) - len(bare)
		must(must(target.CreateHeader(&zip.FileHeader{Name: part.Name})).Write(bare))
	}
	copied := filepath.Join(dir, filepath.Base(path))
	if err := target.Close(); err != nil || dropped == 0 || os.WriteFile(copied, content.Bytes(), 0o600) != nil {
		t.Fatalf("%s: dropped %d bytes of values: %v", path, dropped, err)
	}
	return copied
}

// cells are a workbook's stored values as text, by sheet and cell.
type cells map[string]map[string]string

func stored(path string) cells {
	file := must(sheet.Open(path, sheet.Options{}))
	defer file.Close()
	all := cells{}
	for _, tab := range file.Sheets() {
		all[tab.Name] = map[string]string{}
		for row, err := range file.Rows(tab.Name) {
			for column, cell := range must(row, err).Cells {
				if text := cell.String(); text != "" {
					all[tab.Name][sheet.Ref(row.Index, column)] = text
				}
			}
		}
	}
	return all
}

// beside returns the cell in a column of the first row of a sheet that has a label in column A.
func (c cells) beside(t *testing.T, name, label, column string) string {
	t.Helper()
	for row := 1; row < 200; row++ {
		if c[name]["A"+strconv.Itoa(row)] == label && c[name][column+strconv.Itoa(row)] != "" {
			return column + strconv.Itoa(row)
		}
	}
	t.Fatalf("the sheet %s has no row %q", name, label)
	return ""
}

// same compares two cells' values, numbers to within an absolute and a relative error.
func same(a, b string, absolute, relative float64) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && math.Abs(x-y) <= absolute+relative*math.Abs(x)
}

// byExcelize recomputes some cells of a sheet.
func byExcelize(t *testing.T, path, name string, refs ...string) []string {
	t.Helper()
	file := must(excelize.OpenFile(path))
	defer file.Close()
	var values []string
	for _, ref := range refs {
		value, err := file.CalcCellValue(name, ref, excelize.Options{RawCellValue: true})
		if err != nil {
			t.Fatalf("%s, %s!%s: %v", path, name, ref, err)
		}
		values = append(values, value)
	}
	return values
}

func needLibreOffice(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("soffice"); err != nil || testing.Short() {
		t.Skip("LibreOffice is not installed, or the tests are short")
	}
}

// byLibreOffice recomputes workbooks, all in one call, and returns the folder that holds them.
func byLibreOffice(t *testing.T, paths []string) string {
	t.Helper()
	dir, profile := t.TempDir(), "file:///"+filepath.ToSlash(t.TempDir())
	args := slices.Concat([]string{"-env:UserInstallation=" + profile, "--headless", "--convert-to", "xlsx", "--outdir", dir}, paths)
	if output, err := exec.CommandContext(t.Context(), "soffice", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return dir
}

package writer

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/report"
)

func wantError(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func wantFiles(t testing.TB, dir string, want ...string) {
	t.Helper()
	var got []string
	for _, entry := range must(os.ReadDir(dir)) {
		got = append(got, entry.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

// ownTempDir gives the test an empty folder for temporary files.
func ownTempDir(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	return dir
}

func TestStoppingLeavesNothing(t *testing.T) {
	for name, stop := range map[string]func(*testing.T, *Writer, valuation){
		"abort": func(_ *testing.T, w *Writer, _ valuation) { w.Abort() },
		"interrupt": func(t *testing.T, w *Writer, v valuation) {
			ctx, cancel := context.WithCancel(t.Context())
			cancel()
			if _, err := w.Finish(ctx, v.Outcome); !errors.Is(err, context.Canceled) {
				t.Errorf("got the error %v", err)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir, temp, v := t.TempDir(), ownTempDir(t), fullValuation()
			path := filepath.Join(dir, "out.xlsx")
			must(0, os.WriteFile(path, []byte("last month"), 0o600))
			w := v.start(t, Source{}, Options{Path: path, CSVDir: filepath.Join(dir, "new", "csv")})
			for range 5 {
				must(0, w.Rows(randomBatch()))
			}
			stop(t, w, v)
			wantFiles(t, dir, "out.xlsx")
			wantFiles(t, temp)
			if got := string(must(os.ReadFile(path))); got != "last month" {
				t.Errorf("the old file holds %q", got)
			}
			wantError(t, w.Rows(v.rows), "")
		})
	}
}

func TestOpenTargetFailsBeforeTheWork(t *testing.T) {
	for _, name := range []string{"out.xlsx", "Results.csv"} {
		dir := t.TempDir()
		must(0, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		must(0, os.WriteFile(filepath.Join(dir, "~$"+name), nil, 0o600))
		_, err := New(Source{}, plainValuation().Inputs, Options{Path: filepath.Join(dir, "out.xlsx"), CSVDir: dir})
		wantError(t, err, name+" is open in Excel")
		wantFiles(t, dir, name, "~$"+name)
	}
}

func TestOtherInputsAreNeverOverwritten(t *testing.T) {
	dir, v := t.TempDir(), plainValuation()
	for _, name := range []string{"Checks.csv", "last.xlsx"} {
		must(0, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		v.Inputs.Files = append(v.Inputs.Files, report.File{Path: filepath.Join(dir, name), Role: "role of " + name})
	}
	for name, options := range map[string]Options{"Checks.csv": {CSVDir: dir}, "last.xlsx": {Path: filepath.Join(dir, "last.xlsx")}} {
		_, err := New(sourceOf(usersWorkbook(t)), v.Inputs, options)
		wantError(t, err, "is an input of this run (role of "+name)
	}
	wantFiles(t, dir, "Checks.csv", "last.xlsx")
}

func TestInPlaceReleasesTheSourceFirst(t *testing.T) {
	dir, v, before := t.TempDir(), plainValuation(), usersWorkbook(t)
	path := filepath.Join(dir, "office.xlsx")
	must(0, os.WriteFile(path, before, 0o600))
	v.Inputs.Files[0].Path = path
	file, released := must(os.Open(path)), false
	v.finish(t, v.start(t, Source{Package: file, Size: int64(len(before)), Release: func() error {
		released = bytes.Equal(must(os.ReadFile(path)), before)
		return file.Close()
	}}, Options{Path: path}))
	if !released {
		t.Error("the source was not released before it was replaced")
	}
	checkPackage(t, must(os.ReadFile(path)))
	wantFiles(t, dir, "office.xlsx")
}

func TestEncryptedOutput(t *testing.T) {
	dir, temp, v := t.TempDir(), ownTempDir(t), plainValuation()
	path := filepath.Join(dir, "out.xlsx")
	v.finish(t, v.start(t, sourceOf(usersWorkbook(t)), Options{Path: path, Password: "sésame"}))
	wantFiles(t, dir, "out.xlsx")
	wantFiles(t, temp)
	if _, err := excelize.OpenFile(path); err == nil {
		t.Error("the workbook opens without its password")
	}
	content := must(excelize.Decrypt(must(os.ReadFile(path)), &excelize.Options{Password: "sésame"}))
	checkPackage(t, content)
	wantRows(t, must(openBook(t, content).GetRows("Results")), resultsHeader+"|Reason")
}

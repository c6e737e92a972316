package golden_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"xlval/golden"
	"xlval/reader"
)

// resave opens and saves workbooks with LibreOffice, and returns their folder.
func resave(t *testing.T, program string, paths ...string) string {
	t.Helper()
	saved, profile := t.TempDir(), strings.TrimPrefix(filepath.ToSlash(t.TempDir()), "/")
	args := append([]string{"-env:UserInstallation=file:///" + profile, "--headless", "--convert-to", "xlsx:Calc MS Excel 2007 XML", "--outdir", saved}, paths...)
	if output, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return saved
}

// LibreOffice cuts numbers to 15 digits, shares strings, and rewrites styles and names.
func TestAfterASaveByLibreOffice(t *testing.T) {
	program, err := exec.LookPath("soffice")
	if err != nil || testing.Short() {
		t.Skip("needs LibreOffice, and takes a while")
	}
	t.Parallel()
	named := func(name, path string) string { return write(t, name, must(os.ReadFile(path))(t)) }
	book := small()
	book["Policies"] = nil
	list := write(t, "list.csv", []byte("Policy,Product,Issue age,Term,Sum assured\n007,Term,40,1,1000.5\n\"two\r\nlines\",Term,41,1,1,000\n=1+1,Term,42,1,1e3\n"))
	originals := []string{
		named("gerber.valued.xlsx", value(t, "gerber.valued.xlsx")),
		named("hickman.xlsx", value(t, "sample-hickman.valued.xlsx")),
		named("willmot.xlsx", value(t, "sample-willmot.valued.xlsx")),
		named("long.xlsx", value(t, long(6000).save(t))),
		named("movement.xlsx", month(t, "2024-12-31", 1, month(t, "2024-11-30", 2, ""))),
		named("carried.xlsx", valueWith(t, reader.Options{Set: []string{"Interest=3%"}}, book.save(t), list)),
	}
	saved := resave(t, program, originals...)
	for _, original := range originals {
		again := filepath.Join(saved, filepath.Base(original))
		wantVerified(t, again)
		if c := diff(t, original, again, golden.Options{}); !c.Same() {
			t.Error(text(t, c))
		}
	}

	gerber := filepath.Join(saved, "gerber.valued.xlsx")
	v := verify(t, edit(t, gerber, cells{"Results!F3": 1}.set))
	if wantLines(t, v, "Results!F3 (policy P002): Premium should be"); counts(v) != [3]int{0, 1, 0} {
		t.Errorf("one edit after the save gives:\n%s", text(t, v))
	}
	if c := diff(t, gerber, value(t, gerber), golden.Options{}); !c.Same() || c.Results[0].Sheet != "Results" {
		t.Errorf("valued again after the save:\n%s", text(t, c))
	}
}

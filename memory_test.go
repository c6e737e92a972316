package xlval_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval"
	"xlval/golden"
	"xlval/samples"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scattered is a book whose policies and rates are in files that only its cells
// name. Its results are large enough to want a temporary file.
func scattered() (fstest.MapFS, []string) {
	policies := []byte("Policy,Product,Issue age,Term,Duration,Sum assured\n")
	for i := range 3000 {
		policies = fmt.Appendf(policies, "P%d,Term,%d,30,%d,%d\n", i, 20+i%30, i%7, 10000+7*i)
	}
	rates := []byte("Age,q\n")
	for age := range 100 {
		rates = fmt.Appendf(rates, "%d,%g\n", age, float64(10+age)/10000)
	}
	return fstest.MapFS{
		"in/Basis.csv":         {Data: []byte("Setting,Base\nInterest,5%\nDetail,all\nPolicy sheets,lists\\extract.csv\n")},
		"in/Tables.csv":        {Data: []byte("Table,Source\nDeaths,../rates/q.csv\n")},
		"in/Decrements.csv":    {Data: []byte("Product,Cause,Table\nTerm,death,Deaths\n")},
		"in/Cash flows.csv":    {Data: []byte("Product,Kind,On,Amount\nTerm,benefit,death,{Sum assured}\n")},
		"in/lists/extract.csv": {Data: policies},
		"rates/q.csv":          {Data: rates},
	}, []string{"in/Basis.csv", "in/Tables.csv", "in/Decrements.csv", "in/Cash flows.csv"}
}

// inMemory values where there is no input on the disk and no temporary folder.
func inMemory(t *testing.T, request xlval.Request) (workbook []byte) {
	t.Helper()
	if !t.Run("in memory", func(t *testing.T) {
		dir := awayFromDisk(t)
		var content bytes.Buffer
		outcome, err := xlval.Value(t.Context(), request, xlval.Output{Writer: &content, Now: noon})
		if left, _ := os.ReadDir(dir); err != nil || !outcome.Complete() || len(left) > 0 {
			t.Errorf("got %v and %v, and the folder holds %v", err, outcome.Problems, left)
		}
		workbook = content.Bytes()
	}) {
		t.FailNow()
	}
	return workbook
}

var noon = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)

// sameOnDisk puts the request's files on the disk, and holds the workbook from
// memory against the one that they give there.
func sameOnDisk(t *testing.T, request xlval.Request) {
	t.Helper()
	workbook := inMemory(t, request)
	here := t.TempDir()
	t.Chdir(here)
	must(t, os.CopyFS(".", request.FS))
	request.FS = nil
	_, err := xlval.Value(t.Context(), request, xlval.Output{Path: "disk.xlsx", Now: noon})
	must(t, err)
	disk, err := os.ReadFile("disk.xlsx")
	must(t, err)
	if !bytes.Equal(workbook, disk) {
		t.Error("the workbooks from memory and from the disk differ")
	}
	must(t, os.WriteFile("memory.xlsx", workbook, 0o666))
	verification, err := golden.Verify(t.Context(), "memory.xlsx", golden.Options{})
	must(t, err)
	if !verification.OK() || verification.Cells == 0 || len(verification.Notes) > 0 {
		t.Errorf("got %+v", verification)
	}

	files := os.DirFS(here)
	awayFromDisk(t)
	fromMemory, err := golden.Verify(t.Context(), "memory.xlsx", golden.Options{FS: files})
	if err != nil || !reflect.DeepEqual(fromMemory, verification) {
		t.Errorf("verifying from an FS gave %+v and %v", fromMemory, err)
	}
	if comparison, err := golden.Diff(t.Context(), "memory.xlsx", "disk.xlsx", golden.Options{FS: files}); err != nil || !comparison.Same() {
		t.Errorf("comparing in an FS gave %+v and %v", comparison, err)
	}
}

// awayFromDisk goes to an empty folder, and leaves no temporary one.
func awayFromDisk(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	t.Chdir(dir)
	for _, variable := range []string{"TMPDIR", "TMP"} {
		t.Setenv(variable, filepath.Join(dir, "absent"))
	}
	return dir
}

func TestAPolicyIsExplainedInMemory(t *testing.T) {
	files, paths := scattered()
	dir := awayFromDisk(t)
	var content bytes.Buffer
	explained, err := xlval.Explain(t.Context(), xlval.Request{FS: files, Paths: paths}, xlval.Choice{Policies: []string{"P7"}}, xlval.Output{Writer: &content})
	must(t, err)
	book, err := excelize.OpenReader(&content)
	must(t, err)
	defer book.Close()
	policy := explained.Policies[0]
	if left, _ := os.ReadDir(dir); !policy.OK || !slices.Contains(book.GetSheetList(), policy.Sheet) || explained.Written[0] != "in/Basis.explained.xlsx" || len(left) > 0 {
		t.Errorf("got %+v with the sheets %v, and the folder holds %v", explained, book.GetSheetList(), left)
	}
}

func TestFilesThatCellsNameComeFromMemory(t *testing.T) {
	files, paths := scattered()
	sameOnDisk(t, xlval.Request{FS: files, Paths: paths})
}

func TestThePreviousValuationComesFromMemory(t *testing.T) {
	files := fstest.MapFS{}
	for _, name := range []string{"november", "december"} {
		content, err := samples.Bytes(name)
		must(t, err)
		files[name+".xlsx"] = &fstest.MapFile{Data: content}
	}
	files["last.xlsx"] = &fstest.MapFile{Data: inMemory(t, xlval.Request{FS: streamed{files}, Paths: []string{"november.xlsx"}})}
	sameOnDisk(t, xlval.Request{FS: files, Paths: []string{"december.xlsx"}, Previous: "last.xlsx"})
}

// streamed has files that can only be read from start to end.
type streamed struct{ fs.FS }

func (s streamed) Open(name string) (fs.File, error) {
	file, err := s.FS.Open(name)
	return struct{ fs.File }{file}, err
}

func TestTheDiskDoesNotStandInForAFileThatMemoryLacks(t *testing.T) {
	files, paths := scattered()
	t.Chdir(t.TempDir())
	must(t, os.CopyFS(".", files))
	delete(files, "rates/q.csv")
	outcome, err := xlval.Check(t.Context(), xlval.Request{FS: files, Paths: paths})
	if !errors.Is(err, xlval.ErrBroken) || !outcome.Problems[0].Fatal || !strings.Contains(outcome.Problems[0].String(), "there is no file '../rates/q.csv'") {
		t.Errorf("got %v and %v", err, outcome.Problems)
	}
}

func TestAWritersErrorIsReturned(t *testing.T) {
	content, err := samples.Bytes("berger")
	must(t, err)
	_, closed := io.Pipe()
	must(t, closed.Close())
	request := xlval.Request{FS: fstest.MapFS{"a.xlsx": {Data: content}}, Paths: []string{"a.xlsx"}}
	if outcome, err := xlval.Value(t.Context(), request, xlval.Output{Writer: closed}); !errors.Is(err, io.ErrClosedPipe) || outcome.Written != nil {
		t.Errorf("got %v, and wrote %v", err, outcome.Written)
	}
}

// flaky fails one read, the nth from the start of Policies.csv.
type flaky struct {
	fs.FS
	n *int
}

type flakyFile struct {
	fs.File
	n *int
}

func (f flaky) Open(name string) (fs.File, error) {
	file, err := f.FS.Open(name)
	if name != "Policies.csv" {
		return file, err
	}
	return flakyFile{file, f.n}, err
}

func (f flakyFile) ReadAt(p []byte, at int64) (int, error) {
	if at == 0 {
		if *f.n--; *f.n == 0 {
			return 0, errors.New("the network is down")
		}
	}
	return f.File.(io.ReaderAt).ReadAt(p, at)
}

// Only the last amount shows that the first is 1.234 and not 1234, so the list is
// read once more to find that out.
func TestNoFailedReadIsPassedOver(t *testing.T) {
	files := fstest.MapFS{
		"Basis.csv":      {Data: []byte("Setting,Base\nInterest,5%\n")},
		"Decrements.csv": {Data: []byte("Product,Cause,Table\nTerm,death,0.01\n")},
		"Cash flows.csv": {Data: []byte("Product,Kind,On,Amount\nTerm,benefit,death,{Sum assured}\n")},
		"Policies.csv":   {Data: []byte("Policy;Product;Issue age;Term;Sum assured\nA;Term;40;10;1,234\nB;Term;40;10;2,5\n")},
	}
	for nth := 1; ; nth++ {
		left := nth
		outcome, err := xlval.Check(t.Context(),
			xlval.Request{FS: flaky{files, &left}, Paths: []string{"Basis.csv", "Decrements.csv", "Cash flows.csv", "Policies.csv"}})
		if left > 0 {
			if !outcome.Complete() || nth < 3 {
				t.Errorf("with %d reads and no failure: %v, %v", nth-1, err, outcome.Problems)
			}
			return
		}
		if err == nil || !strings.Contains(err.Error(), "the network is down") {
			t.Errorf("read %d failed, and the run gave %v", nth, err)
		}
	}
}

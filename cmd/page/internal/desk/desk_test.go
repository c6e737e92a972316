package desk

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/cmd/page/internal/view"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/samples"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// words is a view's text, with a space between its parts.
func words(nodes ...view.Node) string {
	var parts []string
	for _, n := range nodes {
		parts = append(parts, strings.Fields(n.Text+" "+words(n.Children...))...)
	}
	return strings.Join(parts, " ")
}

func shows(t *testing.T, reply Reply, wanted ...string) {
	t.Helper()
	text := words(reply.View...)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in: %s", want, text)
		}
	}
}

func savedOf(t *testing.T, reply Reply) File {
	t.Helper()
	at := slices.IndexFunc(reply.Files, func(file File) bool { return file.Role == Saved })
	if at < 0 {
		t.Fatalf("no file is saved: %s", reply.Status)
	}
	return reply.Files[at]
}

func as(role Role, name string, file File) File { return NewFile(role, name, file.Read()) }

func text(name, content string) File { return NewFile(Book, name, []byte(content)) }

// workbook has a one-year term product, on a table from a Source, and more rows for Basis.
func workbook(t *testing.T, name, password string, sources []string, settings ...[]string) File {
	t.Helper()
	tables := [][]string{{"Table", "Source"}}
	for i, source := range sources {
		tables = append(tables, []string{fmt.Sprint("T", i), source})
	}
	book := excelize.NewFile()
	defer book.Close()
	for title, rows := range map[string][][]string{
		"Basis": append([][]string{{"Setting", "Base"}, {"Interest", "4%"}}, settings...), "Tables": tables,
		"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "T0"}},
		"Cash flows": {{"Product", "Kind", "On", "Amount"}, {"Term", "benefit", "death", "{Sum assured}"}},
	} {
		_, err := book.NewSheet(title)
		check(t, err)
		for i, row := range rows {
			check(t, book.SetSheetRow(title, fmt.Sprint("A", i+1), &row))
		}
	}
	plain, err := book.WriteToBuffer()
	check(t, err)
	var content bytes.Buffer
	check(t, safefile.WritePackage(&content, plain.Bytes(), password))
	return NewFile(Book, name, content.Bytes())
}

// With these rates, a policy is worth 0.25 * 5200 / 1.04 = 1250.
const (
	header = "Policy,Product,Issue age,Term,Sum assured\n"
	list   = header + "A,Term,40,1,5200\n"
	rates  = "Age,q\n40,0.25\n41,0.26\n42,0.27\n"
	xtbml  = `<XTbML><Table><MetaData><AxisDef id="Age"><ScaleType tc="3">Age</ScaleType><AxisName>Age</AxisName></AxisDef></MetaData>` +
		`<Values><Axis><Y t="40">0.25</Y><Y t="41">0.26</Y></Axis></Values></Table></XTbML>`
	valued = "Total reserve 1,250.00"
)

func TestEachChosenFileFindsItsPlace(t *testing.T) {
	book := func(sources ...string) File { return workbook(t, "office.xlsx", "", sources) }
	lists := func(names string) File {
		return workbook(t, "office.xlsx", "", []string{"q.csv"}, []string{"Policy sheets", names})
	}
	extract, q := text("extract.csv", list), text("q.csv", rates)
	last := as(Book, "last.xlsx", savedOf(t, Do(t.Context(), Job{Task: Value, Files: []File{book("q.csv"), extract, q}})))
	for name, test := range map[string]struct {
		files []File
		want  []string
	}{
		"beside":               {[]File{extract, q, book("q.csv")}, []string{valued, "Save office.valued.xlsx"}},
		"in other capitals":    {[]File{book("Q.CSV"), extract, q}, []string{valued}},
		"above the workbook":   {[]File{book(`..\tables\q.csv`), extract, q}, []string{valued}},
		"on a share":           {[]File{book(`\\server\tables\q.csv`), extract, q}, []string{valued}},
		"XTbML on a drive":     {[]File{book(`C:\tables\t1.xml`), extract, text("t1.xml", xtbml)}, []string{valued}},
		"named like a sheet":   {[]File{book("rates.csv"), extract, text("rates.csv", rates)}, []string{valued}},
		"XTbML unnamed":        {[]File{book("q.csv"), extract, q, text("t1.xml", xtbml)}, []string{valued, "Not used, since no table's Source names it: t1.xml"}},
		"a list in a folder":   {[]File{lists(`data\extract.csv`), extract, q}, []string{valued, "of 1 read"}},
		"last month's":         {[]File{last, book("q.csv"), extract, q}, []string{valued, "movement since last.xlsx"}},
		"valued, with a list":  {[]File{extract, q, last}, []string{valued, "last.xlsx had been valued before"}},
		"valued, and now bare": {[]File{last}, []string{"drop what its run also read: extract.csv.", "Verify its stored results"}},
		"text files alone": {[]File{extract, q, text("Tables.csv", "Table,Source\nT,rates/q.csv\n"), text("Decrements.csv", "Product,Cause,Table\nTerm,death,T\n"),
			text("Cash flows.csv", "Product,Kind,On,Amount\nTerm,benefit,death,{Sum assured}\n"), text("Basis.csv", "Setting,Base\nInterest,4%\n")},
			[]string{valued, "Save Basis.valued.xlsx"}},

		"two tables of a name": {[]File{book("q.csv", "2019/q.csv"), extract, q}, []string{"Nothing was valued", "both q.csv and 2019/q.csv"}},
		"two lists of a name":  {[]File{lists(`north\extract.csv, south\extract.csv`), extract, q}, []string{"Nothing was valued", "both north/extract.csv and south/extract.csv"}},
		"two files of a name":  {[]File{book("q.csv"), extract, q, text("Q.csv", rates)}, []string{"Nothing was valued", "two of the files are called"}},
		"two valued":           {[]File{last, as(Book, "other.xlsx", last)}, []string{"Nothing was valued", "cannot tell which is last month's"}},
		"a stray file":         {[]File{book("q.csv"), extract, q, text("notes.txt", "a,b\n1,2\n")}, []string{"Nothing was valued", "the file supplies nothing"}},
	} {
		t.Run(name, func(t *testing.T) { shows(t, Do(t.Context(), Job{Task: Value, Files: test.files}), test.want...) })
	}
}

func TestLastMonthsWorkbookMayHaveThisMonthsName(t *testing.T) {
	files := []File{workbook(t, "office.xlsx", "", []string{"q.csv"}), text("extract.csv", list), text("q.csv", rates)}
	last := as(Previous, "office.xlsx", savedOf(t, Do(t.Context(), Job{Task: Value, Files: files})))
	files[1] = text("extract.csv", list+"B,Term,40,1,10400\n")
	reply := Do(t.Context(), Job{Task: Movement, Files: append(files, last)})
	if shows(t, reply, "Opening reserve 1,250.00", "Closing reserve 3,750.00"); reply.Into != Value || !reply.Keep {
		t.Errorf("a movement goes into %s, and Keep is %v", reply.Into, reply.Keep)
	}
	if reply = Do(t.Context(), Job{Task: Movement, Files: append(files, as(Previous, "q.csv", files[2]))}); reply.Into != Movement || reply.Keep {
		t.Errorf("a failed movement goes into %s, and Keep is %v", reply.Into, reply.Keep)
	}
}

func TestOnePasswordServesARun(t *testing.T) {
	job := Job{Task: Value, Files: []File{workbook(t, "a.xlsx", "one", []string{"q.csv"}), text("extract.csv", list), text("q.csv", rates)}, Passwords: []string{"two"}}
	if reply := Do(t.Context(), job); reply.Locked != "a.xlsx" {
		t.Errorf("got %+v", reply)
	}
	job.Passwords = []string{"two", "one"}
	shows(t, Do(t.Context(), job), valued)
	job.Task, job.Files = Movement, append(job.Files, as(Previous, "b.xlsx", workbook(t, "", "two", nil)))
	shows(t, Do(t.Context(), job), "a.xlsx and b.xlsx have different passwords")
}

func TestTheIDThatWasTypedComesFirstAndThenTheLargest(t *testing.T) {
	policies := header + "A1,Term,40,1,52\nA1x,Term,forty,1,52\n"
	for i := 10; i < 20; i++ {
		policies += fmt.Sprintf("A%d,Term,40,1,%d\n", i, 520*i)
	}
	reply := Do(t.Context(), Job{Task: Value, Files: []File{workbook(t, "a.xlsx", "", []string{"q.csv"}), text("extract.csv", policies), text("q.csv", rates)}})
	for query, want := range map[string]string{
		"a1": "As formulas A1 Term valued 12.50 Explain A19 Term valued 2,375.00 Explain A18",
		"1X": "A1x Term rejected", "term": "Found 12 rows", "B": "Found 0 rows",
	} {
		shows(t, Do(t.Context(), Job{Task: Find, Files: reply.Files, Fields: map[string]string{"query": query}}), want)
	}
}

func TestReconcileTakesItsHeadersAndItsTolerance(t *testing.T) {
	files := []File{workbook(t, "a.xlsx", "", []string{"q.csv"}), text("extract.csv", list), text("q.csv", rates),
		NewFile(Theirs, "extract.csv", []byte("No,Res\nA,1251.00\n"))}
	shows(t, Do(t.Context(), Job{Task: Reconcile, Files: files}), "Which columns of extract.csv", "Their figures No Res")
	for tolerance, want := range map[string]string{"": "Differ: 1", "0": "Differ: 1", "1.5": "Agree: 1", "0.1%": "Agree: 1", "0.01%": "Differ: 1", "some": "the tolerance is 'some'"} {
		shows(t, Do(t.Context(), Job{Task: Reconcile, Files: files, Fields: map[string]string{"their id": "No", "their column": "Res", "tolerance": tolerance}}), want)
	}
}

func TestOverridesAreWordedForTheSheet(t *testing.T) {
	const want = "  In Basis, set Age basis to exact, and Interest under Low to 2%"
	if got := onTheSheet(`  Give --set "Age basis=exact" --set "Low:Interest=2%"`); got != want {
		t.Errorf("got %q", got)
	}
}

// rowsOf returns a sheet of the workbook that a reply saves.
func rowsOf(t *testing.T, reply Reply, sheet string) [][]string {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(savedOf(t, reply).Read()))
	check(t, err)
	defer book.Close()
	rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	check(t, err)
	return rows
}

func number(t *testing.T, cell string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(cell, 64)
	check(t, err)
	return x
}

func startingWith(rows [][]string, first string) int {
	return slices.IndexFunc(rows, func(row []string) bool { return len(row) > 0 && row[0] == first })
}

func TestThePageAgreesWithTheSheetsThatItSaves(t *testing.T) {
	reply := Do(t.Context(), Job{Task: Value, Fields: map[string]string{"sample": "december"}})
	rows := rowsOf(t, reply, "Movement")
	for _, row := range rows[startingWith(rows, "Opening reserve")+1 : startingWith(rows, "Closing reserve")] {
		if amount := report.Signed(number(t, row[1])); amount != "+0.00" {
			shows(t, reply, row[0]+" "+amount)
		}
	}
	rows = rowsOf(t, reply, "Projection")
	top, shown := startingWith(rows, "Year"), words(reply.View...)
	for _, row := range rows[top+2 : len(rows)-1] {
		cell := func(name string) float64 { return number(t, row[slices.Index(rows[top], name)]) }
		_, line, found := strings.Cut(shown, " "+row[0]+" "+report.Money(cell("In force"))+" ")
		figures := strings.Fields(strings.ReplaceAll(line, ",", ""))
		if !found || figures[3] != fmt.Sprintf("%.2f", cell("Reserve")) {
			t.Fatalf("year %s is not as on the sheet", row[0])
		}
		if rest := number(t, figures[0]) - number(t, figures[1]) + number(t, figures[2]) - cell("Net outgo"); rest < -0.015 || rest > 0.015 {
			t.Fatalf("the cash flows of year %s miss Net outgo by %v", row[0], rest)
		}
	}
}

// These have between them every kind of result.
func TestEverySampleAndCaseIsShownWithItsTotal(t *testing.T) {
	jobs := map[string]Job{}
	for _, sample := range samples.All() {
		jobs[sample.Name] = Job{Task: Value, Fields: map[string]string{"sample": sample.Name}}
	}
	paths, err := filepath.Glob("../../../../golden/cases/*.xlsx")
	check(t, err)
	for _, path := range paths {
		content, err := os.ReadFile(path)
		check(t, err)
		jobs[filepath.Base(path)] = Job{Task: Value, Files: []File{NewFile(Book, filepath.Base(path), content)}}
	}
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reply := Do(t.Context(), job)
			rows := rowsOf(t, reply, "Summary")
			shows(t, reply, " "+report.Money(number(t, rows[startingWith(rows, "Total reserve")][1]))+" ")
			if all := fmt.Sprint(reply.View); strings.Contains(all, "NaN") || strings.Contains(all, "%!") {
				t.Errorf("the view has a NaN or a bad format: %s", all)
			}
		})
	}
}

package writer

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	input "xlval/internal/base/sheet"
)

func withIDs(ids ...string) valuation {
	v := plainValuation()
	v.rows = nil
	for _, id := range ids {
		v.rows = append(v.rows, policyRow(id, 1, -1.5, 1))
	}
	return v
}

func TestTextStaysText(t *testing.T) {
	inCSV := map[string]string{
		"=1+1": "'=1+1", "+44": "'+44", "-5": "'-5", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "\t=1": "'\t=1", `=A1,"x"`: `'=A1,"x"`,
		"00123": "00123", "1E5": "1E5", "a;=1": "a;=1", "two\nlines": "two\nlines", "Zoë 漢 😀": "Zoë 漢 😀", "<a & b>": "<a & b>",
		"bell\a\x00": "bell\a\x00", "_x0041_": "_x0041_", "_x0041\x01": "_x0041\x01", "\uFFFE": "\uFFFE",
	}
	var ids []string
	for id := range inCSV {
		ids = append(ids, id)
	}
	content, lines := withIDs(ids...).workbook(t, nil), withIDs(ids...).csv(t)["Results"]
	file := openBook(t, content)
	for i, id := range ids {
		row := strconv.Itoa(i + 2)
		if got := must(file.GetCellValue("Results", "A"+row)); got != id || must(file.GetCellType("Results", "A"+row)) != excelize.CellTypeInlineString {
			t.Errorf("%q is %q in the workbook, or is not text", id, got)
		}
		if lines[i+1][0] != inCSV[id] || lines[i+1][9] != "-1.5" {
			t.Errorf("%q and -1.5 are %q and %q in CSV", id, lines[i+1][0], lines[i+1][9])
		}
	}
}

func TestTextThatExcelCannotHold(t *testing.T) {
	file := openBook(t, withIDs("a\xffb", strings.Repeat("😀", 20000)).workbook(t, nil))
	if got := must(file.GetCellValue("Results", "A2")); got != "a\uFFFDb" {
		t.Errorf("got %q", got)
	}
	if got := must(file.GetCellValue("Results", "A3")); got != strings.Repeat("😀", 16383) {
		t.Errorf("got %d bytes", len(got))
	}
}

// The rows are enough to be compressed in many pieces, and to go to a temporary file.
func TestNumbersKeepEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numbers := []float64{0.1 + 0.2, 1e15, -1e-5, 123456789012345678, math.MaxFloat64, math.SmallestNonzeroFloat64}
	for len(numbers) < 40000 {
		numbers = append(numbers, random.NormFloat64()*math.Pow(10, float64(random.IntN(40)-20)))
	}
	v := withIDs()
	for i, x := range numbers {
		v.rows = append(v.rows, policyRow("P"+strconv.Itoa(i), 0.1, x, 1))
	}
	dir := t.TempDir()
	v.finish(t, v.start(t, Source{}, Options{Path: filepath.Join(dir, "out.xlsx"), CSVDir: dir}))
	lines := readCSV(filepath.Join(dir, "Results.csv"))
	file := must(input.Open(filepath.Join(dir, "out.xlsx"), input.Options{}))
	defer file.Close()
	rows := must(file.ReadAll("Results"))
	for i, want := range numbers {
		if inBook, inCSV := rows.At(i+1, 9).Number, must(strconv.ParseFloat(lines[i+1][9], 64)); inBook != want || inCSV != want {
			t.Fatalf("%v is %v in the workbook and %v in CSV", want, inBook, inCSV)
		}
	}
}

func TestWhatIsNotANumberIsBlank(t *testing.T) {
	v := withIDs("A")
	result := &v.rows[0].Results[0]
	result.Premium, result.PVBenefits, result.PVExpenses = math.NaN(), math.Inf(1), math.Copysign(0, -1)
	const want = "A|Term|valued|1|2.5|||0|700|-1.5|5000|-1.5"
	wantRows(t, v.csv(t)["Results"], want)
	wantRows(t, must(openBook(t, v.workbook(t, nil)).GetRows("Results")), want)
}

func TestTablesAreReadyToForward(t *testing.T) {
	v := withIDs("a rather long policy number 0001")
	v.rows[0].Results[0].Reserve = -123456789012.5
	v.Problems.Add(report.Problem{Severity: report.Warning, Sheet: "Policies", Cell: "B4", Message: "here"})
	v.Problems.Add(report.Problem{Severity: report.Warning, File: "more.csv", Sheet: "Policies", Cell: "B5", Message: "elsewhere"})
	content := v.workbook(t, usersWorkbook(t))
	file := must(excelize.OpenReader(bytes.NewReader(content)))
	defer file.Close()
	const shown = "-123,456,789,012.50"
	if got := must(file.GetCellValue("Results", "J2")); got != shown || must(file.GetColWidth("Results", "J")) < float64(len(shown)) {
		t.Errorf("the reserve shows as %q, or its column is too narrow", got)
	}
	if width := must(file.GetColWidth("Results", "A")); width < 32 {
		t.Errorf("the ids' column is %v wide", width)
	}
	if panes := must(file.GetPanes("Results")); !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("the header is not frozen: %+v", panes)
	}
	parts := unzip(t, content)
	if filter := parse(t, parts[sheetParts(t, parts)["Results"]]).all("autoFilter"); len(filter) != 1 || filter[0].attr("ref") != "A1:M2" {
		t.Errorf("the filter is %v", filter)
	}
	if page := must(file.GetPageLayout("Summary")); *page.FitToHeight != 1 || !*must(file.GetSheetProps("Summary")).FitToPage {
		t.Error("Summary is not fitted to one page")
	}
	_, here, _ := file.GetCellHyperLink("Checks", "C2")
	_, elsewhere, _ := file.GetCellHyperLink("Checks", "C3")
	if here != "'Policies'!B4" || elsewhere != "" {
		t.Errorf("the links lead to %q and %q", here, elsewhere)
	}
}

func TestPoliciesOfOneShowMoreDecimals(t *testing.T) {
	v := withIDs("annuity")
	v.rows[0].Results[0].PVBenefits, v.rows[0].Results[0].PVPremiums = 17.4538761, 0
	file := must(excelize.OpenReader(bytes.NewReader(v.workbook(t, nil))))
	defer file.Close()
	if got := must(file.GetCellValue("Results", "G2")); got != "17.453876" {
		t.Errorf("it shows as %q", got)
	}
}

func TestRowsPastTheLimitGoOn(t *testing.T) {
	v, dir := withIDs("1", "2", "3", "4", "5", "6", "7"), t.TempDir()
	w := v.start(t, Source{}, Options{Path: filepath.Join(dir, "out.xlsx"), CSVDir: dir})
	limit := w.out.rowLimit
	w.out.rowLimit = 4
	must(0, w.Rows(v.rows))
	w.out.rowLimit, v.rows = limit, nil
	v.finish(t, w)
	content := must(os.ReadFile(filepath.Join(dir, "out.xlsx")))
	checkPackage(t, content)
	file := openBook(t, content)
	for name, want := range map[string][]string{"Results": {"Policy", "1", "2", "3"}, "Results (2)": {"Policy", "4", "5", "6"}, "Results (3)": {"Policy", "7"}} {
		if got := must(file.GetCols(name))[0]; !slices.Equal(got, want) {
			t.Errorf("%s holds %q", name, got)
		}
	}
	if got := len(readCSV(filepath.Join(dir, "Results.csv"))); got != 8 {
		t.Errorf("the CSV file has %d rows", got)
	}
}

// randomBatch has figures with all their digits, which is what makes real ones slow to write.
func randomBatch() []compute.Row {
	random, rows := rand.New(rand.NewPCG(3, 4)), make([]compute.Row, 4096)
	for i := range rows {
		rows[i] = policyRow("P"+strconv.Itoa(1000000+i), 1, 1e4*random.NormFloat64(), 1)
		r := &rows[i].Results[0]
		r.Duration, r.Premium = 20*random.Float64(), float64(random.IntN(500000))/100
		r.PVBenefits, r.PVExpenses, r.PVPremiums, r.StdDev = 1e5*random.Float64(), 1e3*random.Float64(), 1e5*random.Float64(), 1e5*random.Float64()
	}
	return rows
}

func TestRowsDoNotAllocate(t *testing.T) {
	dir, rows := t.TempDir(), randomBatch()
	w := plainValuation().start(t, Source{}, Options{Path: filepath.Join(dir, "out.xlsx"), CSVDir: dir, Seal: seal.New(seal.Run{}, nil, nil)})
	if allocations := testing.AllocsPerRun(10, func() { must(0, w.Rows(rows)) }); allocations > float64(len(rows))/100 {
		t.Errorf("%v allocations for %d rows", allocations, len(rows))
	}
}

func BenchmarkRows(b *testing.B) {
	rows := randomBatch()
	for name, options := range map[string]Options{
		"workbook": {Path: filepath.Join(b.TempDir(), "out.xlsx"), Seal: seal.New(seal.Run{}, nil, nil)},
		"csv":      {CSVDir: b.TempDir()},
	} {
		b.Run(name, func(b *testing.B) {
			w := plainValuation().start(b, Source{}, options)
			b.ReportAllocs()
			for b.Loop() {
				must(0, w.Rows(rows))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(rows)), "ns/row")
		})
	}
}

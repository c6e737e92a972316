package writer

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// usersWorkbook has a formula, a style, a name, a comment, a chart and a pivot
// table, and whatever else change adds.
func usersWorkbook(t testing.TB, change ...func(*excelize.File)) []byte {
	file := excelize.NewFile()
	t.Cleanup(func() { _ = file.Close() })
	must(0, file.SetSheetName("Sheet1", "Policies"))
	must(file.NewSheet("Mine"))
	must(0, file.SetSheetRow("Policies", "A1", &[]string{"Policy", "Premium"}))
	must(0, file.SetSheetRow("Policies", "A2", &[]int{1, 250}))
	must(0, file.SetCellFormula("Mine", "A1", "Policies!B2*2"))
	must(0, file.SetCellStyle("Policies", "B2", "B2", must(file.NewStyle(&excelize.Style{CustomNumFmt: new(`0.0 "a year"`)}))))
	must(0, file.SetDefinedName(&excelize.DefinedName{Name: "Twice", RefersTo: "Mine!$A$1", Scope: "Mine"}))
	must(0, file.AddComment("Policies", excelize.Comment{Cell: "A1", Text: "from the administration system"}))
	must(0, file.AddChart("Mine", "C1", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: "Policies!$B$2:$B$2"}}}))
	must(0, file.AddPivotTable(&excelize.PivotTableOptions{DataRange: "Policies!A1:B2", PivotTableRange: "Mine!A20:C24",
		Rows: []excelize.PivotTableField{{Data: "Policy"}}, Data: []excelize.PivotTableField{{Data: "Premium", Subtotal: "Sum"}}}))
	file.SetActiveSheet(1)
	for _, apply := range change {
		apply(file)
	}
	return must(file.WriteToBuffer()).Bytes()
}

// rewritten returns a package with one part changed.
func rewritten(t testing.TB, content []byte, name string, change func(string) string) []byte {
	parts := unzip(t, content)
	changed := change(string(parts[name]))
	if changed == string(parts[name]) {
		t.Fatalf("%s is unchanged: %s", name, changed)
	}
	parts[name] = []byte(changed)
	return zipUp(parts)
}

func TestUsersPartsSurviveByteForByte(t *testing.T) {
	source := usersWorkbook(t)
	content := fullValuation().workbook(t, source)
	before, after := unzip(t, source), unzip(t, content)
	listings := []string{"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
	for name, part := range before {
		part = regexp.MustCompile(` tabSelected="true"`).ReplaceAllFunc(part, func(b []byte) []byte { return bytes.Repeat([]byte(" "), len(b)) })
		if !slices.Contains(listings, name) && !bytes.Equal(part, after[name]) {
			t.Errorf("%s has changed", name)
		}
	}
	file := must(excelize.OpenReader(bytes.NewReader(content)))
	defer file.Close()
	if got := must(file.GetCellValue("Policies", "B2")); got != "250.0 a year" {
		t.Errorf("the user's format shows %q", got)
	}
	if !slices.Contains(file.GetDefinedName(), excelize.DefinedName{Name: "Twice", RefersTo: "Mine!$A$1", Scope: "Mine"}) {
		t.Errorf("the names are %v", file.GetDefinedName())
	}
	if pivots := must(file.GetPivotTables("Mine")); len(pivots) != 1 {
		t.Errorf("the pivot tables are %v", pivots)
	}
}

func TestOutputIsDeterministic(t *testing.T) {
	source := usersWorkbook(t)
	if first, second := fullValuation().workbook(t, source), fullValuation().workbook(t, source); !bytes.Equal(first, second) {
		t.Error("two runs differ")
	}
}

func TestWorkbooksOfOtherPrograms(t *testing.T) {
	replace := func(pattern, with string) func(string) string {
		return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
	}
	prefixed := func(text string) string {
		return strings.Replace(replace(`<(/?)([a-zA-Z]\w*[ />])`, "<${1}x:$2")(text), ` xmlns="`, ` xmlns:x="`, 1)
	}
	for name, test := range map[string]struct {
		part   string
		change func(string) string
	}{
		"prefixed workbook":    {"xl/workbook.xml", prefixed},
		"prefixed styles":      {"xl/styles.xml", prefixed},
		"no views or names":    {"xl/workbook.xml", replace(`<bookViews>.*</bookViews>|<definedNames>.*</definedNames>|<calcPr.*</calcPr>`, "")},
		"bare styles":          {"xl/styles.xml", replace(`<numFmts.*</cellStyleXfs>`, "")},
		"absolute targets":     {"xl/_rels/workbook.xml.rels", replace(`Target="(\w)`, `Target="/xl/$1`)},
		"byte order mark":      {"xl/workbook.xml", replace(`^`, "\uFEFF")},
		"type given by ending": {"[Content_Types].xml", replace(`<Override PartName="/xl/workbook.xml".*?</Override>`, "")},
	} {
		t.Run(name, func(t *testing.T) {
			content := plainValuation().workbook(t, rewritten(t, usersWorkbook(t), test.part, test.change))
			if parts := unzip(t, content); !bytes.Contains(parts[sheetParts(t, parts)["Results"]], []byte("00123")) {
				t.Error("Results does not hold the results")
			}
		})
	}
}

func TestWhatIsUnknownInStylesSurvives(t *testing.T) {
	const checkbox = `<extLst><ext uri="{C728}" xmlns:b="urn:bag"><b:xfComplement i="0"/></ext></extLst></xf></cellXfs>`
	source := rewritten(t, usersWorkbook(t), "xl/styles.xml", func(text string) string { return strings.Replace(text, "</xf></cellXfs>", checkbox, 1) })
	if styles := unzip(t, plainValuation().workbook(t, source))["xl/styles.xml"]; !bytes.Contains(styles, []byte(strings.TrimSuffix(checkbox, "</cellXfs>"))) {
		t.Errorf("the extension is gone from %s", styles)
	}
}

func TestUnusableSourceIsRefused(t *testing.T) {
	strict := rewritten(t, usersWorkbook(t), "xl/workbook.xml", func(text string) string {
		return strings.Replace(text, "schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main", 1)
	})
	cut := rewritten(t, usersWorkbook(t), "xl/styles.xml", func(text string) string { return text[:len(text)/2] })
	for _, source := range [][]byte{strict, cut, []byte("not a zip file")} {
		dir := t.TempDir()
		_, err := New(sourceOf(source), plainValuation().Inputs, Options{Path: filepath.Join(dir, "out.xlsx"), CSVDir: filepath.Join(dir, "a", "b")})
		wantError(t, err, "save as .xlsx")
		wantFiles(t, dir)
	}
}

func TestMacrosKeepTheirType(t *testing.T) {
	project := []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1 and then the macros")
	source := usersWorkbook(t, func(file *excelize.File) { must(0, file.AddVBAProject(project)) })
	source = rewritten(t, source, "[Content_Types].xml", func(text string) string {
		return strings.Replace(text, "<Default", `<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/><Default`, 1)
	})
	v, dir := plainValuation(), t.TempDir()
	for name, want := range map[string]string{"out.xlsx": "has macros", "out.xls": "must end in .xlsx", "out": "must end in .xlsx"} {
		_, err := New(sourceOf(source), v.Inputs, Options{Path: filepath.Join(dir, name)})
		wantError(t, err, want)
	}
	content := must(os.ReadFile(v.finish(t, v.start(t, sourceOf(source), Options{Path: filepath.Join(dir, "out.XLSM")}))[0]))
	checkPackage(t, content)
	if parts := unzip(t, content); !bytes.Equal(parts["xl/vbaProject.bin"], project) || !bytes.Contains(parts["[Content_Types].xml"], []byte("macroEnabled.main")) {
		t.Error("the macros or their type are lost")
	}
}

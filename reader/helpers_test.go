package reader_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader"
)

// sheets is a test's files as text. A name with a dot is a text file. Any other
// is a sheet of the main workbook, with "|" between cells, in which numbers, ISO
// dates and #N/A are typed, "=" is a formula with no value, a leading ' forces
// text, and a row that starts with ~ is hidden. A sheet given as "" is left out.
// "=5" is a formula saved with that value, and a last line such as ^B2:B4 merges cells.
type sheets map[string]string

// calcPr names no sheet, but the attributes of the workbook's element of that name.
const calcPr = "calcPr"

var plainBook = sheets{
	"Basis":      "Setting|Base\nInterest|0.05",
	"Policies":   "Policy|Product|Issue age|Term|Sum assured\nP1|Term|40|20|1000",
	"Decrements": "Product|Cause|Table\nTerm|death|0.01",
	"Cash flows": "Product|Item|Kind|On|Amount\nTerm|Claim|benefit|death|{Sum assured}\nTerm|Premium|premium|survival|premium",
}

func (s sheets) with(changes sheets) sheets {
	all := sheets{}
	for _, part := range []sheets{s, changes} {
		for name, text := range part {
			all[name] = text
		}
	}
	return all
}

// write returns the paths of the workbook and of the text files.
func (s sheets) write(t testing.TB) []string {
	t.Helper()
	dir := t.TempDir()
	paths, tabs := []string{filepath.Join(dir, "book.xlsx")}, []string{}
	for name, text := range s {
		if strings.Contains(name, ".") {
			paths = append(paths, filepath.Join(dir, name))
			must(t, os.WriteFile(paths[len(paths)-1], []byte(text), 0o600))
		} else if text != "" && name != calcPr {
			tabs = append(tabs, name)
		}
	}
	slices.Sort(paths[1:])
	slices.Sort(tabs)
	must(t, os.WriteFile(paths[0], s.workbook(t, tabs), 0o600))
	return paths
}

func (s sheets) workbook(t testing.TB, tabs []string) []byte {
	const (
		main      = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		office    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		relations = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
		kinds     = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	)
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	add := func(name, text string) {
		part, err := archive.Create(name)
		must(t, err)
		_, err = part.Write([]byte(text))
		must(t, err)
	}
	var list, links, types string
	for i, name := range tabs {
		list += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="s%[2]d"/>`, name, i+1)
		links += fmt.Sprintf(`<Relationship Id="s%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, office)
		types += fmt.Sprintf(`<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, kinds)
		parts := strings.Split(s[name], "\n^")
		after := ""
		if len(parts) > 1 {
			after = `<mergeCells><mergeCell ref="` + strings.Join(parts[1:], `"/><mergeCell ref="`) + `"/></mergeCells>`
		}
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), `<worksheet `+main+`><sheetData>`+rowsXML(parts[0])+`</sheetData>`+after+`</worksheet>`)
	}
	add("[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Override PartName="/xl/workbook.xml" ContentType="`+kinds+`sheet.main+xml"/>`+
		`<Override PartName="/xl/styles.xml" ContentType="`+kinds+`styles+xml"/>`+types+`</Types>`)
	add("_rels/.rels", relations+`<Relationship Id="w" Type="`+office+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	add("xl/workbook.xml", `<workbook `+main+` xmlns:r="`+office+`"><sheets>`+list+`</sheets><calcPr `+s[calcPr]+`/></workbook>`)
	add("xl/_rels/workbook.xml.rels", relations+links+`<Relationship Id="t" Type="`+office+`/styles" Target="styles.xml"/></Relationships>`)
	add("xl/styles.xml", `<styleSheet `+main+`><fonts count="1"><font/></fonts><fills count="1"><fill/></fills><borders count="1"><border/></borders>`+
		`<cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`)
	must(t, archive.Close())
	return content.Bytes()
}

func rowsXML(text string) string {
	var xml strings.Builder
	for r, line := range strings.Split(text, "\n") {
		line, hidden := strings.CutPrefix(line, "~")
		fmt.Fprintf(&xml, `<row r="%d" hidden="%t">`, r+1, hidden)
		for c, typed := range strings.Split(line, "|") {
			if typed != "" {
				fmt.Fprintf(&xml, `<c r="%s"%s</c>`, sheet.Ref(r, c), cellXML(typed))
			}
		}
		xml.WriteString("</row>")
	}
	return xml.String()
}

func cellXML(typed string) string {
	if date, err := time.Parse(time.DateOnly, typed); err == nil {
		return fmt.Sprintf(` s="1"><v>%d</v>`, 25569+date.Unix()/86400)
	}
	if _, err := strconv.ParseFloat(typed, 64); err == nil {
		return "><v>" + typed + "</v>"
	}
	if saved, isFormula := strings.CutPrefix(typed, "="); isFormula && saved != "" {
		return "><f>1+1</f><v>" + saved + "</v>"
	}
	switch typed {
	case "#N/A":
		return ` t="e"><v>#N/A</v>`
	case "=":
		return "><f>1+1</f>"
	}
	return ` t="inlineStr"><is><t xml:space="preserve">` + html.EscapeString(strings.TrimPrefix(typed, "'")) + "</t></is>"
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// outcome is a book that has been read and valued.
type outcome struct {
	*reader.Book
	rows   []compute.Row
	totals *compute.Totals
}

// load values the plain book with some sheets changed.
func load(t *testing.T, changes sheets, set ...string) outcome {
	t.Helper()
	return loadFiles(t, plainBook.with(changes).write(t), reader.Options{Set: set})
}

func loadFiles(t *testing.T, paths []string, options reader.Options) outcome {
	t.Helper()
	book, err := reader.Open(t.Context(), paths, options)
	must(t, err)
	t.Cleanup(func() { must(t, book.Close()) })
	o := outcome{Book: book}
	o.totals, err = book.Portfolio().Value(t.Context(), book.Batches(t.Context()), func(rows []compute.Row) error {
		for _, row := range rows {
			book.Report(&row)
			row.Results = slices.Clone(row.Results)
			o.rows = append(o.rows, row)
		}
		return nil
	})
	must(t, err)
	return o
}

var severities = map[report.Severity]string{report.Fatal: "fatal", report.Error: "reject", report.Warning: "warn", report.Note: "note"}

// expect checks that the problems are exactly those wanted, in order. Each is
// given as "severity place: part of the message".
func (o outcome) expect(t *testing.T, wanted ...string) outcome {
	t.Helper()
	var got []string
	for _, p := range o.Problems().All() {
		got = append(got, fmt.Sprintf("%s %s: %s", severities[p.Severity], strings.Trim(p.Sheet+"!"+p.Cell, "!"), p.Text()))
	}
	if !slices.EqualFunc(got, wanted, func(got, want string) bool {
		place, part, _ := strings.Cut(want, ": ")
		return strings.HasPrefix(got, place+": ") && strings.Contains(got, part)
	}) {
		t.Fatalf("problems:\n  %s\nwant:\n  %s", strings.Join(got, "\n  "), strings.Join(wanted, "\n  "))
	}
	return o
}

// each lists one thing about every row, with spaces between.
func each[T any](o outcome, get func(compute.Row) T) string {
	var values []string
	for _, row := range o.rows {
		values = append(values, fmt.Sprint(get(row)))
	}
	return strings.Join(values, " ")
}

func status(row compute.Row) compute.Status { return row.Results[0].Status }
func id(row compute.Row) string             { return row.Policy.ID }
func amount(row compute.Row) float64        { return row.Policy.Amounts[0] }
func issued(row compute.Row) string         { return row.Policy.Issued.Format(time.DateOnly) }

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// problemCase is a change to the plain book, and all the problems that it causes.
type problemCase struct {
	name    string
	changes sheets
	want    []string
}

func runCases(t *testing.T, cases []problemCase) {
	for _, test := range cases {
		t.Run(test.name, func(t *testing.T) { load(t, test.changes).expect(t, test.want...) })
	}
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("got %q, want it to have %q", text, part)
	}
}

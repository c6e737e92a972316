package seal

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
)

type rows = [][]sheet.Cell

type tab struct {
	name string
	rows rows
}

func number(x float64) sheet.Cell { return sheet.Cell{Kind: sheet.Number, Number: x} }

func textRow(texts ...string) (cells []sheet.Cell) {
	for _, text := range texts {
		cells = append(cells, sheet.TextCell(text))
	}
	return cells
}

func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text))
	return out.String()
}

func sheetXML(all rows) string {
	var out strings.Builder
	for _, cells := range all {
		out.WriteString("<row>")
		for _, cell := range cells {
			switch cell.Kind {
			case sheet.Number:
				fmt.Fprintf(&out, `<c s="%d"><v>%s</v></c>`, cell.Style, strconv.FormatFloat(cell.Number, 'g', -1, 64))
			case sheet.Text:
				out.WriteString(`<c t="inlineStr"><is><t>` + escaped(cell.Text) + "</t></is></c>")
			default:
				out.WriteString("<c/>")
			}
		}
		out.WriteString("</row>")
	}
	return "<worksheet><sheetData>" + out.String() + "</sheetData></worksheet>"
}

// workbook makes the least .xlsx that holds the sheets and names. It is much
// quicker than a library, which lets the random tests try many.
func workbook(t testing.TB, tabs []tab, names []sheet.Name) *sheet.File {
	t.Helper()
	const relation = `<Relationship Id="%s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/%s" Target="%s"/>`
	parts := map[string]string{
		"[Content_Types].xml": "<Types/>",
		"_rels/.rels":         "<Relationships>" + fmt.Sprintf(relation, "w", "officeDocument", "book.xml") + "</Relationships>",
		"styles.xml":          `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/></cellXfs></styleSheet>`,
	}
	listed, defined, links := "", "", fmt.Sprintf(relation, "s", "styles", "styles.xml")
	for i, tab := range tabs {
		id := strconv.Itoa(i)
		parts[id+".xml"] = sheetXML(tab.rows)
		listed += fmt.Sprintf(`<sheet name="%s" id="%s"/>`, escaped(tab.name), id)
		links += fmt.Sprintf(relation, id, "worksheet", id+".xml")
	}
	for _, name := range names {
		scope := ""
		if name.Sheet != "" {
			scope = ` localSheetId="0"`
		}
		defined += fmt.Sprintf(`<definedName name="%s"%s>%s</definedName>`, name.Name, scope, escaped(name.RefersTo))
	}
	parts["book.xml"] = "<workbook><sheets>" + listed + "</sheets><definedNames>" + defined + "</definedNames></workbook>"
	parts["_rels/book.xml.rels"] = "<Relationships>" + links + "</Relationships>"

	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range parts {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		check(t, err)
		_, err = io.WriteString(part, text)
		check(t, err)
	}
	check(t, archive.Close())
	file, err := sheet.OpenBytes("book.xlsx", content.Bytes(), sheet.Options{})
	check(t, err)
	return file
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func feed(to *Tab, all rows) {
	for _, cells := range all {
		for col, cell := range cells {
			if cell.Kind == sheet.Number {
				to.Number(col, cell.Number)
			} else {
				to.Text(col, cell.Text)
			}
		}
		to.EndRow()
	}
}

func finish(t testing.TB, sealer *Sealer) (tab, []sheet.Name) {
	t.Helper()
	records, marks, err := sealer.Finish(t.Context(), SheetName)
	check(t, err)
	hidden := tab{name: SheetName}
	for _, record := range records {
		hidden.rows = append(hidden.rows, textRow(record...))
	}
	return hidden, marks
}

// sealResults seals one sheet, called Results.
func sealResults(t testing.TB, results rows) (tab, []sheet.Name) {
	t.Helper()
	sealer := New(Run{}, nil, nil)
	feed(sealer.Tab("Results", "Results", "Results"), results)
	return finish(t, sealer)
}

func read(t testing.TB, tabs []tab, names []sheet.Name) *Seal {
	t.Helper()
	s, err := Read(workbook(t, tabs, names))
	check(t, err)
	return s
}

package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"xlval/internal/base/parse"
)

const sheetPart = "xl/worksheets/sheet1.xml"

// pack builds a workbook of one sheet, S, with these parts added or replaced.
func pack(t testing.TB, changed map[string]string) []byte {
	t.Helper()
	all := map[string]string{
		"[Content_Types].xml": `<Types/>`,
		"_rels/.rels":         `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml":     `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/worksheets/Sheet1.xml"/>
			<Relationship Id="b" Type="x/sharedStrings" Target="strings.xml"/><Relationship Id="c" Type="x/styles" Target="styles.xml"/>
			<Relationship Id="d" Type="x/chartsheet" Target="chart.xml"/></Relationships>`,
		"xl/strings.xml": `<sst><si><t>one</t></si><si><r><t>東</t></r><r><rPr><b/></rPr><t>京</t></r><rPh><t>トウキョウ</t></rPh></si><si/></sst>`,
		"xl/styles.xml": `<styleSheet><cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/></cellXfs>
			<dxfs><dxf><numFmt numFmtId="14" formatCode="0%"/></dxf></dxfs></styleSheet>`,
		sheetPart: sheetXML(""),
	}
	maps.Copy(all, changed)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(part, all[name])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

func sheetXML(rows string) string {
	return `<?xml version="1.0"?><worksheet><dimension ref="A1"/><sheetData>` + rows + `</sheetData></worksheet>`
}

// listCells reads a file's first sheet as "A1 text x; B1 number 2".
func listCells(data []byte) (string, error) {
	f, err := OpenBytes("b.xlsx", data, Options{})
	if err != nil {
		return "", err
	}
	var cells []string
	for row, err := range f.Rows(f.Sheets()[0].Name) {
		if err != nil {
			return "", err
		}
		for col, cell := range row.Cells {
			if cell.Kind != Blank {
				cells = append(cells, Ref(row.Index, col)+" "+describe(cell))
			}
		}
	}
	return strings.Join(cells, "; "), nil
}

var sheetForms = []struct{ name, xml, want string }{
	{"no references", sheetXML(`<row><c><v>1</v></c><c/><c><v>2</v></c></row><row/><row><c r="B5"><v>3</v></c><c><v>4</v></c></row>`),
		"A1 number 1; C1 number 2; B5 number 3; C5 number 4"},
	{"prefixes", `<x:worksheet xmlns:x="u"><x:sheetData><x:row r='2'><x:c r = 'AA2' t='s'><x:v>0</x:v></x:c></x:row></x:sheetData></x:worksheet>`,
		"AA2 text one"},
	{"indented", sheetXML("\n <row r=\"1\">\n  <c r=\"A1\">\n   <v> 1.5E+3 </v>\n  </c >\n </row>\n") + "\r\n", "A1 number 1500"},
	{"phonetic runs", sheetXML(`<row><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="inlineStr"><is><r><t>a</t></r><t>b</t><rPh><t>c</t></rPh></is></c></row>`),
		"A1 text 東京; C1 text ab"},
	{"escapes", sheetXML(`<row><c t="str"><v>&lt;&#65;&#x42;&amp;amp;_x000D__x005F_x0041__xD83D__xDE00_</v></c></row>`), "A1 text <AB&amp;\r_x0041_😀"},
	{"plain cells", sheetXML(`<row><c r="B1" s="1"><v>45351</v></c><c r="C1" t="s"><v>0</v></c><c t="inlineStr"><is><t>a_x0041_</t></is></c><c t="str"><v>&lt;</v></c></row>`),
		"B1 number date 2024-02-29; C1 text one; D1 text aA; E1 text <"},
	{"sections", sheetXML(`<!-- <row> --><row a=">"><c t="str"><v>a<!-- > --><![CDATA[<&>]]>b</v></c></row>`), "A1 text a<&>b"},
	{"formulas", sheetXML(`<row><c><f>1</f></c><c><f t="shared" si="0"/><v/></c><c t="str"><f>x</f></c><c t="str"><f>""</f><v></v></c><c><f>0</f><v>0</v></c></row>`),
		"A1 uncached formula =…; B1 uncached formula =…; C1 uncached formula =…; E1 number formula 0"},
	{"errors", sheetXML(`<row><c t="e"><v>#REF!</v></c><c><v>NaN</v></c><c><v>1e999</v></c><c><v>0x10</v></c><c><v>1,5</v></c></row>`),
		"A1 error #REF!; B1 error #NUM!; C1 error #NUM!; D1 error #NUM!; E1 error #NUM!"},
	{"dates", sheetXML(`<row><c s="1"><v>45351.75</v></c><c t="d"><v>2024-02-29T18:00:00.000Z</v></c><c t="d"><v>1890-01-02</v></c><c s="9"><v>-0</v></c></row>`),
		"A1 number date 2024-02-29; B1 number date 2024-02-29; C1 text 1890-01-02; D1 number 0"},
}

func TestSheetForms(t *testing.T) {
	for _, test := range sheetForms {
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(test.xml)
		if err != nil {
			t.Fatal(err)
		}
		for _, xml := range []string{test.xml, byteOrderMark + test.xml, wide} {
			if got, err := listCells(pack(t, map[string]string{sheetPart: xml})); err != nil || got != test.want {
				t.Errorf("%s: got %q, %v, want %q", test.name, got, err, test.want)
			}
		}
	}
}

func TestABufferMayEndAnywhere(t *testing.T) {
	for _, test := range sheetForms {
		for shift := range len(test.xml) {
			xml := strings.Repeat(" ", xmlBufferBytes-shift) + test.xml
			if got, err := listCells(pack(t, map[string]string{sheetPart: xml})); err != nil || got != test.want {
				t.Fatalf("%s, at byte %d: got %q, %v", test.name, shift, got, err)
			}
		}
	}
}

func TestACutSheetIsAnError(t *testing.T) {
	for _, test := range sheetForms {
		for length := range len(strings.TrimSpace(test.xml)) {
			if got, err := listCells(pack(t, map[string]string{sheetPart: test.xml[:length]})); !errors.Is(err, ErrDamaged) {
				t.Fatalf("%s, cut to %d bytes: got %q, %v", test.name, length, got, err)
			}
		}
	}
	failing := &xmlReader{source: io.MultiReader(strings.NewReader("<a/>"), iotest.ErrReader(zip.ErrChecksum))}
	if failing.child(0); !errors.Is(failing.finish(), ErrDamaged) {
		t.Error("a wrong checksum went unnoticed")
	}
}

func TestRefusedWorkbooks(t *testing.T) {
	rows := func(xml string) map[string]string { return map[string]string{sheetPart: sheetXML(xml)} }
	long := strings.Repeat("x", maxCellLength+1)
	for _, test := range []struct {
		parts map[string]string
		kind  error
		says  string
	}{
		{rows(`<row r="2"/><row r="2"/>`), ErrDamaged, "b.xlsx, sheet 'S': the file is damaged or cut short (the row after row 2 is out of order)"},
		{rows(`<row><c r="B1"/><c r="B1"/></row>`), ErrDamaged, "cell B1 is out of place"},
		{rows(`<row><c><v>1</v></c><row></row></row>`), ErrDamaged, "<row> stands among the cells"},
		{rows(`<row><c><v>1</v><c><v>1</v></c></c></row>`), ErrDamaged, "cell A1 holds <c>"},
		{rows(`<row><c><v>1</c></v></row>`), ErrDamaged, "<c> is out of place"},
		{rows(`<row><c t="s"><v>3</v></c></row>`), ErrDamaged, "text of cell A1 is missing"},
		{rows(`<row><c t="str"><v>a & b</v></c></row>`), ErrDamaged, "stray"},
		{rows("<row><c t=\"str\"><v>\xe9</v></c></row>"), ErrDamaged, "not UTF-8"},
		{map[string]string{sheetPart: sheetXML("") + sheetXML("")}, ErrDamaged, "goes on after its end"},
		{map[string]string{sheetPart: `<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>`}, ErrDamaged, "document type"},
		{map[string]string{"xl/workbook.xml": `<workbook><sheets><sheet name="S" r:id="z"/></sheets></workbook>`}, ErrDamaged, "sheet 'S' is missing"},
		{map[string]string{"XL/styles.xml": ""}, ErrDamaged, "two parts"},
		{rows(`<row r="1048577"/>`), ErrTooLarge, "1048576 rows"},
		{rows(`<row><c r="XFE1"/></row>`), ErrTooLarge, "16384 columns"},
		{rows(`<row><c t="str"><v>` + long + `</v></c></row>`), ErrTooLarge, "32767 characters"},
		{rows(strings.Repeat(" ", 3*maxTokenBytes)), ErrTooLarge, "32767 characters"},
		{map[string]string{"xl/styles.xml": "<a>" + strings.Repeat("<b/>", maxStructureEntries) + "</a>"}, ErrTooLarge, "1500000 entries"},
		{map[string]string{"xl/workbook.xml": `<workbook xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main"/>`}, ErrUnsupported, "Strict Open XML workbook; open it in Excel and save as .xlsx"},
		{map[string]string{"_rels/.rels": `<R><R Type="x/officeDocument" Target="xl/workbook.bin"/></R>`}, ErrUnsupported, "(.xlsb); open it in Excel and save as .xlsx"},
		{map[string]string{"mimetype": "", "content.xml": ""}, ErrUnsupported, "(.ods); open it in Excel and save as .xlsx"},
	} {
		if _, err := listCells(pack(t, test.parts)); !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.says) {
			t.Errorf("got %v, want %q", err, test.says)
		}
	}
}

func TestDeclaredSizesAreRefusedUnread(t *testing.T) {
	for _, test := range []struct {
		stored, unpacked uint64
		says             string
	}{
		{1 << 30, 5 << 30, "one sheet to 4 GB"},
		{1 << 20, 1 << 30, "over 300 times its stored size"},
		{1 << 26, 1 << 30, "<nil>"},
	} {
		part := &zip.File{FileHeader: zip.FileHeader{CompressedSize64: test.stored, UncompressedSize64: test.unpacked}}
		err := checkSizes(&zip.Reader{File: []*zip.File{part}})
		if !strings.Contains(fmt.Sprint(err), test.says) {
			t.Errorf("got %v, want %q", err, test.says)
		}
	}
}

func TestASheetTooLargeForAGrid(t *testing.T) {
	var rows strings.Builder
	for row := range 200 {
		fmt.Fprintf(&rows, `<row><c r="XFD%d"><v>1</v></c></row>`, row+1)
	}
	if _, err := readEverything("b.xlsx", pack(t, map[string]string{sheetPart: sheetXML(rows.String())})); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestWorkbookStructure(t *testing.T) {
	f, err := OpenBytes("b.xlsx", pack(t, map[string]string{
		"[Content_Types].xml": `<Types><Override ContentType="application/vnd.ms-excel.sheet.macroEnabled.main+xml"/></Types>`,
		"xl/workbook.xml": `<workbook><workbookPr date1904="true"/><sheets><sheet name="Chart" r:id="d"/><sheet name="P&amp;L" state="veryHidden" r:id="a"/></sheets>
			<definedNames><definedName name="n" localSheetId="1" hidden="1">'P&amp;L'!$A$1</definedName></definedNames></workbook>`,
		sheetPart: sheetXML(`<row><c><v>43889</v></c><c t="str"><v>43889</v></c></row>`),
	}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(f.Format, f.Date1904, f.Sheets(), f.Names()), "xlsm true [{P&L true}] [{n P&L 'P&L'!$A$1 true}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, cell := range mustRead(t, f, "p&l").Rows[0] {
		if day, err := cell.Date(parse.EitherOrder); err != nil || day.Format("2006-01-02") != "2024-02-29" {
			t.Errorf("%s: got %v, %v", describe(cell), day, err)
		}
	}
	if _, err := f.ReadAll("PL"); !errors.Is(err, ErrNoSheet) || !strings.Contains(err.Error(), "did you mean 'P&L'?") {
		t.Errorf("got %v", err)
	}
}

func TestSharedStringsAcrossChunks(t *testing.T) {
	text := func(i int) string { return strings.Repeat(string(rune('a'+i%26)), i%3*9000) }
	var xml strings.Builder
	for i := range 400 {
		xml.WriteString("<si><t>" + text(i) + "</t></si>")
	}
	shared, err := readSharedStrings(&xmlReader{source: strings.NewReader("<sst>" + xml.String() + "</sst>")})
	if err != nil || len(shared.chunks) < 3 {
		t.Fatalf("got %v, or too few chunks", err)
	}
	for i := range 400 {
		if shared.at(i) != text(i) {
			t.Fatalf("text %d is wrong", i)
		}
	}
}

func TestNumberFormats(t *testing.T) {
	for want, codes := range map[look][]string{
		{}:               {"General", "0", "0.00E+00", "@", `#,##0" days"`, `0.0\%`, `[Red]0.00`, `_-* #,##0.00\ "kr"_-`, `[$SEK-41D] 0`, `"Year "0`, "G/標準"},
		{style: Date}:    {"yyyy-mm-dd", `[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "d/m/yy;@", "mm:ss.000", "[h]:mm", `yyyy"年"m"月"d"日"`, "MMM YY"},
		{style: Percent}: {"0%", `0.00%;[Red]\-0.00%`},
		{Padded, 6}:      {"000000", "000000;;", `"P"000000`, `000\-000`},
	} {
		for _, code := range codes {
			if got := lookOf(code); got != want {
				t.Errorf("%s: got %v, want %v", code, got, want)
			}
		}
	}
}

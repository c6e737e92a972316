package sheet

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"unicode/utf8"

	"xlval/internal/base/parse"
)

// checkPromises holds whatever a file yields to what Row and Cell promise.
func checkPromises(t *testing.T, f *File) {
	for _, info := range f.Sheets() {
		last := -1
		for row, err := range f.Rows(info.Name) {
			if err != nil {
				break
			}
			if row.Index <= last || len(row.Cells) == 0 || len(row.Cells) > maxColumns || row.Cells[len(row.Cells)-1].Kind == Blank {
				t.Fatalf("after row %d: %+v", last, row)
			}
			last = row.Index
			for _, cell := range row.Cells {
				if math.IsNaN(cell.Number) || math.IsInf(cell.Number, 0) || !utf8.ValidString(cell.String()) ||
					cell.Kind == Text && (cell.Text == "" || cell.Text != parse.Trim(cell.Text)) {
					t.Fatalf("row %d: %+v", last, cell)
				}
			}
		}
	}
}

func openAndCheck(t *testing.T, data []byte) {
	if f, err := OpenBytes("f", data, Options{}); err == nil {
		checkPromises(t, f)
	}
}

func FuzzText(f *testing.F) {
	for _, form := range textForms {
		f.Add([]byte(form.text))
	}
	f.Add([]byte("\xff\xfea\x00;\x00b\x00"))
	f.Fuzz(openAndCheck)
}

func FuzzParts(f *testing.F) {
	names := []string{sheetPart, "xl/strings.xml", "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}
	for _, form := range sheetForms {
		f.Add(uint8(0), form.xml)
	}
	f.Add(uint8(1), `<sst><si><t>a_x000D_</t></si><si><r><t>&amp;</t></r></si></sst>`)
	f.Add(uint8(2), `<s><numFmts><n numFmtId="164" formatCode="[$-1]d&quot;x&quot;\m"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>`)
	f.Add(uint8(3), `<workbook><sheets><sheet name="S" r:id="a"/></sheets><definedNames><d name="n" localSheetId="0">S!A1</d></definedNames></workbook>`)
	f.Add(uint8(4), `<R><R Id="a" Type="worksheet" Target="../xl/worksheets/sheet1.xml"/></R>`)
	f.Fuzz(func(t *testing.T, part uint8, xml string) {
		parts := map[string]string{sheetPart: sheetXML(`<row><c t="s"><v>1</v></c><c s="1"><v>1</v></c></row>`)}
		parts[names[int(part)%len(names)]] = xml
		openAndCheck(t, pack(t, parts))
	})
}

// FuzzContainers changes a few bytes of a real file, which reaches further than
// mutating all of so large a seed.
func FuzzContainers(f *testing.F) {
	files := [][]byte{fixture(f, "libreoffice.xls"), fixture(f, "libreoffice.xlsx")}
	f.Add(false, int16(44), []byte{0xff, 0xff, 0xff, 0x7f})
	f.Add(false, int16(-900), []byte{1})
	f.Add(true, int16(-30), []byte{1})
	f.Fuzz(func(t *testing.T, zipped bool, at int16, patch []byte) {
		data := slices.Clone(files[0])
		if zipped {
			data = slices.Clone(files[1])
		}
		copy(data[(int(at)+2*len(data))%len(data):], patch)
		openAndCheck(t, data)
	})
}

func record(id uint16, body string) string {
	return string(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(nil, id), uint16(len(body)))) + body
}

// smallXLS has what LibreOffice does not write: a rich text that changes width
// in a Continue record, a text held in its cell, and a chart's copy of a cell.
func smallXLS() []byte {
	begin, end := record(recordBOF, "\x00\x06"), record(recordEOF, "")
	texts := record(recordSST, "\x02\x00\x00\x00\x02\x00\x00\x00"+"\x03\x00\x08\x01\x00ab") +
		record(recordContinue, "\x01\xa9\x03"+"\x00\x00") + record(recordContinue, "\x00\x00"+"\x01\x00\x00\xe9")
	start := len(begin) + len(texts) + len(end) + len(record(recordBoundSheet, "12345678S"))
	return []byte(begin + texts + record(recordBoundSheet, string(rune(start))+"\x00\x00\x00\x00\x00\x01\x00S") + end + begin +
		record(recordLabelSST, "\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00") + record(recordLabelSST, "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00") +
		record(recordLabel, "\x00\x00\x02\x00\x00\x00\x01\x00\x00z") + record(recordBoolErr, "\x00\x00\x03\x00\x00\x00\x2a\x01") +
		record(recordMulRK, "\x00\x00\x04\x00"+"\x00\x00\xfb\xff\xff\xff"+"\x00\x00\x00\x00\xf8\x3f"+"\x05\x00") +
		begin + record(recordRK, "\x00\x00\x00\x00\x00\x00\x06\x00\x00\x00") + end + end)
}

func TestXLSRecords(t *testing.T) {
	f := &File{}
	if err := f.openXLS(smallXLS()); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, cell := range mustRead(t, f, "S").Rows[0] {
		got = append(got, cell.String())
	}
	if want := []string{"abΩ", "é", "z", "#N/A", "-0.02", "1.5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzXLSRecords(f *testing.F) {
	f.Add(smallXLS())
	f.Fuzz(func(t *testing.T, records []byte) {
		if f := (&File{}); f.openXLS(records) == nil {
			checkPromises(t, f)
		}
	})
}

package seal

import (
	"encoding/hex"
	"reflect"
	"slices"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
)

func TestWhichSheetsAreOurs(t *testing.T) {
	ours := rows{textRow("Policy", "Product", "Status", "Count", "Reserve"), textRow("A", "Term", "valued")}
	theirs := rows{textRow("Policy", "Product", "My reserve")}
	hidden, marks := sealResults(t, ours)
	pointing := func(to string) []sheet.Name { return []sheet.Name{marks[0], {Name: marks[1].Name, RefersTo: to}} }
	for _, test := range []struct {
		name  string
		tabs  []tab
		names []sheet.Name
		want  []string
	}{
		{"as written", []tab{{"Results", ours}}, marks, []string{"Results"}},
		{"as LibreOffice words it", []tab{{"Results", ours}}, pointing("Results!$A$1:$XFD$1048576"), []string{"Results"}},
		{"renamed, and the name reused", []tab{{"Results", ours}, {"Jo's final!", ours}}, pointing("'Jo''s final!'!$1:$1048576"), []string{"Jo's final!"}},
		{"with its cells' reference lost", []tab{{"Results", ours}}, pointing("Results!#REF!"), []string{"Results"}},
		{"copied", []tab{{"Results (2)", ours}, {"Results", ours}},
			append(slices.Clone(marks), sheet.Name{Name: marks[1].Name, Sheet: "Results (2)", RefersTo: "'Results (2)'!$1:$1048576"}), []string{"Results"}},
		{"deleted, and the name reused", []tab{{"Results", ours}}, pointing("#REF!$1:$1048576"), nil},
		{"replaced by a script", []tab{{"Results", theirs}}, marks, nil},
		{"with no names", []tab{{"Results", ours}}, nil, []string{"Results"}},
		{"replaced, with no names", []tab{{"Results", theirs}}, nil, nil},
	} {
		s := read(t, append(test.tabs, hidden), test.names)
		if got := s.Tabs("Results"); !slices.Equal(got, test.want) || !slices.Equal(s.Owned(), append([]string{SheetName}, test.want...)) {
			t.Errorf("%s: got %q of %q, want %q", test.name, got, s.Owned(), test.want)
		}
	}
	for _, tabs := range [][]tab{{{"Results", ours}}, {{"Results", ours}, {SheetName, theirs}}} {
		if s := read(t, tabs, marks); s != nil || s.Owns("Results") || s.Tabs("Results") != nil {
			t.Errorf("a workbook with no seal has %+v", s)
		}
	}
}

func TestTheRunIsKept(t *testing.T) {
	want := Run{Version: "1.2", Overrides: []string{"Interest=3%", "Low:Method=FPT"}, Previous: `..\last.valued.xlsx`, PreviousSHA256: "ab12"}
	hidden, marks := finish(t, New(want, nil, nil))
	hidden.rows = slices.Insert(hidden.rows, 1, textRow("a record of a later version", "7"))
	if got := read(t, []tab{hidden}, marks).Run; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCopiesReadAsTheirOriginals(t *testing.T) {
	day := sheet.Cell{Kind: sheet.Number, Style: sheet.Date, Number: 44000}
	original := []sheet.Row{
		{Index: 1, Fields: 3, Cells: textRow("Policy", "Born", "Rate")},
		{Index: 2, Fields: 3, Hidden: true, Cells: []sheet.Cell{sheet.TextCell("007"), day, {Kind: sheet.Number, Style: sheet.Percent, Number: 0.03}}},
		{Index: 5, Fields: 4, Cells: []sheet.Cell{{Kind: sheet.Error, Text: "#N/A", Formula: true}, {}, {Kind: sheet.Bool, Text: "TRUE", Number: 1}, {Kind: sheet.Uncached}}},
		{Index: 6, Fields: 4, Cells: textRow("B", "[xlval hidden]")},
		{Index: 7, Fields: 4, Unended: true, Cells: textRow("=C")},
	}
	merged := []sheet.Range{{Top: 1, Left: 1, Bottom: 1, Right: 2}}
	source := sheet.Replay(sheet.Replayed{Path: "in/old.xls", SHA256: "ab12", Format: sheet.XLS, Date1904: true, Sheets: []sheet.Info{{Name: "Data"}},
		Scan: func(_ int, yield func(*sheet.Row) bool, found func(sheet.Range)) error {
			if found != nil {
				found(merged[0])
			}
			for _, row := range original {
				if row.Cells = slices.Clone(row.Cells); !yield(&row) {
					break
				}
			}
			return nil
		}})
	sealer := New(Run{}, workbook(t, []tab{{"Basis", nil}}, nil), []Input{{File: source, Name: "Data", Role: Tables}})
	copied := tab{name: sealer.Copies()[0].Title}
	check(t, sealer.Copies()[0].Write(t.Context(), func(cells []sheet.Cell) error {
		copied.rows = append(copied.rows, slices.Clone(cells))
		return nil
	}))
	if shown := copied.rows[2][1].Number; shown != 44000+1462 {
		t.Errorf("a date of the 1904 system is %v in a workbook of the 1900 system", shown)
	}
	feed(sealer.Tab(CopyRole, copied.name, copied.name), copied.rows)
	hidden, marks := finish(t, sealer)

	files, err := read(t, []tab{copied, hidden}, marks).Files()
	check(t, err)
	replay := files[1]
	grid, err := replay.ReadAll("Data")
	check(t, err)
	if hash, _ := replay.SHA256(); replay.Path != "in/old.xls" || replay.Format != sheet.XLS || hash != "ab12" || !slices.Equal(grid.Merged, merged) {
		t.Errorf("got %s, a %v with the hash %s and %v merged", replay.Path, replay.Format, hash, grid.Merged)
	}
	if got, want := rowsOf(t, replay), rowsOf(t, source); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if _, err := read(t, []tab{hidden}, marks).Files(); err == nil || !strings.Contains(err.Error(), "is gone") {
		t.Errorf("without the copy, got %v", err)
	}
}

func rowsOf(t *testing.T, file *sheet.File) (all []sheet.Row) {
	check(t, eachRow(t.Context(), file, "Data", func(row *sheet.Row) error {
		kept := *row
		kept.Cells, kept.Progress = slices.Clone(row.Cells), 0
		all = append(all, kept)
		return nil
	}))
	return all
}

// Workbooks are kept for years, so these bytes may never change. They were worked
// out from docs/seal.md by a separate program.
func TestTheFingerprintOfFormat1(t *testing.T) {
	tab := New(Run{}, nil, nil).Tab("", "", "")
	feed(tab, rows{textRow("Policy", "", "Réserve"), nil, {sheet.TextCell("a\r\nb"), number(-1234.5678901234567), number(0), number(123456789012.4)}})
	tab.print.closeBlock()
	const want = "0001034489de9e61590000e32f010104524055cc05637bdb4f4583bc"
	if got := hex.EncodeToString(tab.print.encoded); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte{0, 1, 1, 1, 2, 3, 4, 5, 6})
	f.Add([]byte{0xff, 0xff, 0x3f, 2, 0})
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if decoded, ok := decode(encoded); ok && 4*len(decoded.rows) > len(encoded) {
			t.Errorf("%d bytes gave %d rows", len(encoded), len(decoded.rows))
		}
	})
}

package sheet

import (
	"errors"
	"io/fs"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/parse"
)

func TestOnlyNumbersAreNumbers(t *testing.T) {
	for cell, want := range map[Cell]error{
		{}:                          ErrBlank,
		{Kind: Error, Text: "#N/A"}: ErrErrorCell,
		{Kind: Uncached}:            ErrUncached,
		{Kind: Number, Number: 45e3, Style: Date}: ErrDateCell,
		boolCell(true):      parse.ErrNotNumber,
		TextCell(" 1,234 "): parse.ErrAmbiguousMark,
		TextCell("1,5"):     nil,
	} {
		if _, err := cell.Float(parse.EitherMark); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", describe(cell), err, want)
		}
	}
}

func TestNumbersAsText(t *testing.T) {
	for want, cell := range map[string]Cell{
		"123456789012345678": TextCell("123456789012345678"),
		"12345678901234":     {Kind: Number, Number: 12345678901234},
		"1E+30":              {Kind: Number, Number: 1e30},
		"-5":                 {Kind: Number, Number: -5, Style: Padded, Width: 4},
		"2024-12-31":         {Kind: Number, Number: 20241231, Style: Date},
		"0":                  {Kind: Number, Style: Date},
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRefsAgreeWithExcelize(t *testing.T) {
	for col := range maxColumns {
		want, err := excelize.CoordinatesToCellName(col+1, 64*col+1)
		back, ok := ParseRange(want)
		if got := Ref(64*col, col); err != nil || got != want || !ok || back != (Range{64 * col, col, 64 * col, col}) {
			t.Fatalf("got %s and %v, want %s", got, back, want)
		}
	}
	if got, ok := ParseRange("$c$108: a8"); !ok || got.String() != "A8:C108" {
		t.Errorf("got %v", got)
	}
	for _, text := range []string{"", "A", "8", "A0", "A1:", "ABCD1", "A1:B2:C3"} {
		if _, ok := ParseRange(text); ok {
			t.Errorf("%q was taken for a range", text)
		}
	}
}

func TestReplayKeepsTheDateSystemAndHash(t *testing.T) {
	f := Replay(Replayed{SHA256: "abc", Date1904: true, Sheets: []Info{{Name: "S"}}, Scan: func(_ int, yield func(*Row) bool, _ func(Range)) error {
		yield(&Row{Cells: []Cell{{Kind: Number, Number: 35064, Style: Date}}})
		return nil
	}})
	sum, err := f.SHA256()
	if day := mustRead(t, f, "S").At(0, 0).String(); day != "2000-01-01" || sum != "abc" || err != nil {
		t.Errorf("got %s and hash %s, %v", day, sum, err)
	}
}

func TestWhatCannotBeOpened(t *testing.T) {
	if _, err := Open("absent.xlsx", Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, err := Open(t.TempDir(), Options{}); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("got %v", err)
	}
	if _, err := OpenBytes("b.xlsx", []byte("a,b\n"), Options{}); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

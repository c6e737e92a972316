package sheet

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"xlval/internal/base/parse"
)

const fixturePassword = "sésame"

func password(text string) Options {
	return Options{Password: func() (string, error) { return text, nil }}
}

// describe shows all that a caller can learn of a cell.
func describe(c Cell) string {
	text := [...]string{"blank", "number", "text", "bool", "error", "uncached"}[c.Kind] +
		[...]string{"", " date", " percent", " padded"}[c.Style]
	if c.Formula {
		text += " formula"
	}
	return strings.TrimSpace(text + " " + c.String())
}

// The workbooks are written by testdata/make.py.
func TestSameCellsFromEveryWriter(t *testing.T) {
	typed := []string{
		`text Zoë & <Sons> "Ltd" 生命`, "text two\nlines", "text 00123", "number padded 00123", "number percent 0.035",
		"number date 2024-02-29", "number -1234567.891", "number 0.0000001", "bool TRUE", "number 12.34",
	}
	calculated := []string{"number formula 246", "text formula 00123x", "error formula #DIV/0!", "blank", "bool formula TRUE"}
	uncached := slices.Repeat([]string{"uncached formula =…"}, 5)
	for name, formulas := range map[string][]string{
		"openpyxl.xlsx": uncached, "xlsxwriter.xlsx": uncached,
		"libreoffice.xlsx": calculated, "libreoffice.xls": calculated, "encrypted.xlsx": calculated,
	} {
		t.Run(name, func(t *testing.T) {
			f, err := Open(filepath.Join("testdata", name), password(fixturePassword))
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = f.Close() }()
			grid := mustRead(t, f, " CELLS")
			for row, want := range slices.Concat(typed, formulas) {
				// LibreOffice saves TRUE as the formula TRUE().
				got := describe(grid.At(row, 0))
				if got != want && (want != "bool TRUE" || got != "bool formula TRUE") {
					t.Errorf("%s: got %q, want %q", Ref(row, 0), got, want)
				}
			}
			if !slices.Equal(grid.Hidden, []int{1}) || fmt.Sprint(grid.Merged) != "[C1:D2]" {
				t.Errorf("got hidden rows %v and merged ranges %v", grid.Hidden, grid.Merged)
			}
			if sheets := f.Sheets(); len(sheets) != 2 || sheets[0].Hidden || !sheets[1].Hidden {
				t.Errorf("got sheets %v", sheets)
			}
			checkList(t, mustRead(t, f, "List"))
		})
	}
}

func checkList(t *testing.T, grid *Grid) {
	t.Helper()
	if len(grid.Rows) != 500 {
		t.Fatalf("got %d rows, want 500", len(grid.Rows))
	}
	for i, row := range grid.Rows {
		id := fmt.Sprintf("%c%04d%s", []rune("PΩΩ")[i%3], i, strings.Repeat("x", i%40))
		n := float64(i)
		// LibreOffice keeps 15 digits.
		if row[0].Text != id || row[1].Number != n || row[2].Number != n/100 || row[3].Number != -n || math.Abs(row[4].Number-n/7) > 1e-13 {
			t.Fatalf("row %d: got %v", i+1, row)
		}
	}
}

// compareWithExcelize holds every cell to the raw value that excelize reads.
func compareWithExcelize(t interface{ Fatalf(string, ...any) }, f *File) {
	book, err := excelize.OpenReader(f.Content())
	if err != nil {
		t.Fatalf("%v", err)
	}
	defer func() { _ = book.Close() }()
	for _, info := range f.Sheets() {
		want, wantErr := book.GetRows(info.Name, excelize.Options{RawCellValue: true})
		grid, err := f.ReadAll(info.Name)
		if err := errors.Join(err, wantErr); err != nil {
			t.Fatalf("%v", err)
		}
		for row := range max(len(want), len(grid.Rows)) {
			var raw []string
			if row < len(want) {
				raw = want[row]
			}
			raw = append(raw, make([]string, grid.Width)...)
			for col, text := range raw {
				if cell := grid.At(row, col); !agrees(cell, text) {
					t.Fatalf("%s %s!%s: got %q, excelize has %q", f.Path, info.Name, Ref(row, col), describe(cell), text)
				}
			}
		}
	}
}

func agrees(cell Cell, raw string) bool {
	number, err := strconv.ParseFloat(raw, 64)
	switch cell.Kind {
	case Number, Bool:
		return err == nil && number == cell.Number || cell.Style == Date && strings.HasPrefix(raw, cell.String())
	case Uncached:
		return raw == "" || raw == "0"
	default:
		return parse.Trim(raw) == cell.Text
	}
}

func TestAgreesWithExcelize(t *testing.T) {
	for _, name := range []string{"openpyxl.xlsx", "xlsxwriter.xlsx", "libreoffice.xlsx"} {
		compareWithExcelize(t, mustOpen(t, filepath.Join("testdata", name)))
	}
}

func TestAgreesWithExcelizeOnPublishedFiles(t *testing.T) {
	for _, path := range slices.Concat(corpus(t, "data/*.xlsx"), corpus(t, "cases/*.xlsx")) {
		compareWithExcelize(t, mustOpen(t, path))
	}
}

func TestReadsWhatExcelizeWrites(t *testing.T) {
	text := rapid.StringOf(rapid.RuneFrom([]rune("ab_x0D &<>\"'\n\r\té生😀")))
	value := rapid.OneOf(text.AsAny(), rapid.Float64Range(-1e18, 1e18).AsAny(), rapid.Int32().AsAny(), rapid.Bool().AsAny())
	rapid.Check(t, func(t *rapid.T) {
		book := excelize.NewFile()
		_, err := book.NewSheet("Streamed")
		stream, streamErr := book.NewStreamWriter("Streamed")
		if err := errors.Join(err, streamErr); err != nil {
			t.Fatal(err)
		}
		for i, row := range rapid.SliceOfN(rapid.SliceOfN(value, 0, 6), 0, 6).Draw(t, "rows") {
			err = errors.Join(err, book.SetSheetRow("Sheet1", Ref(2*i, 13*i), &row), stream.SetRow(Ref(i, i), row))
		}
		err = errors.Join(err, stream.Flush())
		saved, saveErr := book.WriteToBuffer()
		if err := errors.Join(err, saveErr); err != nil {
			t.Fatal(err)
		}
		f, err := OpenBytes("book.xlsx", saved.Bytes(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		compareWithExcelize(t, f)
	})
}

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPasswords(t *testing.T) {
	data := fixture(t, "encrypted.xlsx")
	noTerminal := Options{Password: func() (string, error) { return "", errors.New("no terminal") }}
	for _, test := range []struct {
		options Options
		want    error
	}{{Options{}, ErrNeedsPassword}, {noTerminal, ErrNeedsPassword}, {password("Sésame"), ErrWrongPassword}} {
		if _, err := OpenBytes("book.xlsx", data, test.options); !errors.Is(err, test.want) {
			t.Errorf("got %v, want %v", err, test.want)
		}
	}
	f, err := OpenBytes("book.xlsx", data, password(fixturePassword))
	if err != nil {
		t.Fatal(err)
	}
	if sum, err := f.SHA256(); err != nil || sum != fmt.Sprintf("%x", sha256.Sum256(data)) || f.Password != fixturePassword {
		t.Errorf("got hash %s, %v and password %q", sum, err, f.Password)
	}
}

func TestExcelsOwnPasswordIsNotAskedFor(t *testing.T) {
	data, err := excelize.Encrypt(fixture(t, "openpyxl.xlsx"), &excelize.Options{Password: "VelvetSweatshop"})
	if err != nil {
		t.Fatal(err)
	}
	f, err := OpenBytes("book.xlsx", data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	checkList(t, mustRead(t, f, "List"))
}

// readEverything returns every sheet of a file, or the first error.
func readEverything(name string, data []byte) ([]*Grid, error) {
	f, err := OpenBytes(name, data, Options{})
	if err != nil {
		return nil, err
	}
	grids := make([]*Grid, len(f.Sheets()))
	for i, info := range f.Sheets() {
		if grids[i], err = f.ReadAll(info.Name); err != nil {
			return nil, err
		}
	}
	return grids, nil
}

func TestDamageNeverChangesACell(t *testing.T) {
	for _, name := range []string{"libreoffice.xlsx", "libreoffice.xls"} {
		data := fixture(t, name)
		whole, err := readEverything(name, data)
		if err != nil {
			t.Fatal(err)
		}
		for at := 8; at < len(data); at += 257 {
			spoiled := [][]byte{data[:at]}
			if name == "libreoffice.xlsx" { // an .xls has no checksum
				spoiled = append(spoiled, slices.Concat(data[:at], []byte{data[at] ^ 4}, data[at+1:]))
			}
			for _, data := range spoiled {
				if grids, err := readEverything(name, data); err == nil && !reflect.DeepEqual(grids, whole) {
					t.Errorf("%s, spoiled at byte %d: different cells and no error", name, at)
				}
			}
		}
	}
}

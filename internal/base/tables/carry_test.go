package tables

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// saved is the carried sheet after a spreadsheet has kept 15 digits of each number.
func saved(rows []CarriedRow) *sheet.Grid {
	grid := &sheet.Grid{Name: CarriedSheet}
	for _, row := range rows {
		cells := slices.Clone(row.Cells)
		for i := range cells {
			cells[i].Number, _ = strconv.ParseFloat(strconv.FormatFloat(cells[i].Number, 'g', 15, 64), 64)
		}
		grid.Rows, grid.Width = append(grid.Rows, cells), max(grid.Width, len(cells))
	}
	return grid
}

// dump shows every bit of a table.
func dump(table *compute.Table) string {
	if table == nil {
		return "none"
	}
	flat := *table
	flat.Law, flat.Improvement = nil, nil
	return fmt.Sprintf("%v %v %v", flat, table.Law, table.Improvement)
}

// checkCarried loads a Tables sheet again from what a book carries alone.
func checkCarried(t *testing.T, first book, tablesSheet string) {
	t.Helper()
	again := load(Input{Carried: saved(first.Carry()), AsRun: true}, "Tables", tablesSheet)
	for _, name := range first.Names() {
		want, _ := first.Use(name, AsDecrement)
		got, _ := again.Use(name, AsDecrement)
		if dump(got) != dump(want) {
			t.Fatalf("%s came back as\n%s\nwant\n%s\n%s", name, dump(got), dump(want), again.text())
		}
		for age := 0; want != nil && age < 120; age += 7 {
			if got, want := again.Origin(name, age, 2), first.Origin(name, age, 2); got != want {
				t.Errorf("%s: the origin came back as %q, want %q", name, got, want)
			}
		}
	}
	if !slices.Equal(again.Files(), first.Files()) {
		t.Errorf("the files came back as %v, want %v", again.Files(), first.Files())
	}
}

func TestCarriedRatesComeBackExactly(t *testing.T) {
	dir := outsideFiles(t)
	for _, test := range outsideRows {
		t.Run(test.row, func(t *testing.T) {
			first := load(Input{Dir: dir}, "Tables", declared(test.row))
			checkCarried(t, first, declared(test.row))
			absent := load(Input{Dir: t.TempDir(), Carried: saved(first.Carry())}, "Tables", declared(test.row))
			checkPoints(t, absent.must(t, "T", AsDecrement), test.points...)
			absent.says(t, "warning: Tables!B2: the file", "is absent")
			if got, want := fmt.Sprint(absent.Carry()), fmt.Sprint(first.Carry()); got != want {
				t.Errorf("a second run carries\n%s\nwant\n%s", got, want)
			}
		})
	}
}

func TestTheFileWinsOverItsCopy(t *testing.T) {
	const row = "Table|Source\nM|a.csv"
	copied := saved(load(Input{Dir: folder(t, "a.csv", "Age,M,F\n40,0.1,0.2\n")}, "Tables", row).Carry())
	changed := folder(t, "a.csv", "Age,M,F\n40,0.3,0.4\n")
	checkPoints(t, load(Input{Dir: changed, Carried: copied}, "Tables", row).must(t, "M", AsDecrement), point{40, 1, 0.3})
	checkPoints(t, load(Input{Dir: changed, Carried: copied, AsRun: true}, "Tables", row).must(t, "M", AsDecrement), point{40, 1, 0.1})
	load(Input{Carried: copied, AsRun: true}, "Tables", "Table|Source\nF|a.csv").says(t, "carries no rates for 'a.csv'")
	copied.Rows[len(copied.Rows)-1][0] = sheet.TextCell("forty")
	load(Input{Carried: copied, AsRun: true}, "Tables", row).says(t, "is damaged at 'Carried rates'!A"+strconv.Itoa(len(copied.Rows)))
}

func TestAnyEntryIsCarriedToTheBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 5000 {
		want := source.Entry{Value: random.NormFloat64() * math.Pow(10, float64(random.IntN(24)-16)), Signed: i%2 == 0}
		if i < 8 {
			want.Value = float64(i / 2 * 5)
		}
		cell := saved([]CarriedRow{{Cells: []sheet.Cell{entryCell(want)}}}).At(0, 0)
		if got := source.ReadEntry(cell, parse.Point); got != want {
			t.Fatalf("%+v came back from %q as %+v", want, cell, got)
		}
	}
}

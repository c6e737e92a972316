package seal

import (
	"encoding/base64"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
)

const width = 10

func randomRows(random *rand.Rand, count int) rows {
	all := rows{textRow("Policy", "Product", "Count", "Reserve")}
	for i := 1; i < count; i++ {
		cells := append(textRow("P"+strconv.Itoa(i), "Term"), number(1))
		for len(cells) < width {
			cells = append(cells, number(random.NormFloat64()*math.Pow(10, float64(random.IntN(24)-8))))
		}
		all = append(all, cells)
	}
	return all
}

func clone(all rows) rows {
	all = slices.Clone(all)
	for i := range all {
		all[i] = slices.Clone(all[i])
	}
	return all
}

// editor seals some rows, and returns what finds the edits in a later state of them.
func editor(t *testing.T, was rows) func(now rows) []Edit {
	hidden, marks := sealResults(t, was)
	return func(now rows) []Edit {
		s := read(t, []tab{{"Results", now}, hidden}, marks)
		edits, err := s.Edits(t.Context(), s.Written[0])
		check(t, err)
		return edits
	}
}

func to15Digits(all rows) rows {
	all = clone(all)
	for _, cells := range all {
		for col := range cells {
			cells[col].Number, _ = strconv.ParseFloat(strconv.FormatFloat(cells[col].Number, 'g', 15, 64), 64)
		}
	}
	return all
}

func TestCuttingTo15DigitsIsNoEdit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	was := randomRows(random, 8000)
	// The worst case: numbers right beside a step of the rounding, and beside whole ones.
	for _, cells := range was[1:] {
		cells[3].Number = math.Float64frombits(math.Float64bits(cells[3].Number)&^0xffff + 0x8000 - 2 + random.Uint64N(4))
		cells[4].Number = math.Nextafter(math.Round(cells[4].Number), 0)
	}
	edits := editor(t, was)
	if got := edits(to15Digits(was)); got != nil {
		t.Fatalf("%d edits, from %v", len(got), got[0])
	}
	now := to15Digits(was)
	now[30][1], now[7000][2] = sheet.TextCell("Other"), number(2)
	if got, want := edits(now), []Edit{{Changed, 30, []int{1}}, {Changed, 7000, []int{2}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSmallEditsAreSeen(t *testing.T) {
	for _, pair := range [][2]sheet.Cell{
		{number(100_000_000), number(100_000_000.01)},
		{number(0.00117), number(0.0011700000001)},
		{number(1234567890123), number(1234567890124)},
		{number(5), number(-5)},
		{number(0), {}},
		{number(7), sheet.TextCell("7")},
		{sheet.TextCell("a"), sheet.TextCell("A")},
	} {
		header := textRow("Policy", "Reserve")
		got := editor(t, rows{header, {number(1), pair[0]}})(rows{header, {number(1), pair[1]}})
		if want := []Edit{{Changed, 1, []int{1}}}; !reflect.DeepEqual(got, want) {
			t.Errorf("%v to %v: got %v", pair[0], pair[1], got)
		}
	}
}

func TestEveryEditedCellOfAShortSheetIsNamed(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	was := randomRows(random, 60)
	edits := editor(t, was)
	for range 200 {
		now, columns := clone(was), map[int][]int{}
		for range 1 + random.IntN(40) {
			row, col := 20+random.IntN(40), random.IntN(width)
			now[row][col], columns[row] = number(2+random.Float64()), append(columns[row], col)
		}
		var want []Edit
		for _, row := range slices.Sorted(maps.Keys(columns)) {
			want = append(want, Edit{Changed, row, slices.Compact(slices.Sorted(slices.Values(columns[row])))})
		}
		if got := edits(now); !reflect.DeepEqual(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	}
}

func TestRowsThatComeGoAndMove(t *testing.T) {
	const far = exactCells/width + 1000
	was := randomRows(rand.New(rand.NewPCG(3, 3)), far+500)
	edits, other := editor(t, was), number(-1)
	for name, test := range map[string]struct {
		change func(rows) rows
		want   []Edit
	}{
		"one removed, and the next changed": {func(r rows) rows { r[21][5] = other; return slices.Delete(r, 20, 21) },
			[]Edit{{Changed, 20, []int{5}}, {Removed, 20, nil}}},
		"one added before a changed one": {func(r rows) rows { r[20][5] = other; return slices.Insert(r, 20, textRow("N", "New")) },
			[]Edit{{Added, 20, nil}, {Changed, 21, []int{5}}}},
		"one removed early, and one changed late": {func(r rows) rows { r[far][3], r[far][4] = other, other; return slices.Delete(r, 20, 21) },
			[]Edit{{Removed, 20, nil}, {Changed, far - 1, []int{3, 4}}}},
		"one doubled":       {func(r rows) rows { return append(r, r[40]) }, []Edit{{Added, far + 500, nil}}},
		"the last removed":  {func(r rows) rows { return r[:len(r)-1] }, []Edit{{Removed, far + 499, nil}}},
		"sorted":            {func(r rows) rows { slices.Reverse(r[50:]); return r }, []Edit{{Moved, 51, nil}}},
		"a blank one added": {func(r rows) rows { return slices.Insert(r, 30, nil) }, []Edit{{Moved, 31, nil}}},
		"two cells swapped": {func(r rows) rows { r[far][3], r[far+1][3] = r[far+1][3], r[far][3]; return r },
			[]Edit{{Changed, far, nil}, {Changed, far + 1, nil}}},
		"neighbours changed in one column": {func(r rows) rows { r[far][3], r[far+1][3] = other, other; return r },
			[]Edit{{Changed, far, []int{3}}, {Changed, far + 1, []int{3}}}},
		"neighbours changed in two": {func(r rows) rows { r[far][3], r[far+2][7] = other, other; return r },
			[]Edit{{Changed, far, []int{3}}, {Changed, far + 2, []int{7}}}},
	} {
		if got := edits(test.change(clone(was))); !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

// Whatever is done to a sheet, the edits account for its rows, and a cell that is named has changed.
func TestRandomEditsAddUp(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	was := randomRows(random, 40)
	edits := editor(t, was)
	for range 500 {
		now := clone(was)
		for range 1 + random.IntN(6) {
			switch at := 15 + random.IntN(len(now)-15); random.IntN(4) {
			case 0:
				now = slices.Delete(now, at, at+1)
			case 1:
				now = slices.Insert(now, at, randomRows(random, 2)[1])
			case 2:
				now[at][3+random.IntN(3)] = number(random.Float64())
			default:
				now[at], now[15] = now[15], now[at]
			}
		}
		found, count := edits(now), map[Change]int{}
		for _, edit := range found {
			count[edit.Change]++
		}
		if (found == nil) != reflect.DeepEqual(was, now) || len(was)+count[Added]-count[Removed] != len(now) {
			t.Fatalf("%d rows became %d by %v", len(was), len(now), found)
		}
		for i, cells := range now {
			isOld := slices.ContainsFunc(was, func(old []sheet.Cell) bool { return slices.Equal(old, cells) })
			if named := slices.ContainsFunc(found, func(e Edit) bool { return e.Row == i && e.Change <= Added }); named == isOld {
				t.Fatalf("row %d is old: %v, but the edits are %v", i, isOld, found)
			}
		}
	}
}

func TestALongSheetCostsUnderFiveBytesARow(t *testing.T) {
	const count = 400_000
	tab, row := New(Run{}, nil, nil).Tab("", "", ""), randomRows(rand.New(rand.NewPCG(5, 5)), 2)[1:]
	allocations := testing.AllocsPerRun(count, func() { feed(tab, row) })
	if size := base64.StdEncoding.DecodedLen(len(strings.Join(tab.print.finish(), ""))); allocations > 0 || size > 5*count {
		t.Errorf("%v allocations a row, and %d bytes in all", allocations, size)
	}
}

func BenchmarkFingerprintRow(b *testing.B) {
	var p printer
	row := sheet.Row{Cells: randomRows(rand.New(rand.NewPCG(6, 6)), 2)[1]}
	for b.Loop() {
		p.addRow(&row)
		row.Index++
	}
}

package match

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
)

func table(t *testing.T, lines []string) Source {
	file, err := sheet.OpenBytes("list.csv", []byte("Policy,Order,Side\n"+strings.Join(lines, "")), sheet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Where(Table{File: file, Sheet: "list", Policy: -1}.Rows, func(row *Row) bool { return !row.Heading })
}

// The k-th row with a key on one side belongs with the k-th on the other.
func TestJoinPairsEachRowOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var lines [2][]string
		seen := [2]map[int]int{{}, {}}
		want := map[string]string{}
		for side := range lines {
			for range random.IntN(20) {
				key := random.IntN(8)
				seen[side][key]++
				lines[side] = append(lines[side], fmt.Sprintf("%d,%d,%d\n", key, seen[side][key], side))
				want[fmt.Sprint(key, " ", seen[side][key])] += strconv.Itoa(side)
			}
		}
		visits := 0
		err := Join(t.Context(), table(t, lines[0]), table(t, lines[1]), func(a, b *Row) {
			var names []string
			sides := ""
			for _, row := range []*Row{a, b} {
				if row != nil {
					names, sides = append(names, row.ID()+" "+row.At(1).Text), sides+row.At(2).Text
				}
			}
			if visits++; len(slices.Compact(slices.Clone(names))) != 1 || want[names[0]] != sides {
				t.Fatalf("%q were paired, from sides %s of %q", names, sides, lines)
			}
		})
		if err != nil || visits != len(want) {
			t.Fatalf("%d visits, want %d: %v", visits, len(want), err)
		}
	}
}

func TestJoinReportsDamageRatherThanMissingRows(t *testing.T) {
	damaged := func(yield func(*Row, error) bool) { yield(nil, sheet.ErrDamaged) }
	err := Join(t.Context(), table(t, []string{"A,1,0\n"}), damaged, func(_, _ *Row) { t.Error("a row was visited") })
	if !errors.Is(err, sheet.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestColumnsPairByName(t *testing.T) {
	row := func(names ...string) *Row {
		return &Row{Layout: &Layout{Names: names}, Row: sheet.Row{Cells: make([]sheet.Cell, len(names))}}
	}
	got := new(Columns).Of(row("POL_NO", "Sum assured", "Term", "", "Sex"), row("Policy", "term", "Sum_Assured", "", "Smoker"))
	if want := []ColumnPair{{2, 1}, {1, 2}, {3, 3}, {-1, 4}, {4, -1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

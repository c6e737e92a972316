package source

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// MaxEntries bounds what the tables of one sheet or file may span, blanks included.
const MaxEntries = 2_000_000

var tooLarge = Issue{"A1", fmt.Sprintf("the sheet's tables span more than %d cells; move those that you need to a sheet of their own", MaxEntries)}

// spread lays values out by their keys, and takes their number from room.
func spread(t *Table, points map[[2]int]Entry, room *int) error {
	rows, columns := map[int]int{}, map[int]int{}
	for at := range points {
		rows[at[0]], columns[at[1]] = 0, 0
	}
	if *room -= len(rows) * len(columns); *room < 0 {
		return fmt.Errorf("%w: its tables span more than %d values", sheet.ErrTooLarge, MaxEntries)
	}
	_, single := columns[noKey]
	if single && len(columns) > 1 {
		return fmt.Errorf("%w: a table has values with one key and values with two", sheet.ErrDamaged)
	}
	t.Keys, t.Heads = number(rows), number(columns)
	if single {
		t.Heads = nil
	}
	for range rows {
		t.Entries = append(t.Entries, slices.Repeat([]Entry{{Value: math.NaN()}}, len(columns)))
	}
	for at, entry := range points {
		t.Entries[rows[at[0]]][columns[at[1]]] = entry
	}
	return nil
}

// number returns a map's keys in order, and maps each to its place.
func number(places map[int]int) []Key {
	var keys []Key
	for i, at := range slices.Sorted(maps.Keys(places)) {
		places[at], keys = i, append(keys, Key{From: at, To: at})
	}
	return keys
}

// transpose swaps a grid's rows and columns.
func (t *Table) transpose() {
	entries := make([][]Entry, len(t.Heads))
	for j := range entries {
		entries[j] = each.Map(t.Entries, func(row []Entry) Entry { return row[j] })
	}
	t.Keys, t.Heads, t.Entries = t.Heads, t.Keys, entries
	t.RowAt, t.ColumnAt, t.Turned = t.ColumnAt, t.RowAt, !t.Turned
}

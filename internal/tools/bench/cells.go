package main

import (
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// table is a sheet's name and its rows.
type table struct {
	name string
	rows iter.Seq[[]cell]
}

type cell = sheet.Cell

// serialZero is the day from which Excel counts.
var serialZero = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

func figure(number float64) cell { return cell{Kind: sheet.Number, Number: number} }
func whole(number int) cell      { return figure(float64(number)) }
func cents(amount float64) cell  { return figure(math.Round(100*amount) / 100) }
func word(text string) cell      { return sheet.TextCell(text) }

func date(day time.Time) cell {
	return cell{Kind: sheet.Number, Style: sheet.Date, Number: day.Sub(serialZero).Hours() / 24}
}

// cellsOf reads a row with "|" between its cells.
func cellsOf(line string) []cell {
	var row []cell
	for text := range strings.SplitSeq(line, "|") {
		if number, ok := parse.Literal(text); ok {
			row = append(row, figure(number))
		} else {
			row = append(row, word(text))
		}
	}
	return row
}

// typed is a sheet whose rows are written out.
func typed(name string, lines ...string) table {
	return table{name, slices.Values(each.Map(lines, cellsOf))}
}

// computed is a sheet whose axis runs from first to last, with a value in each
// other column. Those columns count from 0.
func computed(name, header string, first, last int, value func(at, column float64) float64) table {
	rows := [][]cell{cellsOf(header)}
	for at := first; at <= last; at++ {
		row := []cell{whole(at)}
		for column := range len(rows[0]) - 1 {
			row = append(row, figure(value(float64(at), float64(column))))
		}
		rows = append(rows, row)
	}
	return table{name, slices.Values(rows)}
}

package sheet

import (
	"fmt"
	"slices"
)

// Grid is a whole sheet in memory.
type Grid struct {
	Name string
	// Rows[i] holds row i's cells as [Row.Cells] does, and is nil for an empty row.
	Rows [][]Cell
	// Width is the length of the longest row.
	Width int
	// Hidden lists the hidden rows that are not empty, in order.
	Hidden []int
	// Merged lists the merged ranges. Each has its value in its first cell.
	Merged []Range
}

// At returns a cell, which is blank outside the grid.
func (g *Grid) At(row, col int) Cell {
	if row < 0 || row >= len(g.Rows) || col < 0 || col >= len(g.Rows[row]) {
		return Cell{}
	}
	return g.Rows[row][col]
}

// ReadAll reads a sheet of assumptions or rates. One that spans more than two
// million cells is [ErrTooLarge]: use [File.Rows] for lists of policies.
func (f *File) ReadAll(name string) (*Grid, error) {
	index, err := f.find(name)
	if err != nil {
		return nil, err
	}
	grid := &Grid{Name: f.sheets[index].Name}
	size := 0
	keep := func(row *Row) bool {
		size += row.Index - len(grid.Rows) + len(row.Cells)
		for _, cell := range row.Cells {
			size += len(cell.Text) / cellBytes
		}
		if size > maxGridCells {
			return false
		}
		grid.add(row)
		return true
	}
	err = f.source.scan(index, keep, func(merged Range) {
		if size++; size <= maxGridCells {
			grid.Merged = append(grid.Merged, merged)
		}
	})
	if err == nil && size > maxGridCells {
		err = tooLarge("it spans more than %d cells", maxGridCells)
	}
	if err != nil {
		return nil, f.inSheet(index, err)
	}
	return grid, nil
}

func (g *Grid) add(row *Row) {
	g.Rows = append(g.Rows, make([][]Cell, row.Index-len(g.Rows))...)
	g.Rows = append(g.Rows, slices.Clone(row.Cells))
	g.Width = max(g.Width, len(row.Cells))
	if row.Hidden {
		g.Hidden = append(g.Hidden, row.Index)
	}
}

func (f *File) inSheet(index int, err error) error {
	if f.Format == CSV {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return fmt.Errorf("%s, sheet '%s': %w", f.Path, f.sheets[index].Name, err)
}

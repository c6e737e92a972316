package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// reconciliation makes another system's figures for a book, to the cent, and returns the command that compares them.
func (s settings) reconciliation(ctx context.Context, t trial, book string) ([]string, error) {
	valuation := t
	valuation.form = csvToCSV
	if _, err := timeProcess(ctx, s.command(valuation, []string{book}), 0); err != nil {
		return nil, err
	}
	results, err := sheet.Open(filepath.Join(s.dir, "results", "Results.csv"), sheet.Options{})
	if err != nil {
		return nil, err
	}
	defer results.Close()
	theirs, random, column := filepath.Join(s.dir, "theirs.csv"), rand.New(rand.NewPCG(3, 4)), -1
	var readErr error
	err = writeCSV(theirs, func(yield func([]cell) bool) {
		for row, err := range results.Rows("Results") {
			if readErr = err; err != nil {
				return
			}
			if column < 0 {
				column = slices.IndexFunc(row.Cells, func(c sheet.Cell) bool { return c.Text == "Reserve" })
			}
			figure := word("Reserve")
			if reserve, isNumber := parse.Literal(row.At(column).Text); isNumber && t.form == noisy {
				figure = cents(reserve * (1 + 0.01*random.NormFloat64()))
			} else if isNumber {
				figure = cents(reserve)
			}
			if !yield([]cell{word(row.At(0).Text), figure}) {
				return
			}
		}
	})
	return []string{s.xlval, "reconcile", book, theirs, "-o", filepath.Join(s.dir, "reconciled.xlsx")}, errors.Join(readErr, err)
}

package reader

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// readPrevious reads the valued workbook that a movement starts from.
func (b *Book) readPrevious(ctx context.Context, options Options) (err error) {
	path := options.Previous
	if b.previous, err = Open(ctx, []string{path}, Options{Password: options.Password, AsRun: true, FS: options.FS}); err != nil {
		return fmt.Errorf("the previous valuation: %w", err)
	}
	earlier := b.previous
	if !earlier.sources.asRun {
		return fmt.Errorf("%s is not a valued workbook; give --previous the .valued.xlsx that the last run wrote", path)
	}
	earlier.inputs.Carry = nil // its rows are all held, and get no results
	start := &compute.Previous{}
	for rows, err := range earlier.Batches(ctx) {
		if err != nil {
			return fmt.Errorf("the previous valuation: %w", err)
		}
		start.Rows = append(start.Rows, rows...)
	}
	if earlier.log.problems.Has(report.Fatal) {
		return fmt.Errorf("%s can no longer be valued, so it has been changed since its run; the first problem is %s", path, earlier.log.problems.All()[0])
	}
	if err := earlier.readReported(ctx, start, b.log); err != nil {
		return fmt.Errorf("the previous valuation: %w", err)
	}
	for _, name := range b.inputs.AmountNames {
		start.AmountIndex = append(start.AmountIndex,
			slices.IndexFunc(earlier.inputs.AmountNames, func(known string) bool { return columnKey(known) == columnKey(name) }))
	}
	b.start, b.inputs.PreviousDate = start, earlier.inputs.Date
	b.renames, b.moves = b.findRenames(), newMoves(start.Rows)
	b.inputs.Repriced = isRepriced(earlier.inputs, b.inputs)
	b.checkDates()
	if start.Exits, err = b.readMovements(); err != nil {
		return err
	}
	hash, err := earlier.sources.opened[0].SHA256()
	b.inputs.Files = append(b.inputs.Files, report.File{Path: path, Role: "previous valuation", SHA256: hash})
	return err
}

// isRepriced reports whether a change of the main basis moves the premiums, as it does unless they are the contracts' own.
func isRepriced(then, now report.Inputs) bool {
	if len(now.Bases) == 0 {
		return false
	}
	differs := func(name string) bool {
		return parse.Fold(then.Bases[0].Setting(name).Value) != parse.Fold(now.Bases[0].Setting(name).Value)
	}
	isGross := strings.HasPrefix(parse.Fold(now.Bases[0].Setting(method).Value), "gross")
	return differs(method) || !isGross && slices.ContainsFunc([]string{interest, pricingInterest, premiumBasis, zillmerAllowance}, differs)
}

func (b *Book) checkDates() {
	then, now := b.inputs.PreviousDate, b.inputs.Date
	if !now.IsZero() && then.After(now) {
		b.log.fatal(b.model.bases[0].entry(valuationDate).at, "the Valuation date %s comes before that of the previous valuation, %s; "+
			"correct it, or give --previous an earlier workbook", now.Format(time.DateOnly), then.Format(time.DateOnly))
	}
}

// readReported reads each row's total reserve, and its total ceded one, from the
// book's stored results, which a user may have sorted since. They are NaN where there is none.
func (b *Book) readReported(ctx context.Context, start *compute.Previous, log *log) error {
	file, tabs := b.sources.opened[0], b.sources.seal.Tabs("Results")
	if b.inputs.Bases[0].NoResults {
		log.note(place{file: baseName(file.Path)}, "the previous valuation was made without a Results sheet, so its reserves are computed again")
	} else if len(tabs) == 0 {
		log.warn(report.PreviousRecomputed, place{file: baseName(file.Path)}, "the previous valuation has lost its Results sheet, so its reserves are computed again")
	}
	start.Reported = slices.Repeat([]float64{math.NaN()}, len(start.Rows))
	if b.inputs.Reinsured { // else a column of that name is the user's own
		start.ReportedCeded = slices.Clone(start.Reported)
	}
	find := rowFinder{rows: start.Rows}
	for _, tab := range tabs {
		id, total, ceded := -1, -1, -1
		for row, err := range file.Rows(tab) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			if id < 0 || total < 0 {
				id, total, ceded = columnHeaded(row, policyColumn), columnHeaded(row, "Total reserve"), columnHeaded(row, "Ceded reserve")
			} else if cell := row.At(total); cell.Kind == sheet.Number {
				i, found := find.index(row.At(id).String())
				if !found {
					continue
				}
				start.Reported[i] = cell.Number
				if one := row.At(ceded); one.Kind == sheet.Number && start.ReportedCeded != nil {
					start.ReportedCeded[i] = start.Rows[i].Count * one.Number
				}
			}
		}
	}
	return nil
}

func columnHeaded(row *sheet.Row, name string) int {
	return slices.IndexFunc(row.Cells, func(cell sheet.Cell) bool { return cell.Text == name })
}

// rowFinder finds the rows that could be read by id, without a map while they come in order.
type rowFinder struct {
	rows []compute.Row
	next int
	byID map[string]int
}

func (f *rowFinder) index(id string) (int, bool) {
	for f.byID == nil && f.next < len(f.rows) {
		row := &f.rows[f.next]
		if f.next++; row.Policy.ID == id && row.Policy.Product != nil {
			return f.next - 1, true
		}
	}
	if f.byID == nil {
		f.byID = make(map[string]int, len(f.rows))
		for i := range f.rows {
			if f.rows[i].Policy.Product != nil {
				f.byID[f.rows[i].Policy.ID] = i
			}
		}
	}
	i, found := f.byID[id]
	return i, found
}

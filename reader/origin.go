package reader

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// Origins returns the cells that each row was read from. It reads the lists
// again, so call it once for all the rows wanted, after [Book.Batches] has ended.
func (b *Book) Origins(ctx context.Context, rows []compute.Row) ([]report.Origin, error) {
	if b.isZero() {
		return nil, errNotOpened
	}
	origins := make([]report.Origin, len(rows))
	for _, l := range b.model.lists {
		wanted := map[int][]int{}
		for i := range rows {
			if from, index := b.listOf(&rows[i]); from == l {
				wanted[index] = append(wanted[index], i)
			}
		}
		if len(wanted) == 0 {
			continue
		}
		arranged := arranger{list: l}
		for row, err := range l.file.Rows(l.name) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			row = arranged.arrange(row)
			for _, i := range wanted[row.Index] {
				origins[i] = b.origin(l, row, rows[i].ProductName)
			}
			if delete(wanted, row.Index); len(wanted) == 0 {
				break
			}
		}
	}
	return origins, nil
}

func (b *Book) origin(l *list, row *sheet.Row, productName string) report.Origin {
	origin := report.Origin{Policy: l.line(row.Index)}
	for _, c := range l.columns {
		origin.Policy.Fields = append(origin.Policy.Fields, report.Field{Name: c.name, Place: c.at(row.Index).String(), Text: c.text(c.cell(row))})
	}
	if product := b.model.productsByKey[parse.Fold(productName)]; product != nil {
		origin.Rows, origin.OnBasis = product.typedRows(), map[string]report.Rows{}
		for _, variant := range product.variants[1:] {
			for _, f := range variant.bases {
				origin.OnBasis[f.name] = variant.typedRows()
			}
		}
	}
	return origin
}

func (p *productForm) typedRows() report.Rows {
	var formulas []*productRow
	for _, row := range p.formulas {
		if row.isUsed() {
			formulas = append(formulas, row.productRow)
		}
	}
	slices.SortFunc(formulas, func(a, b *productRow) int { return a.ref - b.ref })
	return report.Rows{Decrements: typedLines(p.decrements), CashFlows: typedLines(p.cashFlows), Formulas: typedLines(formulas)}
}

func (in *input) line(index int) report.Line {
	return report.Line{File: in.fileName, Sheet: in.name, Row: index + 1}
}

func typedLines(rows []*productRow) []report.Line {
	lines := make([]report.Line, len(rows))
	for i, row := range rows {
		f := row.form
		names := slices.SortedFunc(maps.Keys(f.columns), func(a, b string) int { return f.columns[a] - f.columns[b] })
		lines[i] = f.line(row.index)
		lines[i].Ref = row.ref
		for _, name := range names {
			e := row.entries[name]
			lines[i].Fields = append(lines[i].Fields, report.Field{Name: name, Place: e.at.String(), Text: e.cell.String()})
		}
	}
	return lines
}

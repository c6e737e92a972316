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
		origin.Decrements, origin.CashFlows = typedLines(product.decrements), typedLines(product.cashFlows)
	}
	return origin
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
		for _, name := range names {
			e := row.entries[name]
			lines[i].Fields = append(lines[i].Fields, report.Field{Name: name, Place: e.at.String(), Text: e.cell.String()})
		}
	}
	return lines
}

package match

import (
	"context"
	"slices"
)

// Unequal reads two small sources, and returns them without the rows that have
// an equal with the same key on the other side.
func Unequal(ctx context.Context, a, b Source, equal func(a, b *Row) bool) (restOfA, restOfB Source, err error) {
	left, err := collect(ctx, a)
	if err != nil {
		return nil, nil, err
	}
	right, err := collect(ctx, b)
	if err != nil {
		return nil, nil, err
	}
	byKey := map[string][]int{}
	for i, row := range right {
		byKey[row.key] = append(byKey[row.key], i)
	}
	for i, row := range left {
		places := byKey[row.key]
		if at := slices.IndexFunc(places, func(j int) bool { return right[j] != nil && equal(row, right[j]) }); at >= 0 {
			left[i], right[places[at]] = nil, nil
		}
	}
	return remaining(left), remaining(right), nil
}

func collect(ctx context.Context, source Source) (rows []*Row, err error) {
	err = Each(ctx, source, func(row *Row) {
		kept := *row
		kept.Cells = slices.Clone(row.Cells)
		rows = append(rows, &kept)
	})
	return rows, err
}

func remaining(rows []*Row) Source {
	return func(yield func(*Row, error) bool) {
		for _, row := range rows {
			if row != nil && !yield(row, nil) {
				return
			}
		}
	}
}

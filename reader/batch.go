package reader

import (
	"math"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/sheet"
)

// batchSize is fixed, because totals depend in their last bits on how rows are batched.
const batchSize = 1024

// mostSpare is how many batches may wait to be filled again.
const mostSpare = 16

// Recycle hands back a batch of [Book.Batches] to be filled again, which is much
// quicker than fresh memory. The caller must keep no pointer into it; a copy of a
// row stays good. Any goroutine may call it.
func (b *Book) Recycle(batch []compute.Row) {
	if cap(batch) != batchSize {
		return
	}
	select {
	case b.spare <- batch[:0]:
	default:
	}
}

func (b *Book) emptyBatch() []compute.Row {
	select {
	case batch := <-b.spare:
		return batch
	default:
		return make([]compute.Row, 0, batchSize)
	}
}

// slab hands out small slices from large blocks, which are never reused.
type slab[T any] struct{ free []T }

func (s *slab[T]) take(n int) []T {
	if len(s.free) < n {
		s.free = make([]T, n*batchSize)
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// store holds what rows point at, so that reading a row allocates nothing.
type store struct {
	numbers slab[float64]
	months  slab[int]
	lives   slab[compute.Life]
	formers slab[compute.Former]
	facts   slab[compute.Fact]
	ids     strings.Builder
}

// amounts returns a policy's amounts, all NaN until its product uses them.
func (s *store) amounts(n int) []float64 {
	amounts := s.numbers.take(n)
	for i := range amounts {
		amounts[i] = math.NaN()
	}
	return amounts
}

func (s *store) number(value float64) *float64 {
	kept := &s.numbers.take(1)[0]
	*kept = value
	return kept
}

// id copies a cell's text, which would otherwise hold on to its part of the file.
func (s *store) id(cell sheet.Cell) string {
	const block, longestNumber = 16 * batchSize, 20
	if s.ids.Cap()-s.ids.Len() < len(cell.Text)+longestNumber {
		s.ids.Reset()
		s.ids.Grow(block)
	}
	start := s.ids.Len()
	if whole := int64(cell.Number); cell.Kind == sheet.Number && cell.Style == sheet.Plain && float64(whole) == cell.Number && math.Abs(cell.Number) < 1e15 {
		var digits [longestNumber]byte
		s.ids.Write(strconv.AppendInt(digits[:0], whole, 10))
	} else {
		s.ids.WriteString(cell.String())
	}
	return s.ids.String()[start:]
}

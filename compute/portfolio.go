package compute

import (
	"context"
	"errors"
	"iter"
	"runtime"

	"xlval/internal/base/defect"

	"golang.org/x/sync/errgroup"
)

// Portfolio says how a stream of rows is valued.
type Portfolio struct {
	// Bases is the number of bases in each row; 0 is 1.
	Bases int
	// Workers is the number of goroutines that value; 0 is one for each processor.
	// No result depends on it.
	Workers int
	// MeansOnly has the bit 1<<i set for each basis i, after the main one, of which the
	// expected values alone are wanted. That is quicker: no StdDev, and no measure of risk.
	MeansOnly uint64
	// ByCause asks for each row's Splits.
	ByCause bool
	// ProjectionPerYear, if 1 or 12, asks for a Projection by year or month.
	ProjectionPerYear int
	// ProjectionByGroup asks for that of each group too.
	ProjectionByGroup bool
	// Previous, if set, asks for a Movement.
	Previous *Previous
}

// Value values each batch of rows concurrently, passes the batches to emit in
// their order, and returns the totals. Only a few batches are held at a time.
// The totals depend on how the rows are batched in their last bits alone. emit
// must not keep a batch's Results after it returns. The first error from
// batches, emit or ctx stops the work.
func (p Portfolio) Value(ctx context.Context, batches iter.Seq2[[]Row, error], emit func([]Row) error) (*Totals, error) {
	if batches == nil {
		return nil, errors.New("batches is nil; give the rows to value")
	}
	if p.Bases = max(p.Bases, 1); p.Workers < 1 {
		p.Workers = runtime.GOMAXPROCS(0)
	}
	// No more batches than this are in hand, however long the list.
	depth := 2*min(p.Workers, runtime.GOMAXPROCS(0)) + 4
	s := &stream{Portfolio: p, waiting: make(chan *part, 8*depth), ordered: make(chan *batch, depth), spare: make(chan []Result, depth+2)}
	if s.cache.furtherBases = p.Bases - 1; p.Previous != nil {
		s.matcher = newMatcher(p.Previous)
	}
	sums := newTally(p)
	group, ctx := errgroup.WithContext(ctx)
	run := func(job func() error) {
		group.Go(func() (err error) {
			defer defect.Catch(&err, func() string { return "the run" })
			return job()
		})
	}
	run(func() error { return s.feed(ctx, batches) })
	for range p.Workers {
		run(func() error { return s.work(ctx) })
	}
	run(func() error { return s.collect(ctx, sums, emit) })
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return sums.totals(s.matcher), nil
}

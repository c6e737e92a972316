package compute

import (
	"context"
	"fmt"
	"iter"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Portfolio says how a stream of rows is valued.
type Portfolio struct {
	// Bases is the number of bases in each row; 0 is 1.
	Bases int
	// Workers is the number of goroutines that value; 0 is one for each processor.
	// No result depends on it.
	Workers int
	// ByCause asks for each row's Splits.
	ByCause bool
	// ProjectionPerYear, if 1 or 12, asks for a Projection by year or month.
	ProjectionPerYear int
	// Previous, if set, asks for a Movement.
	Previous *Previous
}

// Value values each batch of rows concurrently, passes the batches to emit in
// their order, and returns the totals. Only a few batches are held at a time.
// The totals depend on how the rows are batched in their last bits alone. emit
// must not keep a batch's Results after it returns. The first error from
// batches, emit or ctx stops the work.
func (p Portfolio) Value(ctx context.Context, batches iter.Seq2[[]Row, error], emit func([]Row) error) (*Totals, error) {
	if p.Bases = max(p.Bases, 1); p.Workers < 1 {
		p.Workers = runtime.GOMAXPROCS(0)
	}
	// No more batches than this are in hand, however long the list.
	depth := 2*min(p.Workers, runtime.GOMAXPROCS(0)) + 4
	s := &stream{Portfolio: p, waiting: make(chan *batch, depth), ordered: make(chan *batch, depth), spare: make(chan []Result, depth+2)}
	if p.Previous != nil {
		s.matcher = newMatcher(p.Previous)
	}
	sums := newTally(p)
	group, ctx := errgroup.WithContext(ctx)
	run := func(job func() error) {
		group.Go(func() (err error) {
			defer asError(&err, func() string { return "the run" })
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

// asError turns a panic into an error, since the caller cannot recover one from
// a goroutine, and must still be able to clean up.
func asError(err *error, doing func() string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s met a defect in this program: %v", doing(), cause)
	}
}

// stream is one run of a portfolio. Every batch goes into two queues: workers
// take it from one as they come free, and it is summed in the order of the
// other, so that no total depends on who was quicker.
type stream struct {
	Portfolio
	store            store
	matcher          *matcher
	waiting, ordered chan *batch
	spare            chan []Result
}

// batch is some rows, and the sums that only a worker can make of them.
type batch struct {
	rows []Row
	// pairs are the rows, and those that have gone, with their previous selves.
	pairs   []pair
	results []Result
	done    chan struct{}

	projection projectionSum
	changes    []change
}

func (s *stream) feed(ctx context.Context, batches iter.Seq2[[]Row, error]) error {
	defer close(s.waiting)
	defer close(s.ordered)
	for rows, err := range batches {
		b := &batch{rows: rows}
		if err == nil && s.matcher != nil {
			b.pairs, err = s.matcher.match(rows)
		}
		if err == nil {
			err = s.queue(ctx, b)
		}
		if err != nil {
			return err
		}
	}
	if s.matcher != nil {
		for pairs := range s.matcher.leftOver() {
			if err := s.queue(ctx, &batch{pairs: pairs}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *stream) queue(ctx context.Context, b *batch) error {
	b.done = make(chan struct{})
	for _, queue := range [...]chan *batch{s.ordered, s.waiting} {
		select {
		case queue <- b:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (s *stream) work(ctx context.Context) error {
	w := newWorker(&s.store)
	for b := range s.waiting {
		if err := s.valueBatch(ctx, w, b); err != nil {
			return err
		}
		close(b.done)
	}
	return nil
}

func (s *stream) valueBatch(ctx context.Context, w *worker, b *batch) (err error) {
	var id string
	defer asError(&err, func() string { return fmt.Sprintf("valuing policy %q", id) })
	select {
	case b.results = <-s.spare:
	default:
	}
	b.results = resize(b.results, len(b.rows)*s.Bases)
	for i := 0; i < max(len(b.rows), len(b.pairs)) && ctx.Err() == nil; i++ {
		var row *Row
		var main valued
		if i < len(b.rows) {
			row, id = &b.rows[i], b.rows[i].Policy.ID
			row.Results = b.results[i*s.Bases:][:s.Bases:s.Bases]
			s.valueRow(w, row, &main, &b.projection)
		}
		if b.pairs != nil {
			b.changes = append(b.changes, w.explainChange(b.pairs[i], row, &main, s.Previous))
		}
	}
	return ctx.Err()
}

// valueRow fills in a row's results, and leaves in main what the first rests on.
func (s *stream) valueRow(w *worker, row *Row, main *valued, projection *projectionSum) {
	row.Schedule, row.Splits = nil, nil
	for i := s.Bases - 1; i >= 0; i-- {
		switch result := &row.Results[i]; {
		case row.Policy.Product == nil:
			*result = blank
		case !nonNegative(row.Count):
			result.reject(inPolicy("Count").faultf("found a count of %v; a count is 0 or more", row.Count))
		case i >= len(row.Bases):
			w.result(main, &row.Policy, nil, result)
		default:
			w.result(main, &row.Policy, row.Bases[i], result)
		}
	}
	result := &row.Results[0]
	if result.Status != Valued {
		return
	}
	var fault *Fault
	if row.Detail {
		row.Schedule, fault = w.schedule(&row.Policy, row.Bases[0])
		result.leftOutOf("Schedule", fault)
	}
	if s.ByCause {
		row.Splits, fault = w.splits(&row.Policy, row.Bases[0])
		result.leftOutOf("By cause", fault)
	}
	if s.ProjectionPerYear > 0 {
		w.project(main, row.Count, result.Reserve, s.ProjectionPerYear, projection)
	}
}

// leftOutOf turns the fault, if any, that keeps a valued policy out of a further result into a warning.
func (r *Result) leftOutOf(what string, fault *Fault) {
	if fault != nil {
		warning := *fault
		warning.Code, warning.Message = what+fault.Code, "left out of "+what+": "+fault.Message
		r.Warnings = append(r.Warnings, &warning)
	}
}

func (s *stream) collect(ctx context.Context, sums *tally, emit func([]Row) error) error {
	for b := range s.ordered {
		select {
		case <-b.done:
		case <-ctx.Done():
			return ctx.Err()
		}
		sums.add(b)
		if len(b.rows) > 0 && emit != nil {
			if err := emit(b.rows); err != nil {
				return err
			}
		}
		select {
		case s.spare <- b.results:
		default:
		}
	}
	return ctx.Err()
}

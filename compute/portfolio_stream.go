package compute

import (
	"context"
	"fmt"
	"iter"
	"sync/atomic"

	"xlval/compute/internal/numeric"
	"xlval/internal/base/defect"
)

// stream is one run of a portfolio. Workers take the parts of the batches as
// they come free, and the batches are summed in their order, so that no total
// depends on who was quicker.
type stream struct {
	Portfolio
	cache   cache
	matcher *matcher
	waiting chan *part
	ordered chan *batch
	spare   chan []Result
}

// batch is some rows on their way from the caller and back.
type batch struct {
	rows []Row
	// pairs are the rows, or else those that have gone, with their previous selves.
	pairs   []pair
	results []Result
	parts   []part
	// unfinished counts the parts in hand; done is closed when there are none.
	unfinished atomic.Int32
	done       chan struct{}
}

// partSize is small enough that a short list keeps every worker busy.
const partSize = 128

// part is a worker's share of a batch, with the sums that only a worker can make.
type part struct {
	*batch
	first, last int
	projections projections
	changes     []change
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
	size := max(len(b.rows), len(b.pairs))
	if size == 0 {
		return nil
	}
	select {
	case b.results = <-s.spare:
	default:
	}
	b.results, b.done = numeric.Resize(b.results, len(b.rows)*s.Bases), make(chan struct{})
	b.parts = make([]part, (size+partSize-1)/partSize)
	b.unfinished.Store(int32(len(b.parts)))
	err := send(ctx, s.ordered, b)
	for i := 0; i < len(b.parts) && err == nil; i++ {
		b.parts[i] = part{batch: b, first: i * partSize, last: min(size, (i+1)*partSize)}
		err = send(ctx, s.waiting, &b.parts[i])
	}
	return err
}

func send[T *batch | *part](ctx context.Context, queue chan<- T, item T) error {
	select {
	case queue <- item:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *stream) work(ctx context.Context) error {
	w := newWorker(&s.cache)
	w.lent = make([]unitValues, 2*s.Bases+8)
	for p := range s.waiting {
		if err := s.valuePart(ctx, w, p); err != nil {
			return err
		}
		if p.unfinished.Add(-1) == 0 {
			close(p.done)
		}
	}
	return nil
}

func (s *stream) valuePart(ctx context.Context, w *worker, p *part) (err error) {
	var id string
	defer defect.Catch(&err, func() string { return fmt.Sprintf("valuing policy %q", id) })
	var main valued
	for i := p.first; i < p.last && ctx.Err() == nil; i++ {
		var row *Row
		w.inUse = 0
		if i < len(p.rows) {
			row, id = &p.rows[i], p.rows[i].Policy.ID
			row.Results = p.results[i*s.Bases:][:s.Bases:s.Bases]
			s.valueRow(w, row, &main, &p.projections)
		}
		if p.pairs != nil {
			p.changes = append(p.changes, w.explainChange(p.pairs[i], row, &main, s.Previous))
		}
	}
	return ctx.Err()
}

// valueRow fills in a row's results, and leaves in main what the first rests on.
func (s *stream) valueRow(w *worker, row *Row, main *valued, sums *projections) {
	row.Schedule, row.Splits = nil, nil
	*main = valued{}
	for i := range s.Bases {
		v := main
		if i > 0 {
			v = &w.further
			if *v = (valued{contract: contract{meansOnly: s.MeansOnly&(1<<i) != 0}}); row.Results[0].Status == Valued {
				v.main = main
			}
		}
		switch result := &row.Results[i]; {
		case row.Excluded:
			*result = blank
			result.Status = Excluded
		case row.Policy.Product == nil:
			*result = blank
		case !nonNegative(row.Count):
			result.reject(inPolicy("Count").faultf("found a count of %v; a count is 0 or more", row.Count))
		case i >= len(row.Bases):
			w.result(v, &row.Policy, nil, result)
		default:
			w.result(v, &row.Policy, row.Bases[i], result)
		}
	}
	result := &row.Results[0]
	if result.Status != Valued {
		return
	}
	if row.Count == 0 {
		result.Warnings = append(result.Warnings, inPolicy("Count").warningf(ZeroValue, "Count is 0, so the row adds nothing to the totals; give 1 for one policy"))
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
		group := ""
		if s.ProjectionByGroup {
			group = row.Group
		}
		result.leftOutOf("Projection", w.projectRow(main, row.Count, result, s.ProjectionPerYear, sums.of(group)))
	}
}

// leftOutOf turns the fault, if any, that keeps a valued policy out of a further result into a warning.
func (r *Result) leftOutOf(what string, fault *Fault) {
	if fault != nil {
		warning := *fault
		warning.Code, warning.Message = "left-out: "+what+fault.Code, "left out of "+what+": "+fault.Message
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

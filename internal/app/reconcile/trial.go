package reconcile

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
	"xlval/reader"
)

// figures are some policies' under a hypothesis: each in our units, or NaN if it is
// rejected, and the factor that puts it in theirs.
type figures struct{ own, factor []float64 }

func asValued(policies []*policy) figures {
	return figures{each.Map(policies, func(p *policy) float64 { return p.ours }), slices.Repeat([]float64{1}, len(policies))}
}

func (f figures) shown(i int) float64 { return f.own[i] * f.factor[i] }

// theirs returns a policy's figure of theirs in our units.
func (f figures) theirs(i int, p *policy) float64 {
	if f.factor[i] == 0 {
		return f.own[i] + p.theirs
	}
	return p.theirs / f.factor[i]
}

// gap is the size of a policy's difference, in our units. One that is rejected keeps the book's own figure.
func (f figures) gap(i int, p *policy) float64 {
	if math.IsNaN(f.own[i]) {
		return math.Abs(p.ours - f.theirs(i, p))
	}
	return math.Abs(f.own[i] - f.theirs(i, p))
}

// trials value some policies under one hypothesis after another.
type trials struct {
	*inquiry
	ctx context.Context
	// policies are in the book's order. Unless they are the whole book, they are held in memory.
	policies []*policy
	whole    bool
	read     func(whatif.Changes, []int64) (*reader.Book, error)

	mu sync.Mutex
	// known has the figures so far, by the key of the terms that reach the policy.
	known map[string][]float64
	// err is the first failure to read. All figures after it are NaN.
	err error
}

// pending stands for a figure that has not been worked out.
var pending = math.Inf(1)

func (q *inquiry) newTrials(ctx context.Context, policies []*policy, whole bool) (t *trials, err error) {
	t = &trials{inquiry: q, ctx: ctx, policies: policies, whole: whole, known: map[string][]float64{"": asValued(policies).own}}
	if whole {
		policies = nil
	}
	t.read, err = q.book.Vary(ctx, refsOf(policies))
	return t, err
}

// ofFewer returns trials of some of a sample's policies.
func (t *trials) ofFewer(policies []*policy) *trials {
	return &trials{inquiry: t.inquiry, ctx: t.ctx, policies: policies, read: t.read, known: map[string][]float64{"": asValued(policies).own}}
}

func refsOf(policies []*policy) []int64 {
	return each.Map(policies, func(p *policy) int64 { return p.ref })
}

// value returns the figures under a hypothesis. Policies are independent, so one whose terms
// hold only for some is valued a set of terms at a time. It may be called from several goroutines.
func (t *trials) value(h hypothesis) figures {
	type kind struct {
		terms   termSet
		product string
	}
	f := figures{make([]float64, len(t.policies)), make([]float64, len(t.policies))}
	valued := h.where(func(t term) bool { return t.isValued() })
	stores, homes, missing := map[kind][]float64{}, make([][]float64, len(t.policies)), make([][]int, 1<<len(valued))
	t.mu.Lock()
	for i, p := range t.policies {
		k := kind{valued.holding(p), p.product}
		if stores[k] == nil {
			key := valued.subset(k.terms).where(func(t term) bool { return t.reaches(p.product) }).key()
			if t.known[key] == nil {
				t.known[key] = slices.Repeat([]float64{pending}, len(t.policies))
			}
			stores[k] = t.known[key]
		}
		if homes[i], f.own[i] = stores[k], stores[k][i]; f.own[i] == pending {
			missing[k.terms] = append(missing[k.terms], i)
		}
	}
	t.mu.Unlock()
	for terms, indices := range missing {
		if indices != nil {
			t.fill(f.own, valued.subset(termSet(terms)), indices)
		}
	}
	t.mu.Lock()
	for i, home := range homes {
		home[i] = f.own[i]
	}
	t.mu.Unlock()
	presentation := h.presentation()
	for i, p := range t.policies {
		f.factor[i] = 1
		for n, holding := 0, presentation.holding(p); n < len(presentation); n++ {
			switch shown := presentation[n]; {
			case holding&(1<<n) == 0:
			case shown.cut != nil:
				f.own[i] = shown.cut(f.own[i])
			case shown.writes != nil:
				if shown.writes(p, f.shown(i)) {
					f.own[i] = f.theirs(i, p)
				}
			default:
				f.factor[i] *= shown.factor(p, shown.x)
			}
		}
	}
	return f
}

// fill values the policies at some indices. A change of rows that one product cannot take
// stops the whole book from being read, so the products are then tried apart.
func (t *trials) fill(into []float64, h hypothesis, indices []int) {
	policies := each.Map(indices, func(i int) *policy { return t.policies[i] })
	var products []string
	for _, p := range policies {
		if !slices.Contains(products, p.product) {
			products = append(products, p.product)
		}
	}
	changes := h.changes(func(product string) bool { return slices.Contains(products, product) })
	values, readable := t.valueAs(changes, h, policies)
	if readable || len(changes.Cells) == 0 || len(products) == 1 {
		for n, i := range indices {
			into[i] = values[n]
		}
		return
	}
	for _, half := range [][]string{products[:len(products)/2], products[len(products)/2:]} {
		t.fill(into, h, slices.DeleteFunc(slices.Clone(indices), func(i int) bool { return !slices.Contains(half, t.policies[i].product) }))
	}
}

// valueAs values policies in the book with some changes, and says whether that can be read. Of
// the hypothesis it takes the rest: the view, and the rounding of durations.
func (t *trials) valueAs(changes whatif.Changes, h hypothesis, policies []*policy) (values []float64, readable bool) {
	v := h.view(t.view)
	values = slices.Repeat([]float64{math.NaN()}, len(policies))
	isRisky := slices.ContainsFunc(changes.Set, func(set string) bool { return strings.Contains(set, "exponential") })
	if !isRisky && v.basis == t.view.basis && (v == t.view || v.against == reserveColumn || v.against == bookedColumn) {
		changes.Set = slices.Concat(t.spared, changes.Set)
	}
	portfolio, refs := compute.Portfolio{Workers: t.workers}, []int64(nil)
	if !t.whole {
		portfolio.Workers, refs = 1, refsOf(policies)
	}
	book, err := t.read(changes, refs)
	if readable = err == nil && !book.Problems().Has(report.Fatal); readable {
		err = valueRows(t.ctx, book, portfolio, v, policies, values, h.onGrid, func() {
			if t.whole {
				t.progress.confirming(book.Progress())
			}
		})
	}
	t.progress.tried(t.whole)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.err = cmp.Or(t.err, err)
	return values, readable
}

// valueRows values the rows of a book that are among some policies, on one basis alone.
func valueRows(ctx context.Context, book *reader.Book, portfolio compute.Portfolio, v view, policies []*policy, into []float64,
	adjust func(*compute.Row), tick func()) error {
	find := func(row *compute.Row) (int, bool) {
		return slices.BinarySearchFunc(policies, row.Ref, func(p *policy, ref int64) int { return cmp.Compare(p.ref, ref) })
	}
	batches := func(yield func([]compute.Row, error) bool) {
		for rows, err := range book.Batches(ctx) {
			rows = slices.DeleteFunc(rows, func(row compute.Row) bool {
				_, wanted := find(&row)
				return !wanted || row.Bases == nil
			})
			for i := range rows {
				rows[i].Bases, rows[i].Detail = rows[i].Bases[v.basis:][:1], false
				adjust(&rows[i])
			}
			if !yield(rows, err) {
				return
			}
		}
	}
	figure, results := v.reader(book.Inputs()), make([]compute.Result, v.basis+1)
	_, err := portfolio.Value(ctx, batches, func(rows []compute.Row) error {
		for _, row := range rows {
			i, _ := find(&row)
			results[v.basis], row.Results = row.Results[0], results
			into[i] = figure(&row)
		}
		book.Recycle(rows)
		tick()
		return nil
	})
	return errors.Join(err, ctx.Err())
}

// same reports whether two lists of the policies' figures differ by no more than rounding.
func (t *trials) same(a, b []float64) bool {
	for i, p := range t.policies {
		if !(math.Abs(a[i]-b[i]) <= precision*max(p.size, math.Abs(a[i]))) && !(math.IsNaN(a[i]) && math.IsNaN(b[i])) {
			return false
		}
	}
	return true
}

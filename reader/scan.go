package reader

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"sort"
	"sync"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/idset"
)

// rowBits is the part of a row's Ref that holds its row. The rest is its list.
const rowBits = 40

// scan is one pass over a book's policies.
type scan struct {
	book     *Book
	yield    func([]compute.Row, error) bool
	batch    []compute.Row
	store    store
	policies int

	// Lines are numbered through all lists, and firstLines[i] is that of list i's first row.
	ids        *idset.Set
	firstLines []uint32
	lastLine   uint32

	spellings memo[string]
	undated   bool
	idForms   idForms
	examples  examples
	saved     map[*sheet.File]*savedValues
}

var errStopped = errors.New("no more batches are wanted")

// Batches streams a row for each policy, in order, and may be ranged over once.
// The batches are the caller's to keep. They stop at the first fatal problem, but
// the reading goes on to find the others.
func (b *Book) Batches(ctx context.Context) iter.Seq2[[]compute.Row, error] {
	return func(yield func([]compute.Row, error) bool) {
		s := &scan{book: b, yield: yield, ids: idset.New(), batch: b.emptyBatch(),
			idForms: newIDForms(b.start), saved: map[*sheet.File]*savedValues{}}
		if err := s.run(ctx); err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}

func (s *scan) run(ctx context.Context) error {
	b := s.book
	if b.isZero() {
		return errNotOpened
	}
	if err := s.seeAssumptions(); err != nil {
		return err
	}
	for _, l := range b.model.lists {
		if err := s.readList(ctx, l); err != nil {
			return err
		}
	}
	if s.policies == 0 && len(b.model.lists) > 0 {
		b.log.warn(report.NoPolicies, b.model.lists[0].whole(), "there are no policies below the header")
	}
	s.examples.report(s.policies, b.log)
	s.checkOtherSheets()
	s.checkCalculation()
	b.detail.reportUnmet(b.log)
	b.model.checkStrays()
	b.progress.Store(math.Float64bits(1))
	return s.flush()
}

func (s *scan) readList(ctx context.Context, l *list) error {
	r := s.newListReader(l)
	var surveyErr, includeErr error
	l.include.other = sync.OnceValue(func() (row int) {
		row, includeErr = l.include.findOther(ctx)
		return row
	})
	l.survey = sync.OnceFunc(func() { surveyErr = l.gatherEvidence(ctx) })
	done := float64(len(s.firstLines))
	s.firstLines = append(s.firstLines, s.lastLine+1)
	seen, rows := 0, arranger{list: l, isMain: true}
	for row, err := range l.file.RowsAndMerged(l.name, r.warnOfMerged) {
		if err == nil && seen%batchSize == 0 {
			s.book.progress.Store(math.Float64bits((done + row.Progress) / float64(len(s.book.model.lists))))
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		if seen++; s.book.watch != nil {
			s.book.watch(l.file, l.name, row)
		}
		if r.row = row; row.Index <= l.header {
			r.checkTitle()
			continue
		}
		s.lastLine = r.lineNumber()
		if next := s.batch[:len(s.batch)+1]; r.read(rows.arrange(row), &next[len(s.batch)]) {
			s.batch, s.policies, l.policies = next, s.policies+1, l.policies+1
		}
		if len(s.batch) == batchSize {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
	r.finish()
	return cmp.Or(surveyErr, includeErr, ctx.Err())
}

func (s *scan) newListReader(l *list) *listReader {
	r := &listReader{scan: s, line: line{list: l, kinds: map[string]map[string]bool{}}, binder: newBinder(s.book.model, l)}
	if s.book.previous != nil {
		r.former = newBinder(s.book.previous.model, l)
	}
	r.groupBy = each.Map(s.book.inputs.GroupBy, l.column)
	r.carried = l.carriedColumns(s.book.inputs.Carry)
	r.unused = newUnusedColumns(l, r.groupBy)
	return r
}

func (s *scan) flush() error {
	if len(s.batch) == 0 || s.book.log.problems.Has(report.Fatal) {
		s.batch = s.batch[:0]
		return nil
	}
	if !s.yield(s.batch, nil) {
		return errStopped
	}
	s.batch = s.book.emptyBatch()
	return nil
}

func (r *listReader) lineNumber() uint32 {
	return r.firstLines[len(r.firstLines)-1] + uint32(r.row.Index)
}

func (r *listReader) ref() int64 { return int64(len(r.firstLines)-1)<<rowBits | int64(r.row.Index) }

func (s *scan) placeOfLine(line uint32) place {
	i := sort.Search(len(s.firstLines), func(i int) bool { return s.firstLines[i] > line }) - 1
	return s.book.model.lists[i].rowAt(int(line - s.firstLines[i]))
}

// listOf returns the list and the row that a policy came from.
func (b *Book) listOf(row *compute.Row) (*list, int) {
	return b.model.lists[row.Ref>>rowBits], int(row.Ref & (1<<rowBits - 1))
}

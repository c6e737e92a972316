package explain

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// pick is a policy that may be explained.
type pick struct {
	row    compute.Row
	result compute.Result
	// place counts the book's rows. size is the row's total reserve, without its sign.
	place int
	size  float64
	// lot is the policy's draw. It depends on the seed and the id alone, so that a
	// sample stays the same when the list is sorted.
	lot    uint64
	chosen string
}

func bySize(a, b *pick) int { return cmp.Or(cmp.Compare(b.size, a.size), byLot(a, b)) }
func byLot(a, b *pick) int  { return cmp.Or(cmp.Compare(a.lot, b.lot), cmp.Compare(a.place, b.place)) }

// picker chooses policies as they stream by, and keeps only those that may be chosen.
type picker struct {
	request Request
	basis   int
	places  int
	asked   map[string]*pick
	// similar holds an id that differs from one asked for only in case, or in leading zeros.
	similar map[string]string

	ofProduct      map[string]*pick
	largest, drawn []*pick
}

func newPicker(request Request, basis int) *picker {
	p := &picker{request: request, basis: basis, asked: map[string]*pick{}, similar: map[string]string{}, ofProduct: map[string]*pick{}}
	for _, id := range request.Policies {
		p.asked[parse.Trim(id)], p.similar[loosely(id)] = nil, ""
	}
	return p
}

func loosely(id string) string { return strings.TrimLeft(strings.ToLower(parse.Trim(id)), "0") }

func (p *picker) observe(rows []compute.Row) error {
	for i := range rows {
		row := &rows[i]
		candidate := pick{place: p.places}
		if p.places++; p.basis < len(row.Results) {
			candidate.result = row.Results[p.basis]
		}
		var kept *pick
		keep := func() *pick {
			if kept == nil {
				kept = new(candidate)
				kept.row = *row
				kept.row.Results = nil
			}
			return kept
		}
		if earlier, asked := p.asked[row.Policy.ID]; asked {
			if earlier == nil {
				p.asked[row.Policy.ID] = keep()
			}
			continue
		}
		if len(p.similar) > 0 {
			if _, near := p.similar[loosely(row.Policy.ID)]; near {
				p.similar[loosely(row.Policy.ID)] = row.Policy.ID
			}
		}
		if p.request.Sample < 1 || candidate.result.Status != compute.Valued {
			continue
		}
		var seed [64]byte
		digest := sha256.Sum256(append(binary.LittleEndian.AppendUint64(seed[:0], p.request.Seed), row.Policy.ID...))
		candidate.size, candidate.lot = math.Abs(row.Count*candidate.result.Booked), binary.LittleEndian.Uint64(digest[:])
		if product := row.Policy.Product.Name; p.ofProduct[product] == nil || bySize(&candidate, p.ofProduct[product]) < 0 {
			p.ofProduct[product] = keep()
		}
		p.largest, p.drawn = p.rank(p.largest, &candidate, bySize, keep), p.rank(p.drawn, &candidate, byLot, keep)
	}
	return nil
}

// rank keeps the first of a sample's size in some order.
func (p *picker) rank(best []*pick, candidate *pick, order func(a, b *pick) int, keep func() *pick) []*pick {
	if len(best) == p.request.Sample && order(candidate, best[len(best)-1]) > 0 {
		return best
	}
	at, _ := slices.BinarySearchFunc(best, candidate, order)
	best = slices.Insert(best, at, keep())
	return best[:min(len(best), p.request.Sample)]
}

// finish returns the policies asked for, in that order, and then the sample in the book's.
func (p *picker) finish() ([]*pick, error) {
	var picks []*pick
	var unknown []error
	for _, id := range p.request.Policies {
		switch found, similar := p.asked[parse.Trim(id)], p.similar[loosely(id)]; {
		case found == nil && similar != "":
			unknown = append(unknown, fmt.Errorf("there is no policy %q; did you mean %q?", id, similar))
		case found == nil:
			unknown = append(unknown, fmt.Errorf("there is no policy %q; give an id from the column Policy", id))
		case found.chosen == "":
			found.chosen, picks = "asked for", append(picks, found)
		}
	}
	if picks = append(picks, p.sample()...); unknown == nil && picks == nil {
		return nil, errors.New("no policy is in force and valued, so there is no sample; xlval check lists the problems")
	}
	return picks, errors.Join(unknown...)
}

// sample takes the largest policy of every product, even if those are more than
// were asked for. Of the rest, half are the largest reserves and half are drawn.
func (p *picker) sample() []*pick {
	var sample []*pick
	take := func(from []*pick, size int, reason string) {
		for _, candidate := range from {
			if len(sample) < size && candidate.chosen == "" {
				candidate.chosen, sample = reason, append(sample, candidate)
			}
		}
	}
	take(slices.Collect(maps.Values(p.ofProduct)), len(p.ofProduct), "largest of its product")
	take(p.largest, (len(sample)+p.request.Sample)/2, "large reserve")
	take(p.drawn, p.request.Sample, "at random")
	slices.SortFunc(sample, func(a, b *pick) int { return cmp.Compare(a.place, b.place) })
	return sample
}

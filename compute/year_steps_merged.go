package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// mergedYear makes one step of a whole year. Where every move ends the policy and
// nothing inside the year is asked for, the outcomes of all its instants and
// pieces are simply all the ways to leave, each with what was paid until then.
// One long list is much quicker to weigh than many short ones. For the mean alone
// there is no list: paid takes each payment times its chance, and is taken as sure.
type mergedYear struct {
	on bool
	// stay is the chance of no exit so far, and paid what has been paid so far.
	stay            float64
	paid            []float64
	chances, claims []float64
}

// canMerge says that the year in hand may be one step.
func (b *builder) canMerge() bool {
	return len(b.states) == 1 && !b.transitions && !b.poles && !b.columns.byCause && len(b.streams) == 0 && !b.clocked
}

func (f *mergedYear) begin(on bool, width int) {
	f.on, f.stay, f.paid, f.chances, f.claims = on, 1, numeric.Resize(f.paid, width), f.chances[:0], f.claims[:0]
	clear(f.paid)
}

// mergeExit adds a way to leave at a node: by a move with its claims or, if that is nil, with nothing.
func (b *builder) mergeExit(mv *move, node int, chance float64) {
	f := &b.merged
	if chance *= f.stay; chance == 0 {
		return // what it would pay may be undefined
	}
	if b.meanAlone {
		for j := 0; mv != nil && j < len(mv.claims); j++ {
			if i := mv.claims[j]; b.active[i] {
				f.paid[b.weightings[i].column] += chance * b.values[i][node]
			}
		}
		return
	}
	f.chances = append(f.chances, chance)
	pay, first := f.claims, len(f.claims)
	pay = append(pay, f.paid...)
	for j := 0; mv != nil && j < len(mv.claims); j++ {
		if i := mv.claims[j]; b.active[i] {
			pay[first+b.weightings[i].column] += b.values[i][node]
		}
	}
	f.claims = pay
}

// mergeInstant is exitStep, for a merged year.
func (b *builder) mergeInstant(rows []int) {
	moves := b.states[0].moves
	for i := range moves {
		if mv := &moves[i]; slices.Contains(rows, mv.row) {
			b.mergeExit(mv, 0, b.chances[mv.row])
			b.merged.stay *= 1 - b.chances[mv.row]
		}
	}
}

// mergePiece is the rest of integrate, for a merged year.
func (b *builder) mergePiece(n int) {
	var surviving [numeric.MaxNodes + 1]float64
	if !b.survive(0, surviving[:n+1]) {
		if b.merged.stay != 0 {
			numeric.Fill(b.merged.paid, math.NaN())
		}
		return
	}
	moves, unpaid := b.states[0].moves, 0.0
	for i := range moves {
		mv := &moves[i]
		if !b.flowsOut(mv.row) {
			continue
		}
		for node, hazard := range b.hazards[mv.row][:n] {
			if len(mv.claims) == 0 {
				unpaid += surviving[node] * hazard
			} else {
				b.mergeExit(mv, node, surviving[node]*hazard)
			}
		}
	}
	b.mergeExit(nil, 0, unpaid)
	b.merged.stay *= surviving[n]
}

// mergedStep adds the year as one step.
func (b *builder) mergedStep() {
	if f := &b.merged; b.meanAlone {
		f.chances, f.claims = append(f.chances, 1-f.stay), append(f.claims, f.paid...)
	}
	br := b.Add(calendar.Merged, float64(b.year), 1).Branch(0)
	br.Stay, br.Paid = b.merged.stay, b.merged.paid
	br.Exits = append(b.Exits(1), recursion.Exit{To: recursion.Out, Chance: b.merged.chances, Claims: b.merged.claims})
}

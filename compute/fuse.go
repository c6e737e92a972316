package compute

import "math"

// fusion makes one step of a whole year. Where every move ends the policy and
// nothing inside the year is asked for, the outcomes of all its instants and
// pieces are simply all the ways to leave, each with what was paid until then.
// One long list is much quicker to weigh than many short ones.
type fusion struct {
	on bool
	// stay is the chance of no exit so far, and held what has been paid so far.
	stay         float64
	held         []float64
	chances, pay []float64
}

// canFuse says that the year in hand may be one step.
func (b *builder) canFuse() bool {
	return len(b.states) == 1 && !b.linked && !b.poles && !b.ledger.byCause && len(b.streams) == 0
}

func (f *fusion) begin(on bool, width int) {
	f.on, f.stay, f.held, f.chances, f.pay = on, 1, resize(f.held, width), f.chances[:0], f.pay[:0]
	clear(f.held)
}

// fuseExit adds a way to leave at a node: by a move with its claims or, if that is nil, with nothing.
func (b *builder) fuseExit(mv *move, node int, chance float64) {
	f := &b.fused
	if chance *= f.stay; chance == 0 {
		return // what it would pay may be undefined
	}
	f.chances = append(f.chances, chance)
	pay, first := f.pay, len(f.pay)
	pay = append(pay, f.held...)
	for j := 0; mv != nil && j < len(mv.claims); j++ {
		if i := mv.claims[j]; b.active[i] {
			pay[first+b.postings[i].column] += b.values[i][node]
		}
	}
	f.pay = pay
}

// fuseInstant is exitStep, for a fused year.
func (b *builder) fuseInstant() {
	moves := b.states[0].moves
	for i := range moves {
		if mv := &moves[i]; b.hazards[mv.row][0] != 0 {
			b.fuseExit(mv, 0, b.hazards[mv.row][0])
			b.fused.stay *= 1 - b.hazards[mv.row][0]
		}
	}
}

// fusePiece is the rest of addPiece, for a fused year.
func (b *builder) fusePiece(n int) {
	var survival [maxNodes + 1]float64
	if !b.survive(0, survival[:n+1]) {
		fill(b.fused.held, math.NaN())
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
				unpaid += survival[node] * hazard
			} else {
				b.fuseExit(mv, node, survival[node]*hazard)
			}
		}
	}
	b.fuseExit(nil, 0, unpaid)
	b.fused.stay *= survival[n]
}

// fusedStep puts the year on the tape.
func (b *builder) fusedStep() {
	br := b.add(fused, float64(b.year), 1).branch(0)
	br.stay, br.held = b.fused.stay, b.fused.held
	br.exits = b.exits.take(1)
	br.exits[0] = exit{to: out, chance: b.fused.chances, pay: b.fused.pay}
}

package compute

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"unique"
)

// cell is a model with its means and covariances for amounts of 1. A loss is
// linear in a policy's amounts, so each policy of the cell only has to scale them.
type cell struct {
	// What every policy reads comes first and together: in a large book, a policy
	// spends more time waiting for its cell to come from memory than on arithmetic.
	key    cellKey
	solved sync.Once
	// values holds every state at every anniversary or, if the model is
	// anchored, at the one point that the cell is for. A few fit in near.
	values []float64
	near   [14]float64
	model
	ledger ledger
}

// cellKey is plain memory, with times as bits, so that it hashes quickly.
type cellKey struct {
	setting *setting
	// reserveWeights are the policy's factors in flows that pay the reserve.
	reserveWeights          unique.Handle[string]
	term, tables, curve, at uint64
	ages                    [maxLives]int16
	issueYear               int16
	stage                   int16
}

// slot returns the key's place in a worker's list of recent cells.
func (k *cellKey) slot() uint64 {
	const odd = 0x9e3779b97f4a7c15
	small := uint64(k.ages[0]) | uint64(k.ages[1])<<16 | uint64(k.issueYear)<<32 | uint64(k.stage)<<48
	hash := (small*odd ^ k.setting.serial) * odd
	hash = (hash ^ hash>>32 ^ k.term>>32) * odd
	return (hash ^ hash>>32 ^ k.at) * odd >> (64 - recentBits)
}

// cell returns the cell that values a contract at a point.
func (w *worker) cell(c *contract, r reading, at point) (*cell, *Fault) {
	st := w.setting(c.policy.Product, c.basis, r)
	if st.fault != nil {
		return nil, st.fault
	}
	if fault := c.fits(st.plan); fault != nil {
		return nil, fault
	}
	key := cellKey{setting: st, term: math.Float64bits(c.term)}
	for life := range st.chain.lives {
		key.ages[life] = int16(c.ages[life])
	}
	if st.generational {
		key.issueYear = int16(c.issueYear())
	}
	if st.anchored() {
		key.tables, key.curve = math.Float64bits(c.tables), math.Float64bits(c.curve)
		key.at, key.stage = math.Float64bits(at.t), int16(at.stage)
	}
	if st.reserve {
		key.reserveWeights = c.reserveWeights(st.plan)
	}
	// A place has room for two cells, the later first.
	recent := &w.cells[key.slot()]
	for _, found := range recent {
		if found != nil && found.key == key {
			return found, found.fault
		}
	}
	found := share(w.store, &w.store.cells, key, cellSize+32*len(st.flows), func() *cell { return w.store.newCell(key, c) })
	recent[0], recent[1] = found, recent[0]
	return found, found.fault
}

func (c *contract) reserveWeights(p *plan) unique.Handle[string] {
	var bits []byte
	for i := range p.flows {
		if f := &p.flows[i]; f.Amount.Reserve {
			bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(c.scale(f)))
		}
	}
	return unique.Make(string(bits))
}

func (s *store) newCell(key cellKey, c *contract) *cell {
	st := key.setting
	made := &cell{key: key, ledger: st.shared.ledger}
	if st.anchored() {
		// The times in a policy's own life are the same wherever the valuation falls.
		unanchored := cellKey{setting: st, term: key.term, ages: key.ages, issueYear: key.issueYear}
		made.model = *share(s, &s.models, unanchored, cellSize, func() *model { return newModel(key) })
	} else {
		made.model = *newModel(key)
	}
	made.origin, made.discount.origin = math.Float64frombits(key.tables), math.Float64frombits(key.curve)
	if st.reserve {
		l := &made.ledger
		l.later, l.first = slices.Clone(l.later), slices.Clone(l.first)
		for i := range st.flows {
			if f := &st.flows[i]; f.Amount.Reserve {
				l.later[i].weight, l.first[i].weight = c.scale(f), c.scale(f)
			}
		}
	}
	return made
}

func (c *cell) measure() covariances { return covariances(c.shared.width) }

func (c *cell) solve(w *worker, at point) {
	p := &w.pass
	p.begin(&c.model, &c.ledger, demands{}, c.measure())
	if c.anchored() {
		if c.sharesYears(at) {
			w.backByStem(c, at)
		} else {
			p.backTo(at)
		}
		c.values = append(c.near[:0], p.tracks[0].values...)
	} else {
		size := len(p.tracks[0].values)
		c.values = make([]float64, (floor(c.horizon)+1)*size)
		for year := floor(c.horizon); year >= 0; year-- {
			p.backYear(year, anniversary(0))
			copy(c.values[year*size:], p.tracks[0].values)
		}
	}
	w.store.spend(8 * len(c.values))
}

// read returns the means and covariances of the cell's columns for a state at a
// point, as present values. They last until the worker's next read.
func (w *worker) read(c *cell, state int, at point) []float64 {
	c.solved.Do(func() { c.solve(w, at) })
	size := c.measure().size()
	values, year, stride := c.values, floor(at.t), size*len(c.states)
	switch {
	case c.anchored():
	case year <= floor(c.horizon) && !anniversary(year).before(at):
		values = values[year*stride:]
	default:
		p := &w.pass
		p.begin(&c.model, &c.ledger, demands{}, c.measure())
		if year < floor(c.horizon) {
			copy(p.tracks[0].values, values[(year+1)*stride:])
		}
		if at.before(c.end()) {
			p.backYear(year, at)
		}
		values = p.tracks[0].values
	}
	w.value = resize(w.value, size)
	return c.read(w.value, values, &c.ledger, state, at)
}

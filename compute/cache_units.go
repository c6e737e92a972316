package compute

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"unique"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// unitValues is a model with its means and covariances for amounts of 1. A loss is
// linear in a policy's amounts, so each policy of the model only has to scale them.
type unitValues struct {
	// What every policy reads comes first and together: in a large book, a policy
	// spends more time waiting for these to come from memory than on arithmetic.
	key    unitKey
	solved sync.Once
	// values holds every state at every anniversary or, if the model is
	// anchored, at the one point that they are for. A few fit in near.
	values []float64
	near   [14]float64
	policyModel
	columns lossColumns
}

// unitKey is plain memory, with times as bits, so that it hashes quickly.
type unitKey struct {
	basisModel *basisModel
	// reserveWeights are the policy's factors in flows that pay the reserve.
	reserveWeights          unique.Handle[string]
	term, tables, curve, at uint64
	ages                    [maxLives]int16
	issueYear               int16
	stage                   int16
}

// slot returns the key's place in a worker's list of recent unit values.
func (k *unitKey) slot() uint64 {
	const odd = 0x9e3779b97f4a7c15
	small := uint64(k.ages[0]) | uint64(k.ages[1])<<16 | uint64(k.issueYear)<<32 | uint64(k.stage)<<48
	hash := (small*odd ^ k.basisModel.serial) * odd
	hash = (hash ^ hash>>32 ^ k.term>>32) * odd
	return (hash ^ hash>>32 ^ k.at) * odd >> (64 - recentBits)
}

// unitValues returns those that value a contract at a point.
func (w *worker) unitValues(c *contract, use purpose, at calendar.Point) (*unitValues, *Fault) {
	assumed := w.basisModel(c.policy.Product, c.basis, use)
	if assumed.fault != nil {
		return nil, assumed.fault
	}
	if fault := c.fits(assumed.productModel); fault != nil {
		return nil, fault
	}
	key := unitKey{basisModel: assumed, term: math.Float64bits(c.term)}
	for life := range assumed.chain.lives {
		key.ages[life] = int16(c.ages[life])
	}
	if assumed.generational {
		key.issueYear = int16(c.issueYear())
	}
	if assumed.anchored() {
		key.tables, key.curve = math.Float64bits(c.tables), math.Float64bits(c.curve)
		key.at, key.stage = math.Float64bits(at.T), int16(at.Stage)
	}
	if assumed.reserve {
		key.reserveWeights = c.reserveWeights(assumed.productModel)
	}
	// A place has room for two entries, the later first.
	recent := &w.units[key.slot()]
	for _, found := range recent {
		if found != nil && found.key == key {
			return found, found.fault
		}
	}
	found := share(w.cache, &w.cache.units, key, unitSize+32*len(assumed.flows), func() *unitValues { return w.cache.newUnitValues(key, c) })
	recent[0], recent[1] = found, recent[0]
	return found, found.fault
}

func (c *contract) reserveWeights(p *productModel) unique.Handle[string] {
	var bits []byte
	for i := range p.flows {
		if f := &p.flows[i]; f.Amount.Reserve {
			bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(c.scale(f)))
		}
	}
	return unique.Make(string(bits))
}

func (s *cache) newUnitValues(key unitKey, c *contract) *unitValues {
	assumed := key.basisModel
	made := &unitValues{key: key, columns: assumed.unitColumns.lossColumns}
	if assumed.anchored() {
		// The times in a policy's own life are the same wherever the valuation falls.
		unanchored := unitKey{basisModel: assumed, term: key.term, ages: key.ages, issueYear: key.issueYear}
		made.policyModel = *share(s, &s.policies, unanchored, unitSize, func() *policyModel { return newPolicyModel(key) })
	} else {
		made.policyModel = *newPolicyModel(key)
	}
	made.origin, made.discount.origin = math.Float64frombits(key.tables), math.Float64frombits(key.curve)
	if assumed.reserve {
		l := &made.columns
		l.later, l.first = slices.Clone(l.later), slices.Clone(l.first)
		for i := range assumed.flows {
			if f := &assumed.flows[i]; f.Amount.Reserve {
				l.later[i].weight, l.first[i].weight = c.scale(f), c.scale(f)
			}
		}
	}
	return made
}

func (c *unitValues) measure() loss.Covariances { return loss.Covariances(c.unitColumns.width) }

func (c *unitValues) solve(w *worker, at calendar.Point) {
	p := &w.pass
	p.begin(&c.policyModel, &c.columns, demands{}, c.measure())
	if c.anchored() {
		if c.sharesYears(at) {
			w.backBySharedYears(c, at)
		} else {
			p.backTo(at)
		}
		c.values = append(c.near[:0], p.losses[0].Values...)
	} else {
		size := len(p.losses[0].Values)
		c.values = make([]float64, (calendar.Floor(c.horizon)+1)*size)
		for year := calendar.Floor(c.horizon); year >= 0; year-- {
			p.backYear(year, calendar.Anniversary(0))
			copy(c.values[year*size:], p.losses[0].Values)
		}
	}
	w.cache.spend(8 * len(c.values))
}

// read returns the means and covariances of the unit columns for a state at a
// point, as present values. They last until the worker's next read.
func (w *worker) read(c *unitValues, state int, at calendar.Point) []float64 {
	c.solved.Do(func() { c.solve(w, at) })
	size := c.measure().Size()
	values, year, stride := c.values, calendar.Floor(at.T), size*len(c.states)
	switch {
	case c.anchored():
	case year <= calendar.Floor(c.horizon) && !calendar.Anniversary(year).Before(at):
		values = values[year*stride:]
	default:
		p := &w.pass
		p.begin(&c.policyModel, &c.columns, demands{}, c.measure())
		if year < calendar.Floor(c.horizon) {
			copy(p.losses[0].Values, values[(year+1)*stride:])
		}
		if at.Before(c.end()) {
			p.backYear(year, at)
		}
		values = p.losses[0].Values
	}
	w.value = numeric.Resize(w.value, size)
	return c.read(w.value, values, &c.columns, state, at)
}

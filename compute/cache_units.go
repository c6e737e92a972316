package compute

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unique"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// unitValues is a model with its means and covariances for weights of 1. A loss is
// linear in a policy's weights, so each policy of the model only has to scale them.
type unitValues struct {
	// What every policy reads comes first and together: in a large book, a policy
	// spends more time waiting for these to come from memory than on arithmetic.
	key unitKey
	// solved is the number of anniversaries, from the last, whose values are known.
	solved atomic.Int32
	// pinned says that values are for the one point that the key names. Otherwise they
	// are for every anniversary. Each is for every state, and a few fit in near.
	pinned bool
	values []float64
	near   [14]float64
	policyModel
	columns lossColumns
	solving sync.Mutex
	course  reserveCourse
	// settled, if set, has the values for the years after a stress has stopped changing.
	settled *unitValues
}

// unitKey is plain memory, with times as bits, so that it hashes quickly.
type unitKey struct {
	basisModel *basisModel
	// figures are those of the policy that its loss is not linear in: the parameters
	// of its formulas, and its weights in flows that pay the reserve.
	figures   unique.Handle[string]
	birthdays unique.Handle[birthdays]
	// digest is a hash of those two.
	digest, term, tables, curve, at uint64
	ages                            [maxLives]int16
	issueYear                       int16
	stage                           calendar.Stage
	// alone says that the values are not worth sharing, as the policy is valued by a walk.
	alone bool
}

// slot returns the key's place in a worker's list of recent unit values.
func (k *unitKey) slot() uint64 {
	const odd = 0x9e3779b97f4a7c15
	small := uint64(k.ages[0]) | uint64(k.ages[1])<<16 | uint64(k.issueYear)<<32 | uint64(k.stage)<<48
	hash := (small*odd ^ k.basisModel.serial) * odd
	hash = (hash ^ hash>>32 ^ k.term>>32) * odd
	return (hash ^ hash>>32 ^ k.at ^ k.digest) * odd >> (64 - recentBits)
}

// unitValues returns those that value a contract at a point or, if that is Endless, at any.
func (w *worker) unitValues(c *contract, use purpose, at calendar.Point) (*unitValues, *Fault) {
	if c.meansOnly {
		use |= forMeans
	}
	assumed := w.basisModel(c.policy.Product, c.basis, use)
	if assumed.fault != nil {
		return nil, assumed.fault
	}
	if fault := c.fits(assumed.productModel); fault != nil {
		return nil, fault
	}
	if assumed.unsolvable != nil && c.policy.Premium == nil {
		return nil, assumed.unsolvable
	}
	if len(assumed.others) > 0 {
		w.refer(c)
	}
	if assumed.formulas && use&unweighted == 0 && !c.hasWeights(assumed.productModel) {
		// Whether a lacking figure matters depends on the branches taken.
		return w.unitValues(c, use|unweighted, at)
	}
	if assumed.settled != nil && at != calendar.Endless {
		if own := w.onSettled(assumed, c, at); own != nil {
			return own, nil
		}
	}
	return w.unitValuesOn(assumed, c, at)
}

// alone says that a contract can be walked, and that hardly any other would have its unit values at a point.
func (c *contract) alone(assumed *basisModel, at calendar.Point) bool {
	return assumed.route != nil && !assumed.woolhouse && at != calendar.Endless &&
		(c.fractions != nil || assumed.program.personal() || assumed.anchored() && !(c.policy.Issued.IsZero() && calendar.Falls(at.T, 12)))
}

func (w *worker) unitValuesOn(assumed *basisModel, c *contract, at calendar.Point) (*unitValues, *Fault) {
	key := unitKey{basisModel: assumed, term: math.Float64bits(c.term), alone: c.alone(assumed, at)}
	for life := range assumed.chain.lives {
		key.ages[life] = int16(c.ages[life])
	}
	if assumed.generational {
		key.issueYear = int16(c.issueYear())
	}
	if assumed.anchored() {
		key.tables, key.curve = math.Float64bits(c.tables), math.Float64bits(c.curve)
		key.at, key.stage = math.Float64bits(at.T), at.Stage
	}
	if key.alone {
		own := w.cache.setUnitValues(w.roomForUnit(), key, c, false)
		return own, own.fault
	}
	if assumed.reserve || assumed.program.personal() {
		if !w.setFigures(&key, c) {
			own := w.cache.setUnitValues(w.roomForUnit(), key, c, false)
			return own, own.fault
		}
	}
	if c.fractions != nil {
		key.birthdays = unique.Make(*c.birthdays())
		key.digest ^= maphash.Comparable(digestSeed, *c.fractions)
	}
	// A place has room for two entries, the later first.
	recent := &w.units[key.slot()]
	for _, found := range recent {
		if found != nil && found.key == key {
			return found, found.fault
		}
	}
	if assumed.program.personal() || c.fractions != nil {
		if own := w.unsharedValues(key, c); own != nil {
			return own, own.fault
		}
	}
	found := share(w.cache, &w.cache.units, key, unitSize+32*len(assumed.flows), func() *unitValues { return w.cache.setUnitValues(new(unitValues), key, c, true) })
	recent[0], recent[1] = found, recent[0]
	return found, found.fault
}

// unsharedValues returns values for parameters that the worker has not met before,
// or nil. Most such never come again, and would only push others out of the cache.
func (w *worker) unsharedValues(key unitKey, c *contract) *unitValues {
	for _, own := range w.unshared {
		if own != nil && own.key == key {
			return own
		}
	}
	if w.met == nil {
		w.met = make([]uint64, 1<<recentBits)
	}
	if w.met[key.slot()] == key.digest {
		return nil
	}
	w.met[key.slot()] = key.digest
	copy(w.unshared[1:], w.unshared[:])
	w.unshared[0] = w.cache.setUnitValues(new(unitValues), key, c, false)
	return w.unshared[0]
}

func (c *contract) hasWeights(p *productModel) bool {
	for i := range p.flows {
		if !numeric.Finite(c.scale(&p.flows[i])) {
			return false
		}
	}
	return true
}

// setFigures completes a key, and reports whether other policies can share its values.
// They cannot if those depend on the policy's premium or its reserves on other bases.
func (w *worker) setFigures(key *unitKey, c *contract) bool {
	p := key.basisModel.productModel
	if p.program.reads&anyPremium != 0 || p.program.uses&usesCourse != 0 {
		return false
	}
	bits, defined := w.bits[:0], true
	add := func(figure float64) {
		bits, defined = binary.LittleEndian.AppendUint64(bits, math.Float64bits(figure)), defined && numeric.Finite(figure)
	}
	for i := range p.flows {
		if f := &p.flows[i]; f.reserve != nil && !f.ceded() {
			add(c.scale(f))
		}
	}
	for _, n := range p.program.parameters {
		if n.personal() {
			add(c.figure(n))
		}
	}
	w.bits, key.figures, key.digest = bits, unique.Make(string(bits)), maphash.Bytes(digestSeed, bits)
	return defined // only the policy itself can say why a figure is not
}

var digestSeed = maphash.MakeSeed()

// setUnitValues fills in empty ones for a key, and returns them.
func (s *cache) setUnitValues(made *unitValues, key unitKey, c *contract, shared bool) *unitValues {
	assumed := key.basisModel
	made.key, made.pinned, made.columns = key, assumed.anchored() && key.at != math.Float64bits(calendar.Endless.T), assumed.unitColumns.lossColumns
	if assumed.anchored() && !assumed.program.personal() && assumed.program.uses&usesProjection == 0 && c.fractions == nil {
		// The times in a policy's own life are the same wherever the valuation falls.
		unanchored := unitKey{basisModel: assumed, term: key.term, ages: key.ages, issueYear: key.issueYear}
		made.policyModel = *share(s, &s.policies, unanchored, unitSize, func() *policyModel { return newPolicyModel(key, c, true) })
	} else {
		made.policyModel = *newPolicyModel(key, c, shared)
	}
	made.origin, made.discount.origin = math.Float64frombits(key.tables), math.Float64frombits(key.curve)
	if shared && assumed.formulas {
		s.spend(made.scope.size())
	}
	if assumed.reserve {
		l := &made.columns
		l.later, l.first = slices.Clone(l.later), slices.Clone(l.first)
		for i := range assumed.flows {
			if f := &assumed.flows[i]; f.reserve != nil && !f.ceded() {
				l.later[i].weight, l.first[i].weight = c.scale(f), c.scale(f)
			}
		}
	}
	return made
}

func (c *unitValues) covariances() loss.Covariances { return loss.Covariances(c.unitColumns.width) }

// size is the number of values for one state at one time.
func (c *unitValues) size() int {
	if c.meansOnly {
		return c.unitColumns.width
	}
	return c.covariances().Size()
}

// begin starts a pass for the unit values, perhaps for one policy alone.
func (c *unitValues) begin(p *pass, from origin) {
	if d := (demands{meanAlone: c.meansOnly, from: from}); c.meansOnly {
		p.begin(&c.policyModel, &c.columns, d, loss.Means(c.unitColumns.width))
	} else {
		p.begin(&c.policyModel, &c.columns, d, c.covariances())
	}
}

// backYears takes the pass of some unit values from the end of a policy year back to a point, and puts the values at
// each anniversary into kept, unless that is nil. A year is walked if it can be.
func (w *worker) backYears(c *unitValues, last int, at calendar.Point, kept []float64) {
	p, k := &w.pass, &w.walk
	walks := (c.meansOnly || !c.transitions) && k.start(&c.policyModel, &c.columns, p.demands, at, float64(min(last+1, calendar.Floor(c.horizon))))
	for year := last; year >= calendar.Floor(at.T) && at.Before(c.end()); year-- {
		if !walks || !k.backYear(year, &p.losses[0]) {
			p.backYear(year, at)
		}
		if kept != nil {
			copy(kept[year*len(p.losses[0].Values):], p.losses[0].Values)
		}
	}
}

// solve takes the recursion back until so many anniversaries are known, or to the point of pinned values.
func (c *unitValues) solve(w *worker, at calendar.Point, anniversaries int) {
	c.solving.Lock()
	defer c.solving.Unlock()
	p, solved, last := &w.pass, int(c.solved.Load()), calendar.Floor(c.horizon)
	if solved >= anniversaries {
		return
	}
	c.begin(p, origin{})
	size := len(p.losses[0].Values)
	switch {
	case c.pinned:
		w.backFromEnd(c, at)
		c.values = append(c.near[:0], p.losses[0].Values...)
	case c.clocked:
		c.solveByMonths(p)
	default:
		if solved == 0 {
			c.values = make([]float64, (last+1)*size)
		} else {
			copy(p.losses[0].Values, c.values[(last+1-solved)*size:])
		}
		w.backYears(c, last-solved, calendar.Anniversary(last+1-anniversaries), c.values)
	}
	if c.solved.Store(int32(anniversaries)); solved == 0 && c.owner == nil && c.settled == nil && !c.key.alone {
		w.cache.spend(c.cost())
	}
}

// read returns the means and covariances of the unit columns for a policy at a
// point, as present values. They last until the worker's next read.
func (w *worker) read(c *unitValues, s standing, at calendar.Point) []float64 {
	return w.pick(c, w.valuesAt(c, s.at(at.T), at), c.size(), c.cohortOf(s, at.T), at)
}

// pick is read, from so many values for each cohort.
func (w *worker) pick(c *unitValues, values []float64, size, cohort int, at calendar.Point) []float64 {
	w.value = numeric.Resize(w.value, size)
	return c.read(w.value, values, &c.columns, cohort, at)
}

// valuesAt returns the values at a point of at least those cohorts that a policy can
// have reached from an origin. They last until the worker's next pass.
func (w *worker) valuesAt(c *unitValues, from origin, at calendar.Point) []float64 {
	if c.cohorts != nil && !c.pinned {
		return w.cohortValues(c, from, at)
	}
	year, anniversaries := calendar.Floor(at.T), 1
	between := !c.pinned && calendar.Anniversary(year).Before(at)
	if between {
		anniversaries = max(1, calendar.Floor(c.horizon)-year)
	} else if !c.pinned {
		anniversaries = max(1, calendar.Floor(c.horizon)-year+1)
	}
	if int(c.solved.Load()) < anniversaries {
		c.solve(w, at, anniversaries)
	}
	if c.pinned {
		return c.values
	}
	stride := c.size() * len(c.states)
	if !between && year <= calendar.Floor(c.horizon) {
		return c.values[year*stride:]
	}
	p := &w.pass
	c.begin(p, origin{})
	if year < calendar.Floor(c.horizon) {
		copy(p.losses[0].Values, c.values[(year+1)*stride:])
	}
	w.backYears(c, year, at, nil)
	return p.losses[0].Values
}

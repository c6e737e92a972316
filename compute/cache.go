package compute

import (
	"slices"
	"sync"
	"sync/atomic"

	"xlval/compute/internal/recursion"
)

// cacheBudget is about how many bytes of shared work are kept for each basis, and again for its
// treaties, up to mostBudgets times. When they are spent the cache starts afresh, which changes no result.
const cacheBudget, mostBudgets = 80 << 20, 3

// Rough sizes in bytes, with the inputs that an entry keeps alive.
const (
	productSize = 8000
	rowSize     = 1200
	nodeSize    = 400
	basisSize   = 800
	unitSize    = 900
	fitSize     = 100
)

// entries are all that a cache drops when it starts afresh.
type entries struct {
	curves     map[curveKey]*yieldCurve
	improved   map[*Improvement]*improvementFactors
	laws       map[Law]*Table
	alike      map[*CashFlow]*Product
	products   map[productKey]*productModel
	amounts    map[amountsKey]*atomic.Pointer[[]float64]
	bases      map[basisKey]*basisModel
	unstressed map[unstressedKey]*basisModel
	units      map[unitKey]*unitValues
	policies   map[unitKey]*policyModel
	rerated    map[[2]*Basis]*Basis
}

// cache holds the work that policies share, for all goroutines.
type cache struct {
	mu sync.Mutex
	entries
	spent int
	// furtherBases is the number of bases in each row, less one, and reinsured says that some product has a treaty.
	furtherBases int
	reinsured    atomic.Bool
	// generation counts the fresh starts, so that workers can drop their own copies.
	generation atomic.Int64
	serial     atomic.Uint64
}

type curveKey struct {
	table *Table
	shift float64
}

type productKey struct {
	product *Product
	variant variant
}

type amountsKey struct {
	model        *productModel
	expenseScale float64
}

type basisKey struct {
	product *Product
	basis   *Basis
	purpose purpose
}

// share returns a key's entry, making it if there is none. The lock is not held
// while it is made; if two goroutines race, both go on with the first one's.
func share[K comparable, V any](s *cache, kept *map[K]*V, key K, size int, create func() *V) *V {
	s.mu.Lock()
	entry := (*kept)[key]
	s.mu.Unlock()
	if entry != nil {
		return entry
	}
	entry = create()
	s.mu.Lock()
	defer s.mu.Unlock()
	if first := (*kept)[key]; first != nil {
		return first
	}
	if s.spent += size; s.spent > s.budget() {
		s.entries, s.spent = entries{}, size
		s.generation.Add(1)
	}
	if *kept == nil {
		*kept = map[K]*V{}
	}
	(*kept)[key] = entry
	return entry
}

func (s *cache) budget() int {
	budgets := 1 + s.furtherBases
	if s.reinsured.Load() {
		budgets *= 2
	}
	return cacheBudget * min(budgets, mostBudgets)
}

// spend counts memory that an entry has taken since it was made.
func (s *cache) spend(size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.spent += size
}

func (s *cache) yieldCurve(table *Table, shift float64) *yieldCurve {
	return share(s, &s.curves, curveKey{table, shift}, 200+16*len(table.Values), func() *yieldCurve { return newYieldCurve(table, shift) })
}

// firstLike returns the first product met that has the very same cash flows and formulas, and differs at most in the multipliers of independent causes.
// Those are no part of a productModel, so a book with a rating for each policy needs only a few.
func (s *cache) firstLike(product *Product) *Product {
	if len(product.CashFlows) == 0 {
		return product
	}
	first := share(s, &s.alike, &product.CashFlows[0], productSize, func() *Product { return product })
	alike := func(a, b Decrement) bool {
		lawful := func(d Decrement) bool { return !d.Dependent && (d.Multiplier == nil || nonNegative(*d.Multiplier)) }
		if lawful(a) && lawful(b) {
			a.Multiplier = b.Multiplier
		}
		return a == b
	}
	if first.Name == product.Name && len(first.CashFlows) == len(product.CashFlows) && slices.Equal(first.Formulas, product.Formulas) && slices.EqualFunc(first.Decrements, product.Decrements, alike) {
		return first
	}
	return product
}

func (s *cache) productModel(product *Product, v variant) *productModel {
	if !v.firstYear { // which builds another product from this one
		product = s.firstLike(product)
	}
	size := productSize + rowSize*(len(product.Decrements)+len(product.CashFlows))
	return share(s, &s.products, productKey{product, v}, size, func() *productModel {
		made := newProductModel(product, v)
		s.spend(nodeSize * len(made.program.adopted))
		if made.reinsured {
			s.reinsured.Store(true)
		}
		return made
	})
}

// recentBits gives the number of places in a worker's list of recent unit values.
const recentBits = 16

// worker is one goroutine's room to work in. It keeps its own index of the
// cache, so that the common case takes no lock.
type worker struct {
	cache      *cache
	generation int64
	bases      map[basisKey]*basisModel
	units      [][2]*unitValues
	lastKey    basisKey
	last       *basisModel

	pass pass
	walk walk
	// further is the policy in hand on a basis after the main one.
	further valued
	forward recursion.Forward
	// own holds the columns of the policy in hand, and the others are room for its figures.
	own, weighed   lossColumns
	value, weights []float64
	projected      byPeriod
	growth         growthByPeriod
	// reserves holds the means at each anniversary, which following a payment of the reserve needs.
	reserves []float64
	// met has a hash of each key with parameters that it has met, and unshared the values of the last few.
	met      []uint64
	unshared [4]*unitValues
	bits     []byte
	// lent are unit values for one policy alone, of which so many are in use. A stream takes them back after each row, and else there are none.
	lent  []unitValues
	inUse int
	// inner works out what formulas need of other bases.
	inner *worker
}

// roomForUnit returns empty unit values that no other policy may keep.
func (w *worker) roomForUnit() *unitValues {
	if w.inUse == len(w.lent) {
		return new(unitValues)
	}
	w.inUse++
	w.lent[w.inUse-1] = unitValues{}
	return &w.lent[w.inUse-1]
}

func newWorker(s *cache) *worker {
	return &worker{cache: s, bases: map[basisKey]*basisModel{}, units: make([][2]*unitValues, 1<<recentBits)}
}

func (w *worker) basisModel(product *Product, basis *Basis, use purpose) *basisModel {
	if generation := w.cache.generation.Load(); generation != w.generation {
		w.generation = generation
		clear(w.bases)
		clear(w.units)
	}
	if use&forPricing != 0 && basis.pricesAsItValues() {
		use &^= forPricing
	}
	key := basisKey{product, basis, use}
	if key == w.lastKey && w.last != nil {
		return w.last
	}
	assumed := w.bases[key]
	if assumed == nil {
		assumed = share(w.cache, &w.cache.bases, key, basisSize, func() *basisModel { return w.cache.newBasisModel(key) })
		w.bases[key] = assumed
	}
	w.lastKey, w.last = key, assumed
	return assumed
}

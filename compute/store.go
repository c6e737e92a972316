package compute

import (
	"sync"
	"sync/atomic"
)

// storeBudget is about how many bytes of shared work are kept. When they are
// spent the store starts afresh, which changes no result.
const storeBudget = 80 << 20

// Rough sizes in bytes, with the inputs that an entry keeps alive.
const (
	planSize    = 8000
	settingSize = 800
	cellSize    = 900
	stemSize    = 200
)

// store holds the work that policies share, for all goroutines.
type store struct {
	mu       sync.Mutex
	curves   map[curveKey]*curve
	plans    map[planKey]*plan
	settings map[settingKey]*setting
	cells    map[cellKey]*cell
	models   map[cellKey]*model
	stems    map[cellKey]*stem
	rerated  map[[2]*Basis]*Basis
	spent    int
	// generation counts the fresh starts, so that workers can drop their own copies.
	generation atomic.Int64
	serial     atomic.Uint64
}

type curveKey struct {
	table *Table
	shift float64
}

type planKey struct {
	product *Product
	variant variant
}

type settingKey struct {
	product *Product
	basis   *Basis
	reading reading
}

// share returns a key's entry, making it if there is none. The lock is not held
// while it is made; if two goroutines race, both go on with the first one's.
func share[K comparable, V any](s *store, entries *map[K]*V, key K, size int, create func() *V) *V {
	s.mu.Lock()
	entry := (*entries)[key]
	s.mu.Unlock()
	if entry != nil {
		return entry
	}
	entry = create()
	s.mu.Lock()
	defer s.mu.Unlock()
	if first := (*entries)[key]; first != nil {
		return first
	}
	if s.spent += size; s.spent > storeBudget {
		s.curves, s.plans, s.settings, s.models, s.cells, s.stems, s.rerated, s.spent = nil, nil, nil, nil, nil, nil, nil, size
		s.generation.Add(1)
	}
	if *entries == nil {
		*entries = map[K]*V{}
	}
	(*entries)[key] = entry
	return entry
}

// spend counts memory that an entry has taken since it was made.
func (s *store) spend(size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.spent += size
}

func (s *store) curve(table *Table, shift float64) *curve {
	return share(s, &s.curves, curveKey{table, shift}, 200+16*len(table.Values), func() *curve { return newCurve(table, shift) })
}

func (s *store) plan(product *Product, v variant) *plan {
	size := planSize + 400*(len(product.Decrements)+len(product.CashFlows))
	return share(s, &s.plans, planKey{product, v}, size, func() *plan { return newPlan(product, v) })
}

// recentBits gives the number of places in a worker's list of recent cells.
const recentBits = 16

// worker is one goroutine's room to work in. It keeps its own index of the
// store, so that the common case takes no lock.
type worker struct {
	store      *store
	generation int64
	settings   map[settingKey]*setting
	cells      [][2]*cell
	lastKey    settingKey
	last       *setting

	pass pass
	walk walk
	// own is a ledger for the policy in hand, and value and weights are room for its figures.
	own            ledger
	value, weights []float64
}

func newWorker(s *store) *worker {
	return &worker{store: s, settings: map[settingKey]*setting{}, cells: make([][2]*cell, 1<<recentBits)}
}

func (w *worker) setting(product *Product, basis *Basis, r reading) *setting {
	if generation := w.store.generation.Load(); generation != w.generation {
		w.generation = generation
		clear(w.settings)
		clear(w.cells)
	}
	if r&forPricing != 0 && basis.pricesAsItValues() {
		r &^= forPricing
	}
	key := settingKey{product, basis, r}
	if key == w.lastKey && w.last != nil {
		return w.last
	}
	st := w.settings[key]
	if st == nil {
		st = share(w.store, &w.store.settings, key, settingSize, func() *setting { return w.store.newSetting(key) })
		w.settings[key] = st
	}
	w.lastKey, w.last = key, st
	return st
}

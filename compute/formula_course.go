package compute

import (
	"math"
	"slices"
	"sync"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// reserveCourse holds a model's unit reserves at all times, for the formulas of
// other bases. Between two instants each column is smooth, and is kept as a fit.
type reserveCourse struct {
	mu    sync.Mutex
	years map[[2]int]*courseYear // by year and state
}

type courseYear struct {
	instants []float64
	// fits are by span and column, and are made when a time between instants is first asked for.
	fitted sync.Once
	fits   [][][]numeric.Fit
}

// ready finds the unit values for the policy's whole life, and reports whether there are any.
func (o *other) ready() bool {
	if o.unit == nil && o.fault == nil {
		if o.unit, o.fault = o.worker.unitValues(&o.contract, o.basis.expected(), calendar.Endless); o.fault == nil {
			for _, column := range o.unit.unitColumns.meanings {
				o.weights = append(o.weights, o.columnWeight(o.unit.productModel, column, o.premiums))
			}
		}
	}
	return o.fault == nil
}

func (o *other) standing() standing { return standing{state: o.unit.slot[o.inChain]} }

func (o *other) year(year int) *courseYear {
	c, key := &o.unit.course, [2]int{year, o.inChain}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.years[key] == nil {
		var y layout
		from, to := calendar.Anniversary(year), calendar.Anniversary(year+1)
		y.start(&o.unit.policyModel, &o.unit.columns, demands{}, nil)
		y.load(year, &from, &to)
		made := &courseYear{}
		for _, cut := range y.cuts {
			made.instants = append(made.instants, float64(year)+cut)
		}
		if c.years == nil {
			c.years = map[[2]int]*courseYear{}
		}
		c.years[key] = made
	}
	return c.years[key]
}

// instants returns the times from one to another, and some beside, at which the reserve may jump.
func (o *other) instants(from, to float64) []float64 {
	times := []float64{0, o.term}
	for year := calendar.Floor(max(from, 0)); o.ready() && float64(year) <= min(to, o.unit.horizon); year++ {
		times = append(times, o.year(year).instants...)
	}
	return times
}

// reserveAt returns the Reserve that the policy would show at a duration, with
// what is due then unpaid. With between, the time need not fall on an instant.
func (o *other) reserveAt(t float64, between bool) float64 {
	switch {
	case t > o.term+calendar.SameInstant || between && t > o.term+margin/2:
		return 0
	case !(t > -calendar.SameInstant) || t > longestCover || !o.ready():
		return math.NaN()
	}
	sum, fits := 0.0, [][]numeric.Fit(nil)
	if between && t > 0 && t < o.unit.horizon {
		fits = o.fitsAt(t)
	}
	if fits == nil {
		t = max(0, calendar.Snap(t))
		for i, mean := range o.worker.read(o.unit, o.standing(), calendar.Advance.At(t))[:len(o.weights)] {
			sum += o.weights[i] * mean
		}
	}
	for i, column := range fits {
		sum += o.weights[i] * numeric.ValueOf(column, t)
	}
	return sum / o.unit.discount.factor(t)
}

// fitsAt returns each column's fits for the span around a time, or nil if that is an instant.
func (o *other) fitsAt(t float64) [][]numeric.Fit {
	y := o.year(int(t))
	span, _ := slices.BinarySearch(y.instants, t)
	if span == 0 || min(t-y.instants[span-1], y.instants[span]-t) < margin/2 {
		return nil
	}
	y.fitted.Do(func() {
		for i, to := range y.instants[1:] {
			y.fits = append(y.fits, o.fit(y.instants[i], to))
		}
	})
	return y.fits[span-1]
}

func (o *other) fit(from, to float64) [][]numeric.Fit {
	const gap = 4 * calendar.SameInstant // from the instants at the ends
	known, columns := map[float64][]float64{}, make([][]numeric.Fit, len(o.weights))
	for i := range columns {
		// A column that does not settle has rounding for its detail, or no value.
		columns[i], _ = numeric.Resolve(func(t float64) float64 {
			if known[t] == nil {
				known[t] = slices.Clone(o.worker.read(o.unit, o.standing(), calendar.Advance.At(min(max(t, from+gap), to-gap))))
			}
			return known[t][i]
		}, from, to)
		o.worker.cache.spend(fitSize * len(columns[i]))
	}
	return columns
}

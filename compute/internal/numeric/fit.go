package numeric

import (
	"cmp"
	"math"
	"slices"
)

// Fit is a function from From to To as a Legendre series, through its values at
// the nodes of the [Finest] rule.
type Fit struct {
	From, To float64
	terms    [MaxNodes]float64
}

// legendre[k][n] is what the value at node n adds to term k.
var legendre = func() (table [MaxNodes][MaxNodes]float64) {
	for k := range table {
		unit := Fit{To: 1}
		unit.terms[k] = 1
		for n, node := range Finest.Nodes {
			table[k][n] = float64(2*k+1) * Finest.Weights[n] * unit.At(node)
		}
	}
	return table
}()

func newFit(f func(float64) float64, from, to float64) Fit {
	fit := Fit{From: from, To: to}
	for n, node := range Finest.Nodes {
		value := f(from + node*(to-from))
		for k := range fit.terms {
			fit.terms[k] += legendre[k][n] * value
		}
	}
	return fit
}

// At returns the series' value, by Bonnet's recursion.
func (f *Fit) At(t float64) float64 {
	x := 2*(t-f.From)/(f.To-f.From) - 1
	before, p, sum := 1.0, x, f.terms[0]
	for k := 1; k < MaxNodes; k++ {
		sum += f.terms[k] * p
		before, p = p, (float64(2*k+1)*x*p-float64(k)*before)/float64(k+1)
	}
	return sum
}

// Bounds returns bounds on the function's size and on that of its slope.
func (f *Fit) Bounds() (size, slope float64) {
	for k, term := range f.terms {
		size, slope = size+math.Abs(term), slope+float64(k*(k+1))*math.Abs(term)
	}
	return size, slope / (f.To - f.From)
}

// Roughness returns the x for which no term is larger than that of e^(xs), which
// is about x^k k!/(2k)! of the size. [RuleFor] takes it.
func (f *Fit) Roughness() float64 {
	const rounding = 1e-14
	size, _ := f.Bounds()
	roughness, factor := 0.0, 1.0
	for k := 1; k < MaxNodes; k++ {
		factor *= float64(4*k - 2)
		if part := math.Abs(f.terms[k]) / size; part > rounding && part*factor > Power(roughness, k) {
			roughness = math.Pow(part*factor, 1/float64(k))
		}
	}
	return roughness
}

// miss is about the integral of what the series misses.
func (f *Fit) miss() float64 {
	return (math.Abs(f.terms[MaxNodes-2]) + math.Abs(f.terms[MaxNodes-1])) * (f.To - f.From)
}

// Resolve covers an interval with fits, in order, halving the worst until together
// they miss under 1e-10 of the function's size. It reports false if the function
// has no value somewhere, or cannot be brought near that, as at a pole.
func Resolve(f func(float64) float64, from, to float64) ([]Fit, bool) {
	const mostFits, aim, bearable = 200, 1e-10, 1e-7
	fits := []Fit{newFit(f, from, to)}
	size, _ := fits[0].Bounds()
	for {
		worst, missed := 0, 0.0
		for i := range fits {
			if missed += fits[i].miss(); fits[i].miss() > fits[worst].miss() {
				worst = i
			}
		}
		a, z := fits[worst].From, fits[worst].To
		if middle := (a + z) / 2; missed > aim*size*(to-from) && len(fits) < mostFits && a < middle && middle < z {
			fits = slices.Replace(fits, worst, worst+1, newFit(f, a, middle), newFit(f, middle, z))
			continue
		}
		return fits, missed <= bearable*size*(to-from)
	}
}

// ValueOf returns the value at t of the fits that [Resolve] gave.
func ValueOf(fits []Fit, t float64) float64 {
	i, _ := slices.BinarySearchFunc(fits[:len(fits)-1], t, func(f Fit, t float64) int { return cmp.Compare(f.To, t) })
	return fits[i].At(t)
}

package numeric

import (
	"cmp"
	"math"
	"slices"
)

// Sample is a function's value at a time.
type Sample struct{ T, Value float64 }

// probes are closer near the ends, so that a turn just inside shows too.
var probes = [...]float64{0, 1e-4, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1 - 1e-4, 1}

// Outline returns samples of a smooth function, with its turning points among
// them, so that it only rises or only falls from each to the next.
func Outline(f func(float64) float64, from, to float64) []Sample {
	samples := make([]Sample, 0, len(probes))
	for _, x := range probes {
		t := from + x*(to-from)
		samples = append(samples, Sample{t, f(t)})
	}
	for i := 1; i < len(probes)-1; i++ {
		if before, at, after := samples[i-1], samples[i], samples[i+1]; (at.Value-before.Value)*(after.Value-at.Value) < 0 {
			samples = append(samples, turningPoint(f, before.T, after.T, at.Value-before.Value))
		}
	}
	slices.SortFunc(samples, func(a, b Sample) int { return cmp.Compare(a.T, b.T) })
	return samples
}

// turningPoint finds a peak, or if sign is negative a trough, by golden sections.
func turningPoint(f func(float64) float64, a, z, sign float64) Sample {
	best := Sample{T: a + (z-a)/math.Phi}
	best.Value = f(best.T)
	for range 40 {
		// a is the end that lies further from the best point so far.
		next := Sample{T: best.T + (a-best.T)/(math.Phi*math.Phi)}
		if next.Value = f(next.T); sign*next.Value > sign*best.Value {
			z, best = best.T, next
		} else {
			a, z = z, next.T
		}
	}
	return best
}

// Crossings appends the times at which a function with this [Outline] passes a level.
func Crossings(times []float64, f func(float64) float64, outline []Sample, level float64) []float64 {
	for i := 1; i < len(outline); i++ {
		a, z := outline[i-1], outline[i]
		if a.Value < level && level <= z.Value || a.Value > level && level >= z.Value {
			times = append(times, closeIn(func(t float64) float64 { return f(t) - level }, a.T, a.Value-level, z.T, z.Value-level))
		}
	}
	return times
}

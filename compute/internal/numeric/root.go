package numeric

import "math"

// FirstRoot returns the lowest root of a convex function, from a start near or below it.
func FirstRoot(f func(float64) float64, start float64) (float64, bool) {
	low, atLow := start, f(start)
	step := max(math.Abs(start), math.Abs(atLow)) / 64
	for tries := 0; atLow < 0 && tries < 64; tries++ {
		low, step = low-step, 2*step
		atLow = f(low)
	}
	next := low + step
	for tries := 0; atLow > 0 && tries < 200; tries++ {
		atNext := f(next)
		if atNext <= 0 {
			return closeIn(f, low, atLow, next, atNext), true
		}
		if atNext == atLow && next-low < 1e12*step {
			next += 3 * (next - low) // past a level stretch
			continue
		}
		if !(atNext < atLow) {
			break
		}
		// A chord of a convex function meets 0 before the function does, so that
		// point cannot skip the root; one twice as far usually brackets it.
		chord := atNext * (next - low) / (atLow - atNext)
		low, atLow, next = next, atNext, next+chord
		if atFar := f(next + chord); atFar <= 0 {
			return closeIn(f, low, atLow, next+chord, atFar), true
		}
	}
	return low, atLow == 0
}

// closeIn narrows a bracket around a root, by false position with the Illinois rule.
func closeIn(f func(float64) float64, a, atA, b, atB float64) float64 {
	for tries := 0; atB != 0 && math.Abs(b-a) > 1e-14*math.Abs(b) && tries < 200; tries++ {
		x := b - atB*(b-a)/(atB-atA)
		if x == b {
			break
		}
		atX := f(x)
		if (atX < 0) != (atB < 0) {
			a, atA = b, atB
		} else {
			atA /= 2
		}
		b, atB = x, atX
	}
	return b
}

package reconcile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
)

// precision is the part of a policy's present values to which xlval's own figures are good.
const precision = 1e-9

// NoTolerance is the absolute tolerance that allows no difference, since 0 stands for none given.
const NoTolerance = math.SmallestNonzeroFloat64

// setTolerances gives each compared policy its grain and its tolerance.
func (r *Reconciliation) setTolerances() {
	var lines []*whatif.Line
	for _, p := range r.compared {
		if p.theirs != 0 {
			lines = append(lines, &r.theirs.Lines[p.line])
		}
	}
	rounded := findRounding(lines)
	r.roundedTo = r.setSteps(rounded)
	absolute, relative := r.request.Absolute, r.request.Relative
	for _, p := range r.compared {
		size := p.size
		if ratio := math.Abs(p.theirs / p.ours); ratio > 1 { // theirs may be for all of a row's policies
			size *= min(ratio, max(1, p.count))
		}
		noise := precision * max(size, math.Abs(p.theirs), 1e-3)
		p.grain = max(noise, noise/100+math.Pow10(-rounded.decimalsOf(&r.theirs.Lines[p.line]))/2)
		if p.absolute, p.relative = p.grain, relative; absolute > 0 || relative > 0 {
			p.absolute = absolute + noise/100
			p.grain = min(p.grain, max(p.absolute, relative*math.Abs(p.theirs)))
		}
	}
	var given []string
	if absolute == NoTolerance {
		given = append(given, "0")
	} else if absolute > 0 {
		given = append(given, fmt.Sprint(absolute))
	}
	if relative > 0 {
		given = append(given, fmt.Sprintf("%.6g%% of the larger", 100*relative))
	}
	if r.Tolerance = rounded.String(); given != nil {
		r.Tolerance = "to within " + strings.Join(given, " or ")
	}
}

// setSteps gives each compared policy its step, and returns that in words. Figures such
// as 5000.00 have a larger one than their decimals show.
func (r *Reconciliation) setSteps(rounded rounding) string {
	for _, p := range r.compared {
		p.step = math.Pow10(-rounded.decimalsOf(&r.theirs.Lines[p.line]))
	}
	const fewestDecimals, mostDecimals, fewest = -9, 4, 5
	for decimals := fewestDecimals; decimals < min(rounded.usual, mostDecimals+1); decimals++ {
		step := math.Pow10(-decimals)
		isWhole := func(x float64) bool { return math.Abs(math.Remainder(x, step)) <= 1e-14*math.Abs(x) }
		var all, theirs, ours int
		different := map[float64]bool{}
		for _, p := range r.compared {
			if p.theirs == 0 {
				continue
			}
			if all++; isWhole(p.theirs) {
				if theirs++; len(different) < fewest {
					different[p.theirs] = true
				}
			}
			if p.ours != 0 && isWhole(p.ours) {
				ours++
			}
		}
		// Where ours are as round, it is the amounts that are.
		if len(different) == fewest && 20*theirs >= 19*all && 2*ours < all {
			for _, p := range r.compared {
				if isWhole(p.theirs) {
					p.step = step
				}
			}
			return rounding{usual: decimals}.unit()
		}
	}
	return rounded.unit()
}

// rounding is how a column of figures was rounded. Most ways of writing a number drop
// the zeros at its end, so one figure alone does not tell.
type rounding struct {
	// usual are the decimals of most figures, and below 0 for tens or hundreds.
	usual int
	// own has the fewer decimals that more figures show than would by chance.
	own map[int]bool
	// digits are the most that a figure has, from its first that is not 0.
	digits int
	// byDigits says that more figures have those digits than the usual decimals.
	byDigits bool
}

func magnitude(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) + 1 }

// findRounding looks at the figures that are not 0.
func findRounding(lines []*whatif.Line) rounding {
	if len(lines) == 0 {
		return rounding{usual: 2}
	}
	r, decimals, counts, padded := rounding{own: map[int]bool{}}, make([]int, len(lines)), map[int]int{}, false
	for i, line := range lines {
		decimals[i], padded = int(line.Decimals), padded || line.Padded
		counts[decimals[i]]++
		r.digits = max(r.digits, magnitude(line.Figure)+decimals[i])
	}
	slices.Sort(decimals)
	r.usual = decimals[len(decimals)*3/4]
	full := where(lines, func(line *whatif.Line) bool { return magnitude(line.Figure)+int(line.Decimals) == r.digits })
	r.byDigits = r.usual > 0 && len(full) > counts[r.usual]
	for shown, count := range counts {
		byChance := float64(len(lines)) * math.Pow10(shown-r.usual)
		r.own[shown] = padded || float64(count) > 2*byChance+5
	}
	const enough = 20
	for r.usual <= 0 && len(lines) >= enough && !slices.ContainsFunc(lines, func(line *whatif.Line) bool { return math.Mod(line.Figure, math.Pow10(1-r.usual)) != 0 }) {
		r.usual--
	}
	return r
}

func (r rounding) decimalsOf(line *whatif.Line) int {
	shown := int(line.Decimals)
	switch {
	case line.Figure == 0 || r.usual < 0:
		return r.usual
	case shown >= r.usual || r.own[shown] && r.digits-magnitude(line.Figure) >= shown:
		return shown
	}
	return min(r.usual, r.digits-magnitude(line.Figure))
}

// unit says what the figures are rounded to.
func (r rounding) unit() string {
	switch {
	case r.usual < 0:
		return report.Sprintf("a multiple of %.0f", math.Pow10(-r.usual))
	case r.usual == 0:
		return "a whole number"
	case r.byDigits:
		return report.Counted(r.digits, "significant digit")
	}
	return report.Counted(r.usual, "decimal")
}

func (r rounding) String() string {
	switch {
	case r.usual < 0:
		return report.Sprintf("to the nearest %.0f, as theirs are rounded", math.Pow10(-r.usual))
	case r.usual == 0:
		return "to the whole number, as theirs are rounded"
	case r.digits >= 14:
		return "to 9 digits, as theirs are not rounded"
	}
	return "to the " + r.unit() + " that theirs show"
}

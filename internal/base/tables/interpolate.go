package tables

import (
	"math"
	"slices"

	"xlval/compute"
)

// interpolation is how the keys between those given are filled. Blank leaves them missing.
type interpolation string

const (
	linear    interpolation = "linear"
	logLinear interpolation = "log-linear"
)

var (
	allInterpolations    = []interpolation{linear, logLinear}
	interpolationAliases = map[string]interpolation{"no": "", "none": "", "log linear": logLinear, "loglinear": logLinear}
	engineInterpolations = map[interpolation]compute.Interpolation{linear: compute.Linear, logLinear: compute.LogLinear}
)

// between returns the value at a share of the way from a to b.
func (in interpolation) between(a, b, share float64) float64 {
	if in == logLinear {
		return a * math.Pow(b/a, share)
	}
	return a + (b-a)*share
}

// fill returns a line with a rate at each key that lies between two numbers and has no entry.
func (in interpolation) fill(given line) line {
	if in == "" {
		return given
	}
	filled, last := slices.Clone(given), -1
	for key, next := range given {
		if next.from == nil {
			continue
		}
		if before := given.at(last); !math.IsNaN(before.value) && !math.IsNaN(next.value) {
			for at := last + 1; at < key; at++ {
				value := in.between(before.value, next.value, float64(at-last)/float64(key-last))
				filled[at] = rate{value: value, from: before.from, row: before.row, column: before.column, towards: &given[key]}
			}
		}
		last = key
	}
	return filled
}

// fillAll fills a select grid between issue ages, for each policy year apart.
func (in interpolation) fillAll(l layout) layout {
	l.values, l.selects = in.fill(l.values), slices.Clone(l.selects)
	for year, ages := range l.selects {
		l.selects[year] = in.fill(ages)
	}
	return l
}

// logarithms checks that each entry has one.
func (c *check) logarithms() {
	for t := c.raw; t != nil; t = t.Ultimate {
		for row, entries := range t.Entries {
			for column, entry := range entries {
				if entry.Value <= 0 {
					c.atCell(fatal, t, t.Cell(row, column), shortNumber(entry.Value, 15)+" at "+t.Describe(row, column)+
						" is not above 0, so the table cannot be 'log-linear'; mend it, or set Interpolate to 'linear'")
					return
				}
			}
		}
	}
}

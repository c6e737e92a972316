package recursion

import "gonum.org/v1/gonum/floats"

// Condense returns a merged year as two outcomes: the chances of staying and of
// leaving, what is paid on staying, and the measure of what is paid on leaving.
func (v *LossByState) Condense(br *Branch) []float64 {
	e, m := &br.Exits[0], &v.mixture
	year := make([]float64, 2+v.columns+v.Size)
	year[0], year[1] = br.Stay, floats.Sum(e.Chance)
	copy(year[2:], br.Paid)
	if year[1] != 0 {
		m.Reset(len(e.Chance), v.columns)
		m.AddEnds(e.Chance, v.columns, e.Claims)
		floats.Scale(1/year[1], m.Weights)
		v.measure.Mix(year[2+v.columns:], m)
	}
	return year
}

// BackCondensed is [LossByState.Back] for a condensed year.
func (v *LossByState) BackCondensed(year []float64) {
	m := &v.mixture
	m.Reset(2, v.columns)
	if year[0] != 0 {
		m.Add(year[0], v.columns, nil, year[2:], v.Values)
	}
	m.Add(year[1], v.columns, nil, nil, year[2+v.columns:])
	v.measure.Mix(v.next, m)
	copy(v.Values, v.next)
}

package loss

import "xlval/compute/internal/numeric"

// Row is many mixtures side by side, which have the same kinds of outcome.
type Row struct {
	// Stay is each one's chance of its first outcome, which pays nothing, and
	// Later holds the measures of what follows that, one after another.
	Stay, Later []float64
	Exits       []Leaving
	room        []float64
}

// Leaving is another outcome of each mixture in a [Row]. Paid, by mixture and column,
// and Later, which is one measure for all of them, may each be nil.
type Leaving struct{ Chance, Paid, Later []float64 }

// MixRow is [Covariances.Mix] for each mixture of a row, with the long loops inside.
// With d[j] the sum at risk of exit j, against staying, and g = Σ p[j] d[j]:
//
//	V = V' + g
//	S = stay S' + Σ p[j] (S[j] + d[j]²) - g²
func (k Covariances) MixRow(dst []float64, r *Row) {
	n, columns, size := len(r.Stay), int(k), k.Size()
	r.room = numeric.Resize(r.room, n*(1+columns*(1+len(r.Exits))))
	sum := r.room[:n]
	gain := func(column int) []float64 { return r.room[(1+column)*n:][:n] }
	atRisk := func(exit, column int) []float64 { return gain((1+exit)*columns + column) }
	for column := range columns {
		g := gain(column)
		clear(g)
		for i := range sum {
			sum[i] = r.Later[i*size+column]
		}
		for j := range r.Exits {
			e, d := &r.Exits[j], atRisk(j, column)
			later, chance := e.later(column), e.Chance[:n]
			for i, staying := range sum {
				d[i] = later - staying
				if e.Paid != nil {
					d[i] += e.Paid[i*columns+column]
				}
				g[i] += chance[i] * d[i]
			}
		}
		for i, staying := range sum {
			dst[i*size+column] = staying + g[i]
		}
	}
	for row, at := 0, columns; row < columns; row++ {
		for column := 0; column <= row; column, at = column+1, at+1 {
			clear(sum)
			for j := range r.Exits {
				later, chance, a, b := r.Exits[j].later(at), r.Exits[j].Chance[:n], atRisk(j, row), atRisk(j, column)
				for i := range sum {
					sum[i] += chance[i] * (later + a[i]*b[i])
				}
			}
			a, b := gain(row), gain(column)
			for i, stay := range r.Stay[:n] {
				dst[i*size+at] = stay*r.Later[i*size+at] + (sum[i] - a[i]*b[i])
			}
		}
	}
}

func (e *Leaving) later(i int) float64 {
	if e.Later == nil {
		return 0
	}
	return e.Later[i]
}

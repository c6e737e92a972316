package plausible

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/report"
)

func wholeMonth(years float64) float64 { return math.Round(12*years) / 12 }

// missesMonth says that a time is a whole month but for the rounding, or the cutting, of its second or a later decimal.
func missesMonth(years float64) bool {
	gap := math.Abs(years - wholeMonth(years))
	return gap > 1e-9 && gap < 0.007
}

// fractions watches a column of times. Where many fall between months, those
// that fall close to one do so by chance.
type fractions struct {
	near    sample
	between int
}

func (f *fractions) observe(years float64, row *compute.Row) {
	if missesMonth(years) {
		f.near.offer(row)
	} else if math.Abs(years-wholeMonth(years)) > 1e-9 {
		f.between++
	}
}

// checkFractions finds a time whose rounding loses a payment, or adds one.
func (r *Review) checkFractions(h *holding) {
	if h.term.near.seen > h.term.between {
		r.checkRounding(h.term.near.rows, inPolicy("Term"), term, func(p *compute.Policy, years float64) { p.Term = years })
	}
	if h.duration.near.seen > h.duration.between {
		r.checkRounding(h.duration.near.rows, inPolicy("Duration"), func(row *compute.Row) float64 { return row.Policy.Duration },
			func(p *compute.Policy, years float64) { p.Duration = years })
	}
	for _, m := range moments(h.all.rows[0].Policy.Product) {
		var f fractions
		for _, row := range h.all.rows {
			f.observe(m.years(row), row)
		}
		if f.near.seen > f.between {
			r.checkRounding(f.near.rows, m.cell, m.years, func(p *compute.Policy, years float64) {
				p.Product = changed(p.Product)
				m.of(p.Product).Value = years
			})
		}
	}
}

// checkRounding tells a jump from a slope by a step as long the other way.
func (r *Review) checkRounding(rows []*compute.Row, at cell, years func(*compute.Row) float64, set func(*compute.Policy, float64)) {
	for _, row := range rows {
		reserve := func(time float64) float64 {
			policy := row.Policy
			set(&policy, time)
			return r.trials.value(policy, row.Bases[0]).Reserve
		}
		typed, meant, asIs := years(row), wholeMonth(years(row)), row.Results[0].Reserve
		jump, slope := reserve(meant)-asIs, asIs-reserve(2*typed-meant)
		if math.Abs(jump) > 3*math.Abs(slope)+1e-6*row.Results[0].PVBenefits {
			side := "just short of"
			if typed > meant {
				side = "just past"
			}
			r.warn(report.RoundedTime, row, at, "%s is %v years, %s a whole month, which loses a payment or adds one: at exactly %v months the reserve of policy %s would move by %s; "+
				"if whole months are meant, write =%[4]v/12, and likewise for the rest of %[7]s", at.field, typed, side, math.Round(12*meant), row.Policy.ID, figure(jump, 4), row.ProductName)
			return
		}
	}
}

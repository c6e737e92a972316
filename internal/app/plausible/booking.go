package plausible

import (
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// noteInterim says what the interim formulas leave out where a contract's own premium comes in instalments.
func (r *Review) noteInterim() {
	for _, h := range r.holdings {
		for _, c := range h.classes {
			for _, row := range c.rows {
				at := slices.IndexFunc(row.Bases, func(b *compute.Basis) bool { return b.Interim != compute.Exact && b.Method == compute.GrossPremium })
				if c.perYear > 1 && at >= 0 && row.Policy.Premium != nil && row.Results[0].PVPremiums > 0 {
					r.warn(note, row, inBasis(at, "Interim"), "Interim takes the premiums of later years as paid yearly in advance, so it leaves out the interest "+
						"and the instalments that are lost where they are paid more often, and books less than the exact reserve; to count those, set Interim to exact")
					return
				}
			}
		}
	}
}

// noteFloor names the products that the main basis's floor by cause leaves below 0, for want of that cause.
func (r *Review) noteFloor() {
	var products []string
	var row *compute.Row
	for _, h := range r.holdings {
		if h.negative == nil {
			continue
		}
		basis := h.negative.Bases[0]
		if basis.FloorCause != "" && !slices.ContainsFunc(h.negative.Policy.Product.On(basis).Decrements, func(d compute.Decrement) bool {
			return parse.Fold(d.Cause) == parse.Fold(basis.FloorCause)
		}) {
			products, row = append(products, h.name), h.negative
		}
	}
	if row != nil {
		r.warn(note, row, inBasis(0, "Floor"), "Floor leaves negative reserves in products that have no cause '%s': %s; "+
			"to floor one at 0, give it that cause with a rate of 0", row.Bases[0].FloorCause, strings.Join(products, ", "))
	}
}

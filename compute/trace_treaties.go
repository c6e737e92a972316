package compute

import (
	"slices"

	"xlval/compute/internal/loss"
)

// byFlow returns a column for each traced flow. The reserve is the sum of the office's.
func (t *tracer) byFlow() *lossColumns {
	m := t.model
	l := t.weigh(&t.w.own, m.productModel, t.premiums, max(1, len(t.rows)), t.rows.holding)
	for i := 0; m.forTreaties && i < len(t.rows); i++ {
		l.shares = append(l.shares, truth(!m.flows[t.rows[i].terms[0]].ceded()))
	}
	return l
}

// atRisk returns the columns of the loss whose risk is measured: the whole loss or,
// with treaties, the gross loss and minus what is ceded.
func (t *tracer) atRisk(prem premiums) *lossColumns {
	m := t.model
	if !m.forTreaties {
		return t.w.wholeLoss(t.contract, m.productModel, prem)
	}
	return t.w.retainedLoss(t.contract, m.productModel, prem)
}

// ofSum returns a measure of the sum of one or two columns.
func (l *lossColumns) ofSum(measure loss.Measure) loss.Measure {
	if l.width == 1 {
		return measure
	}
	return loss.OfSum{Measure: measure}
}

// summed turns a value by such a measure into that of one column.
func (l *lossColumns) summed(value []float64) []float64 {
	sum := slices.Clone(value[l.width-1:])
	if l.width > 1 {
		sum[0] += value[0]
	}
	return sum
}

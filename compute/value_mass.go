package compute

import (
	"iter"
	"math"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/recursion"
)

// outcome is one of the things that happen to a policy at the valuation, ahead of what is
// due then: it leaves by a cause with a Mass, and is paid at once, or it stays.
type outcome struct {
	chance float64
	// cause is the decrement, and claims are what it pays. A policy that stays has none.
	cause  int
	claims []claimNow
	standing
}

// claimNow is what a row of cash flows pays for an exit today.
type claimNow struct {
	row    int
	amount float64
}

// paid sums the claims of the office's rows, or else those of the treaties'.
func (o outcome) paid(p *Product, ceded bool) (sum float64) {
	for _, claim := range o.claims {
		if p.CashFlows[claim.row].ceded() == ceded {
			sum += claim.amount
		}
	}
	return sum
}

// outcomes yields those that can happen, in the states of the policy's model. Staying comes last, with a cause of -1.
func (v *valued) outcomes() iter.Seq[outcome] {
	return func(yield func(outcome) bool) {
		left := 1.0
		for _, o := range v.leaving {
			if o.state != recursion.Out {
				o.state = v.unit.slot[o.state]
			}
			if o.chance, left = left*o.chance, left*(1-o.chance); o.chance > 0 && !yield(o) {
				return
			}
		}
		if left > 0 {
			yield(outcome{chance: left, cause: -1, standing: v.standing})
		}
	}
}

// origin returns where a pass for the policy alone must start from.
func (v *valued) origin() origin {
	if v.leaving != nil {
		return origin{}
	}
	return v.at(v.valuation().T)
}

// findLeaving sets the exits by the basis's Mass, each with its share and the chain's state that it leads to.
func (v *valued) findLeaving(s *scope) *Fault {
	m := v.unit
	taken := make([]bool, len(m.chain.causes))
	for _, mv := range m.chain.moves[m.states[v.state].inChain] {
		cause := m.chain.causeOf[mv.row]
		share, _ := forCause(v.basis.Mass, m.chain.causes[cause])
		if share == 0 || taken[cause] {
			continue
		}
		at, rows := v.exitToday(s, mv.row)
		if taken[cause] = at != nil; at == nil {
			continue
		}
		o := outcome{chance: share, cause: mv.row, standing: standing{mv.to, monthOf(v.now)}}
		for _, row := range rows {
			amount := s.value(m.statement.onExit[row], at)
			if fault := s.blame(m.statement.onExit[row], at); fault != nil {
				return m.product.mark(fault)
			}
			o.claims = append(o.claims, claimNow{row, amount})
		}
		v.leaving = append(v.leaving, o)
	}
	return nil
}

// leave turns the figures of a policy that stays into those over all of its outcomes. Those who leave are booked exactly.
func (w *worker) leave(v *valued, result *Result) *Fault {
	var all meanAndVariance
	staying := *result
	result.PVBenefits, result.PVExpenses, result.PVPremiums, result.Booked, result.DeferredPremium, result.UnearnedPremium = 0, 0, 0, 0, 0*staying.DeferredPremium, 0*staying.UnearnedPremium
	for o := range v.outcomes() {
		after, r, paid := *v, staying, o.paid(v.unit.product, false)
		if after.standing, after.leaving = o.standing, nil; o.cause >= 0 {
			if fault := w.meanAndDeviation(&after, &r); fault != nil {
				return fault
			}
			r.Booked = r.Reserve
		} else {
			result.DeferredPremium, result.UnearnedPremium = o.chance*r.DeferredPremium, o.chance*r.UnearnedPremium
		}
		result.PVBenefits += o.chance * (paid + r.PVBenefits)
		result.PVExpenses += o.chance * r.PVExpenses
		result.PVPremiums += o.chance * r.PVPremiums
		result.Booked += o.chance * (paid + r.Booked)
		all.add(o.chance, paid+after.mean, r.StdDev*r.StdDev)
	}
	if result.Reserve, result.StdDev = result.PVBenefits+result.PVExpenses-result.PVPremiums, all.deviation(); staying.Booked == staying.Reserve {
		result.Booked = result.Reserve
	}
	return nil
}

// overOutcomes returns a measure of the loss at the valuation, from its values in each
// cohort. A second column is for what the treaties pay, as a gain.
func (v *valued) overOutcomes(measure loss.Measure, values []float64, l *lossColumns) []float64 {
	m, at := &v.unit.policyModel, v.valuation()
	read := func(s standing) []float64 {
		return m.read(make([]float64, measure.Size()), values, l, m.cohortOf(s, at.T), at)
	}
	if v.leaving == nil {
		return read(v.standing)
	}
	var all loss.Mixture
	all.Reset(len(v.leaving)+1, l.width)
	for o := range v.outcomes() {
		all.Add(o.chance, l.width, nil, []float64{v.discount * o.paid(m.product, false), -v.discount * o.paid(m.product, true)}, read(o.standing))
	}
	mixed := make([]float64, measure.Size())
	measure.Mix(mixed, &all)
	return mixed
}

// meanAndVariance takes those of a mixture, one part at a time.
type meanAndVariance struct{ chance, mean, variance float64 }

func (m *meanAndVariance) add(chance, mean, variance float64) {
	share, atRisk := chance/(m.chance+chance), mean-m.mean
	m.chance, m.mean, m.variance = m.chance+chance, m.mean+share*atRisk, (1-share)*(m.variance+share*atRisk*atRisk)+share*variance
}

func (m *meanAndVariance) deviation() float64 { return math.Sqrt(m.variance) }

package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/numeric"
)

// lossSum adds up the measures of independent losses.
type lossSum struct{ reserve, variance, exponential numeric.Sum }

func (s *lossSum) add(count, reserve, deviation, exponential float64) {
	s.reserve.Add(count * reserve)
	s.variance.Add(count * deviation * deviation)
	s.exponential.Add(count * exponential)
}

func (s *lossSum) with(other *lossSum) Retention {
	return Retention{
		Reserve: s.reserve.Value() + other.reserve.Value(), StdDev: math.Sqrt(s.variance.Value() + other.variance.Value()),
		ExponentialReserve: s.exponential.Value() + other.exponential.Value(),
	}
}

// reinsuranceSum keeps the policies without a treaty apart from the others' gross and retained losses.
type reinsuranceSum struct {
	uninsured, gross, retained lossSum
	treaties                   []string
	cessions                   [][Premium + 1]numeric.Sum
}

func (s *reinsuranceSum) add(count float64, r *Result) {
	if r.Reinsured == nil {
		s.uninsured.add(count, r.Reserve, r.StdDev, r.ExponentialReserve)
		return
	}
	s.gross.add(count, r.Reserve, r.StdDev, r.ExponentialReserve)
	s.retained.add(count, r.Reinsured.Reserve, r.Reinsured.StdDev, r.Reinsured.ExponentialReserve)
	for _, c := range r.Reinsured.Treaties {
		i := enlist(&s.treaties, c.Treaty)
		if i == len(s.cessions) {
			s.cessions = append(s.cessions, [Premium + 1]numeric.Sum{})
		}
		for kind, pv := range [...]float64{Benefit: c.Benefits, Expense: c.Expenses, Premium: c.Premiums} {
			s.cessions[i][kind].Add(count * pv)
		}
	}
}

// reinsuranceOf returns that on each basis, or nil if the whole portfolio has no treaty.
func reinsuranceOf(sums, whole []totalSum) (all []Reinsurance) {
	if !slices.ContainsFunc(whole, func(t totalSum) bool { return t.reinsurance.treaties != nil }) {
		return nil
	}
	for i := range sums {
		s := &sums[i].reinsurance
		r := Reinsurance{s.uninsured.with(&s.gross), s.uninsured.with(&s.retained)}
		for j, pv := range s.cessions {
			c := Cession{s.treaties[j], pv[Benefit].Value(), pv[Expense].Value(), pv[Premium].Value()}
			r.Retained.Treaties, r.Retained.Ceded = append(r.Retained.Treaties, c), r.Retained.Ceded+c.Ceded()
		}
		all = append(all, r)
	}
	return all
}

// changeSum adds up what a basis does to each policy's retained reserve.
type changeSum struct {
	net, rises numeric.Sum
	unmatched  int
}

func (s *changeSum) add(count float64, main, r *Result) {
	switch {
	case (main.Status == Rejected) != (r.Status == Rejected):
		s.unmatched++
	case main.Status == Valued || r.Status == Valued:
		change := count * (r.Retention().Reserve - main.Retention().Reserve)
		s.net.Add(change)
		s.rises.Add(max(change, 0))
	}
}

func changesOf(sums []totalSum) (all []Change) {
	for i := range sums {
		s := &sums[i].change
		all = append(all, Change{s.net.Value(), s.rises.Value(), s.unmatched})
	}
	return all
}

package recursion

import (
	"math"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// A state whose time counts is a row of states, one for each whole month spent in it,
// the last being for that many months or more. A branch with Cohorts stands for several
// of them at an instant, and has for each what a piece has for each node: its Paid, its
// Survival, and each exit's Chance and Claims. At a month end those who stay grow older:
//
//	V(i, k) = stay(k) V'(i, k+1) + Σ p[j](k) (b[j](k) + V'(s(j), 0))

// Older returns the state that one of a branch's cohorts is in after an exit step, if it stays.
func (br *Branch) Older(cohort int) int {
	if br.Last && cohort == br.Cohorts-1 {
		return br.State + cohort
	}
	return br.State + cohort + 1
}

// backCohorts is [LossByState.Back] for a step whose branches have cohorts.
func (v *LossByState) backCohorts(s *Step) {
	for i := range s.Branches {
		br := &s.Branches[i]
		if br.Survival != nil {
			v.mixCohorts(br)
		}
		for column := 0; br.Paid != nil && column < v.columns; column++ {
			for cohort, at := 0, br.State*v.Size+column; cohort < br.Cohorts; cohort, at = cohort+1, at+v.Size {
				v.Values[at] += br.Paid[cohort*v.columns+column]
			}
		}
	}
	for i := range s.Branches {
		if br := &s.Branches[i]; br.Survival != nil {
			copy(v.Values[br.State*v.Size:], v.next[br.State*v.Size:][:br.Cohorts*v.Size])
		}
	}
}

// mixCohorts leaves in v.next the values of a branch's cohorts before a month end.
func (v *LossByState) mixCohorts(br *Branch) {
	next, together := v.next[br.State*v.Size:], 0
	if measure, quick := v.measure.(loss.Covariances); quick && br.Cohorts > 2 {
		v.row.Exits, together = v.row.Exits[:0], br.Cohorts-1
		for i := range br.Exits {
			v.row.Exits = append(v.row.Exits, loss.Leaving{Chance: br.Exits[i].Chance, Paid: br.Exits[i].Claims, Later: v.entering(&br.Exits[i])})
		}
		v.row.Stay, v.row.Later = br.Survival[:together], v.Values[(br.State+1)*v.Size:]
		measure.MixRow(next, &v.row)
	}
	for cohort, stay := range br.Survival {
		value, m := next[cohort*v.Size:][:v.Size], &v.mixture
		// An outcome that cannot happen may be undefined, and is left out only here.
		if cohort < together && !math.IsNaN(value[v.Size-1]+value[0]) {
			continue
		}
		if m.Reset(1+len(br.Exits), v.columns); stay != 0 {
			m.Add(stay, v.columns, nil, nil, v.Of(br.Older(cohort)))
		}
		for i := range br.Exits {
			if e := &br.Exits[i]; e.Chance[cohort] != 0 {
				m.Add(e.Chance[cohort], v.columns, nil, atNode(e.Claims, cohort, v.columns), v.entering(e))
			}
		}
		v.measure.Mix(value, m)
	}
}

func (v *LossByState) entering(e *Exit) []float64 {
	if e.To == Out {
		return nil
	}
	return v.Of(e.To)
}

// stepCohorts is [Forward.Step] for a step whose branches have cohorts. The observer
// is told of each branch as a whole, as if it were its first state.
func (k *Forward) stepCohorts(s *Step, width int, o Observer) {
	copy(k.next, k.Chances)
	for i := range s.Branches {
		if br := &s.Branches[i]; br.Survival != nil {
			clear(k.next[br.State:][:br.Cohorts])
		}
	}
	for i := range s.Branches {
		br := &s.Branches[i]
		present := k.Chances[br.State:][:br.Cohorts]
		if br.Paid != nil {
			k.report(s, present, nil, br.Paid, width, o)
		}
		for cohort, stay := range br.Survival {
			if present[cohort] != 0 {
				k.next[br.Older(cohort)] += present[cohort] * stay
			}
		}
		for j := range br.Exits {
			e := &br.Exits[j]
			chance := k.report(s, present, e.Chance, e.Claims, width, o)
			if chance != 0 {
				o.Exited(s, br.State, e, chance)
			}
			if e.To != Out {
				k.next[e.To] += chance
			}
		}
	}
	k.Chances, k.next = k.next, k.Chances
}

// report tells of the mean payment, if any, to a share of each cohort, or to all if that is nil. It returns their chance.
func (k *Forward) report(s *Step, present, shares, paid []float64, width int, o Observer) (total float64) {
	k.mean = numeric.Resize(k.mean, width)
	clear(k.mean)
	for cohort, chance := range present {
		if shares != nil && chance != 0 {
			chance *= shares[cohort]
		}
		if total += chance; chance != 0 && paid != nil {
			numeric.AddScaled(k.mean, chance, paid[cohort*width:])
		}
	}
	if total != 0 && paid != nil {
		for column := range k.mean {
			k.mean[column] /= total
		}
		o.Paid(s, s.T, k.mean, total)
	}
	return total
}

package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// gatherCohorts makes one row of those of each state's cohorts, as they are seen from the first date.
func (s *scheduler) gatherCohorts() {
	byCohort := slices.Clone(s.rows)
	for date, t := range s.dates {
		s.rows[date] = nil
		for _, c := range s.cohorts {
			rows := byCohort[date][c.first:][:c.oldest+1]
			row := averageRow(rows, s.v.basis.RiskAversion*s.discount.factor(t)/s.discount.factor(0))
			sumYear(&row, rows, byCohort[max(0, date-1)][c.first:])
			s.rows[date] = append(s.rows[date], row)
		}
	}
}

// averageRow returns the figures of a policy of which only the state is known.
func averageRow(rows []ScheduleRow, aversion float64) ScheduleRow {
	row := rows[0]
	row.Exits, row.Shown, row.InForce = slices.Clone(row.Exits), slices.Clone(row.Shown), 0
	present := slices.DeleteFunc(slices.Clone(rows), func(r ScheduleRow) bool { return r.InForce == 0 })
	if len(present) == 0 {
		return row
	}
	row.LevelRelease = 0
	for _, r := range present {
		row.InForce, row.LevelRelease = row.InForce+r.InForce, row.LevelRelease+r.LevelRelease
	}
	var m loss.Mixture
	mix := func(measure loss.Measure, of func(*ScheduleRow) []float64) []float64 {
		m.Reset(len(present), 1)
		for i := range present {
			m.Add(present[i].InForce/row.InForce, 1, nil, nil, of(&present[i]))
		}
		mixed := make([]float64, measure.Size())
		measure.Mix(mixed, &m)
		return mixed
	}
	one := func(measure loss.Measure, field func(*ScheduleRow) *float64) {
		*field(&row) = mix(measure, func(r *ScheduleRow) []float64 { return []float64{*field(r)} })[0]
	}
	both := mix(loss.Covariances(1), func(r *ScheduleRow) []float64 { return []float64{r.Reserve, r.StdDev * r.StdDev} })
	row.Reserve, row.StdDev = both[0], math.Sqrt(both[1])
	one(loss.Means(1), func(r *ScheduleRow) *float64 { return &r.InitialReserve })
	one(loss.Means(1), func(r *ScheduleRow) *float64 { return &r.RiskPremium })
	one(loss.Means(1), func(r *ScheduleRow) *float64 { return &r.SavingsPremium })
	for i := range row.Shown {
		one(loss.Means(1), func(r *ScheduleRow) *float64 { return &r.Shown[i] })
	}
	if aversion > 0 {
		one(loss.Exponential(aversion), func(r *ScheduleRow) *float64 { return &r.ExponentialReserve })
		one(loss.Exponential(aversion), func(r *ScheduleRow) *float64 { return &r.InitialExponentialReserve })
	}
	return row
}

// sumYear adds up the figures of the year that has ended, which belong to the cohorts that began it.
func sumYear(row *ScheduleRow, rows, before []ScheduleRow) {
	first := true
	for i, r := range rows {
		if i > 0 {
			numeric.AddScaled(row.Exits, 1, r.Exits)
		}
		switch {
		case before[i].InForce == 0:
		case first:
			row.YearVariance, row.PVRelease, row.ReleasePerSurvivor, first = r.YearVariance, r.PVRelease, r.ReleasePerSurvivor, false
		default:
			row.YearVariance, row.PVRelease, row.ReleasePerSurvivor = row.YearVariance+r.YearVariance, row.PVRelease+r.PVRelease, row.ReleasePerSurvivor+r.ReleasePerSurvivor
		}
	}
}

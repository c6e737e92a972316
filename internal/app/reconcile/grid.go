package reconcile

import (
	"math"
	"slices"
	"time"

	"xlval/compute"
)

// addGrids adds the ways in which a system that works in whole months or years may round a duration.
func (c *catalogue) addGrids() {
	const sameInstant = 1e-9
	ways := []struct {
		words string
		round func(float64) float64
	}{
		{"rounded down to a whole ", func(x float64) float64 { return math.Floor(x + sameInstant) }},
		{"rounded up to a whole ", func(x float64) float64 { return math.Ceil(x - sameInstant) }},
		{"rounded to the nearest ", math.Round},
		{"taken at the middle of the policy ", func(x float64) float64 { return math.Floor(x+sameInstant) + 0.5 }},
		{"counted to the end of the policy ", func(x float64) float64 { return math.Floor(x+sameInstant) + 1 }},
	}
	for _, grid := range []struct {
		name, column string
		perYear      float64
	}{{"month", "Duration months", 12}, {"year", "Duration", 1}} {
		for _, way := range ways {
			c.add(&candidate{
				slot: "grid", cost: conventionCost, words: always("durations are " + way.words + grid.name),
				duration: func(years float64) float64 { return way.round(years*grid.perYear) / grid.perYear },
				advice:   always("Give each policy its " + grid.column + " " + way.words + grid.name + ", and its Issue age, in place of dates"),
			})
		}
	}
}

// onGrid gives a row's policy the duration that the terms round its own to, and ages in place of dates.
func (h hypothesis) onGrid(row *compute.Row) {
	at := slices.IndexFunc(h, func(t term) bool { return t.duration != nil })
	if at < 0 {
		return
	}
	p, basis := &row.Policy, row.Bases[0]
	if !p.Issued.IsZero() {
		p.Duration = compute.YearsBetween(p.Issued, basis.Date)
	}
	for i, life := range p.Lives {
		if life.Born.IsZero() {
			continue
		}
		if p.Lives[i] = (compute.Life{IssueAge: basis.AgeBasis.Age(life.Born, p.Issued)}); basis.AgeBasis == compute.ExactAge {
			_, p.Lives[i].Fraction = math.Modf(compute.YearsBetween(life.Born, p.Issued))
		}
	}
	p.Duration, p.Issued = h[at].duration(p.Duration), time.Time{}
}

package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
)

// segment is a part of a policy year within which no cause begins a year of its own, and
// no stress changes. Mostly it is the policy year. The layout's times are places in it, so
// that they are exact near the ends of every cause's year.
type segment struct{ from, to float64 }

// enterSegment takes up the segment that the part s of the year opens or falls in,
// and tells each curve where that lies in its own year.
func (y *layout) enterSegment(s float64) {
	if y.segment = (segment{0, 1}); !y.segmented() {
		return
	}
	if next := y.nextStress(float64(y.year)+s) - float64(y.year); next < 1-calendar.SameInstant {
		y.segment.to = next
	}
	for _, rows := range y.chain.curves {
		if birthday := 1 - y.lead(rows[0]); birthday <= s+calendar.SameInstant {
			y.segment.from = max(y.segment.from, birthday)
		} else {
			y.segment.to = min(y.segment.to, birthday)
		}
	}
	for i, rows := range y.chain.curves {
		_, gone := y.ownYear(rows[0], y.year, y.segment.from)
		y.curves[i].Before, y.curves[i].After = gone, exactAtZero(1-gone-y.segment.length())
	}
	y.gauge.ready = false
}

func (y *layout) segmented() bool { return y.birthdays != nil || y.stressPerYear > 0 }

func (g segment) length() float64 { return g.to - g.from }

func exactAtZero(x float64) float64 {
	if x <= calendar.SameInstant {
		return 0
	}
	return x
}

// place returns the part s of the year as a time in the segment.
func (y *layout) place(s float64) survival.Time {
	if !y.segmented() {
		return survival.At(s)
	}
	return survival.Time{Gone: exactAtZero(s - y.segment.from), Left: exactAtZero(y.segment.to - s)}
}

// partOf is the reverse of place, and timeOf gives the years since issue.
func (y *layout) partOf(x survival.Time) float64 { return y.segment.from + x.Gone }
func (y *layout) timeOf(x survival.Time) float64 { return float64(y.year) + y.partOf(x) }

// cutAtSegments adds their ends.
func (y *layout) cutAtSegments(g *calendar.Grid) {
	for year, t := float64(y.year), y.nextStress(float64(y.year)); t < year+1; t = y.nextStress(t) {
		g.Add(t - year)
	}
	for life := range y.chain.lives {
		g.Add(1 - y.fraction(life))
	}
}

// cutAtTimings adds the instants of the point masses, and the month ends that count from birthdays.
func (m *policyModel) cutAtTimings(g *calendar.Grid) {
	for r := range m.chain.rows {
		switch timing, lead := m.chain.rows[r].Timing, m.lead(r); {
		case timing.Spread == Mass:
			g.Add(timing.B - lead)
			g.Add(timing.B - lead + 1)
		case lead > 0 && (timing.Spread == MonthStart || timing.Spread == MonthEnd):
			g.AddEvery(12, -lead)
		}
	}
}

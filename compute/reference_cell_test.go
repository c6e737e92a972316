package compute_test

import (
	"cmp"
	"math"

	"xlval/compute"
)

// cell is a span with the course of each cause. With n causes it has 2n+1
// stages: at stage j the first j causes have made their jumps that open it, and
// at stage n+j the first j have made those that close it.
type cell struct {
	span
	*model
	courses []course
	// scale turns a risk's survival within the year into that since now.
	scale []float64
}

// cells covers the time from now to the term, or for life until every life is dead.
func (m *model) cells() []*cell {
	var cells []*cell
	alive := make([]float64, m.risks)
	for risk := range alive {
		if m.states != nil || m.exposed(risk, m.state) {
			alive[risk] = 1
		}
	}
	for year := int(max(m.now, 0)); float64(year) < min(m.term(), 200); year++ {
		for _, p := range m.spans(year, m.now, m.term()) {
			c := &cell{span: p, model: m, courses: m.coursesIn(p)}
			anyone := false
			for risk := range alive {
				c.scale = append(c.scale, 0)
				if before := c.within(risk, pointAt(p.a), 0); alive[risk] > 0 && before > 0 {
					c.scale[risk] = alive[risk] / before
					anyone = anyone || risk < len(m.policy.Lives)
				}
				if m.states == nil {
					alive[risk] = c.survival(risk, pointAt(p.b), 2*len(m.causes))
				}
			}
			if !anyone && m.policy.Term == 0 {
				return cells
			}
			cells = append(cells, c)
		}
	}
	return cells
}

func (m *model) entryAge(cause int) int {
	return m.policy.Lives[m.lifeOf(cause)].IssueAge + m.causes[cause].AgeShift
}

// multiplier is a cause's own, times the stress on it in scales.
func (m *model) multiplier(cause int, scales map[string]float64) float64 {
	multiplier, stressed := scales[m.causes[cause].Cause]
	if !stressed {
		multiplier = 1
	}
	if own := m.causes[cause].Multiplier; own != nil {
		multiplier *= *own
	}
	return multiplier
}

// ratesIn returns each cause's course, not yet spread, and each risk's sum of rates.
func (m *model) ratesIn(p span, scales map[string]float64) (courses []course, total []float64) {
	courses, total = make([]course, len(m.causes)), make([]float64, m.risks)
	for j := range m.causes {
		d, c := &m.causes[j], &courses[j]
		c.stay, c.until = 1, m.when(d.Until, m.lifeOf(j), math.Inf(1))-float64(p.year)
		if c.until > sameTime {
			c.rate, c.stay = yearRate(d, m.multiplier(j, scales), m.entryAge(j), p.year, p.middle()-m.policy.Duration)
		}
		total[m.risk[j]] += c.rate
	}
	return courses, total
}

func (m *model) coursesIn(p span) []course {
	courses, total := m.ratesIn(p, m.basis.Scale)
	_, unstressed := m.ratesIn(p, nil)
	for j, d := range m.causes {
		c, all, age := &courses[j], total[m.risk[j]], m.entryAge(j)+p.year
		if d.Dependent && c.rate < all && unstressed[m.risk[j]] > 1-1e-15 { // rates that sum to 1 still do so under a stress
			c.rate, all = c.rate/all, 1
		}
		switch {
		case c.rate == 0:
			c.left, c.density = nothing, nothing
		case d.Timing.Spread == compute.OwnForce && age < cmp.Or(d.Table.Law.Omega, 130):
			c.ownForce(d.Table.Law, m.multiplier(j, m.basis.Scale), age)
		case d.Timing.Spread == compute.ConstantForce && d.Dependent && all < 1:
			c.stay = math.Pow(1-all, c.rate/all) // the cause's share of the force
			c.constantForce(1, c.stay)
		case d.Timing.Spread == compute.ConstantForce && d.Dependent:
			c.pooled = true
			c.constantForce(c.rate, 0)
		default:
			c.pooled = d.Dependent
			c.spread(d.Timing)
		}
	}
	return courses
}

// jumpAt is what a cause takes as it opens or closes the cell.
func (c *cell) jumpAt(cause int, opens bool) float64 {
	for _, j := range c.courses[cause].jumps {
		if s := c.edge(opens); j.opens == opens && math.Abs(j.s-s) < sameTime && c.courses[cause].makes(j) {
			return j.drop
		}
	}
	return 0
}

func (p span) edge(opening bool) float64 {
	if opening {
		return p.a
	}
	return p.b
}

func (c *course) makes(j jump) bool {
	return j.s < c.until-sameTime || !j.opens && j.s < c.until+sameTime
}

// stopped says that a cause has no density in the cell.
func (c *cell) stopped(cause int) bool { return (c.a+c.b)/2 > c.courses[cause].until }

// toCome is what a cause has not taken of its rate.
func (c *cell) toCome(cause int, x point, stage int) float64 {
	course := &c.courses[cause]
	if c.stopped(cause) {
		x = pointAt(max(course.until, 0))
	}
	sum := course.left(x)
	for _, j := range course.jumps {
		past := j.s < c.a+sameTime
		switch {
		case j.opens && math.Abs(j.s-c.a) < sameTime:
			past = stage > cause
		case !j.opens && math.Abs(j.s-c.b) < sameTime:
			past = stage > len(c.causes)+cause
		}
		if !past || !course.makes(j) {
			sum += j.drop
		}
	}
	return sum
}

// within is the probability of surviving a risk from the start of the year.
func (c *cell) within(risk int, x point, stage int) float64 {
	product, stay, toCome := 1.0, 1.0, 0.0
	for j := range c.causes {
		switch {
		case c.risk[j] != risk:
		case c.courses[j].pooled:
			stay -= c.courses[j].rate
			toCome += c.toCome(j, x, stage)
		default:
			product *= c.courses[j].stay + c.toCome(j, x, stage)
		}
	}
	if stay < 1e-15 { // dependent rates that sum to 1 but for rounding
		stay = 0
	}
	return product * (stay + toCome)
}

// survival is the probability of surviving a risk from now.
func (c *cell) survival(risk int, x point, stage int) float64 {
	return c.scale[risk] * c.within(risk, x, stage)
}

// exposure turns what a cause takes of its own rate into a probability seen
// from now, given that only its own risk acts.
func (c *cell) exposure(cause int, x point, stage int) float64 {
	product := c.scale[c.risk[cause]]
	for j := range c.causes {
		if j != cause && c.risk[j] == c.risk[cause] && !c.courses[j].pooled {
			product *= c.courses[j].stay + c.toCome(j, x, stage)
		}
	}
	return product
}

// density is that of the exit by a cause, inside the cell.
func (c *cell) density(cause int, x point) float64 {
	if c.stopped(cause) {
		return 0
	}
	return c.courses[cause].density(x) * c.exposure(cause, x, len(c.causes))
}

// stageBefore is the stage just before a cause's jump.
func (c *cell) stageBefore(cause int, opens bool) int {
	if opens {
		return cause
	}
	return len(c.causes) + cause
}

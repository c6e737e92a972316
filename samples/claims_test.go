package samples_test

import "math"

// move takes those in one state to another, or out of the policy, at a yearly rate by policy month and state month.
type move struct {
	from, to string
	rate     func(month, stateMonth int) float64
}

// stay is a state, and the month at whose end it was entered.
type stay struct {
	state   string
	entered int
}

// claims is a contract with states. Its payments are by state, and by the months spent in it when they fall due.
type claims struct {
	months           int
	moves            []move
	advance, arrears func(state string, spent int) float64
}

// reserve carries forward the chance of each stay.
func (c claims) reserve(after int, now stay) float64 {
	chances, discount, loss := map[stay]float64{now: 1}, 1.0, 0.0
	for month := after + 1; month <= c.months; month++ {
		next := map[stay]float64{}
		for s, chance := range chances {
			loss += discount * chance * c.advance(s.state, month-1-s.entered)
			for _, m := range c.moves {
				if m.from == s.state {
					leaving := chance * monthly(m.rate(month, month-s.entered))
					next[stay{m.to, month}] += leaving
					chance -= leaving
				}
			}
			next[s] += chance
		}
		delete(next, stay{"", month})
		chances, discount = next, discount*math.Pow(1+pricing, -1.0/12)
		for s, chance := range chances {
			loss += discount * chance * c.arrears(s.state, month-s.entered)
		}
	}
	return loss
}

// incomeCover is for a man of 38 at issue, with 24,000 a year after 3 months of sickness.
func incomeCover(premium float64) claims {
	q := man(38).q
	recovery := func(_, stateMonth int) float64 {
		for i, last := range []int{1, 3, 6, 12, 24} {
			if stateMonth <= last {
				return []float64{0.95, 0.85, 0.7, 0.5, 0.25}[i]
			}
		}
		return 0.1
	}
	return claims{
		months: 324,
		moves: []move{
			{"healthy", "", func(m, _ int) float64 { return q(m) }},
			{"healthy", "sick", func(m, _ int) float64 { return 0.02 * math.Pow(1.03, 7+yearOf(m)) }},
			{"sick", "", func(m, _ int) float64 { return 4 * q(m) }},
			{"sick", "healthy", recovery},
		},
		advance: func(state string, spent int) float64 { return when(state == "healthy" || spent < 3, -premium/12) },
		arrears: func(state string, spent int) float64 { return when(state == "sick" && spent > 3 && spent <= 63, 2000) },
	}
}

// longTermCare is for a woman of 62 at issue, with 30,000 a year.
func longTermCare(premium float64) claims {
	l := woman(62)
	return claims{
		months: l.monthsTo(130),
		moves: []move{
			{"active", "", func(m, _ int) float64 { return l.q(m) }},
			{"active", "care", func(m, _ int) float64 { return min(0.2, 0.002*math.Pow(1.13, 1+yearOf(m))) }},
			{"care", "", func(m, stateMonth int) float64 {
				return 1 - (1-l.q(m))*(1-[]float64{0.3, 0.18, 0.12}[min((stateMonth-1)/12, 2)])
			}},
		},
		advance: func(state string, _ int) float64 { return when(state == "active", -premium/12) },
		arrears: func(state string, spent int) float64 {
			return when(state == "care" && spent > 3, 2500*grown(0.02, spent))
		},
	}
}

// exactAgeAnnuity is 7,200 a year for a man of 66.4 at issue. His chance of being alive is a straight line from each birthday to the next.
func exactAgeAnnuity(after int) float64 {
	alive := func(month int) float64 {
		age, chance := 66.4+float64(month)/12, 1.0
		for x := 66.0; x < age; x++ {
			chance *= 1 - min(1, age-x)*man(x).q(1)
		}
		return chance
	}
	value := 0.0
	for month := after + 1; month <= 12*63; month++ {
		value += 600 * math.Pow(1+pricing, float64(after-month)/12) * alive(month) / alive(after)
	}
	return value
}

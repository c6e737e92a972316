package samples_test

import "math"

// A plain monthly projection, which shares nothing with the engine. Months count from 1.

// byMonth is a rate or an amount in each policy month.
type byMonth func(month int) float64

func level(value float64) byMonth { return func(int) float64 { return value } }

func yearOf(month int) float64 { return float64((month + 11) / 12) }

func when(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

// monthly turns a yearly rate into that of one month.
func monthly(rate float64) float64 { return 1 - math.Pow(1-rate, 1.0/12) }

// exit takes the share rate of those still in force, and pays them at the month's end.
type exit struct{ rate, pays byMonth }

// contract is what one policy pays out, less what it takes in. Its exits act in order.
type contract struct {
	months           int
	exits            []exit
	issue, maturity  float64
	advance, arrears byMonth
}

// reserve is the expected loss after so many months, with what is due then unpaid.
func (c contract) reserve(interest float64, after int) float64 {
	v := math.Pow(1+interest, -1.0/12)
	loss, inForce, discount := when(after == 0, c.issue), 1.0, 1.0
	for month := after + 1; month <= c.months; month++ {
		if c.advance != nil {
			loss += inForce * discount * c.advance(month)
		}
		discount *= v
		for _, e := range c.exits {
			leaving := inForce * e.rate(month)
			if leaving > 0 {
				loss += leaving * discount * e.pays(month)
			}
			inForce -= leaving
		}
		if c.arrears != nil {
			loss += inForce * discount * c.arrears(month)
		}
	}
	return loss + inForce*discount*c.maturity
}

// solve returns the premium at which a loss that is linear in it is 0.
func solve(loss func(premium float64) float64) float64 {
	return 1000 * loss(0) / (loss(0) - loss(1000))
}

// rolled lists a value at issue and at each month's end.
func rolled(opening float64, months int, next func(month int, previous float64) float64) []float64 {
	values := []float64{opening}
	for month := 1; month <= months; month++ {
		values = append(values, next(month, values[month-1]))
	}
	return values
}

// life is a person's age at issue, and their law of mortality.
type life struct{ age, a, b, c float64 }

func man(age float64) life   { return life{age, 0.0004, 0.000012, 1.108} }
func woman(age float64) life { return life{age, 0.0003, 0.000007, 1.11} }

// monthsTo counts the months from issue to an age.
func (l life) monthsTo(age float64) int { return int(12 * (age - l.age)) }

// q is the yearly rate of death in the year of a month.
func (l life) q(month int) float64 {
	return -math.Expm1(-l.a - l.b*math.Pow(l.c, l.age+yearOf(month)-1)*(l.c-1)/math.Log(l.c))
}

// uniform gives monthly rates that spread each year's deaths evenly.
func uniform(yearly byMonth) byMonth {
	return func(month int) float64 { return yearly(month) / (12 - float64((month-1)%12)*yearly(month)) }
}

// immediately is the worth, at the month's end, of a sum paid at a uniform moment within it.
func immediately(interest float64, sum byMonth) byMonth {
	force := math.Log1p(interest) / 12
	return func(month int) float64 { return sum(month) * math.Expm1(force) / force }
}

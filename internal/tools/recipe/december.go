package recipe

import (
	"math/rand/v2"
	"slices"
)

// month is the office at a month's end, and the exits recorded in that month.
type month struct {
	policies  []policy
	movements [][]string
}

// december takes the office on by a month in which something of every kind happens.
func december() month {
	m := month{policies: inForce(), movements: [][]string{{"Policy", "Cause", "Date"}}}
	sold := len(m.policies)
	m.leave(m.find("Term", 380), "lapse", 2)
	m.leave(m.find("Annuity", 15), "death", 5)
	m.leave(m.find("Endowment", 120), "lapse", 9)
	m.leave(m.find("Term", 60), "death", 12)
	m.leave(m.find("Term", 300), "lapse", 16)
	m.leave(m.find("Whole life", 100), "lapse", 22)
	// This one drops off the list with no record, for Checks to find.
	m.remove(m.find("Term", 200).id)

	raised := m.find("Endowment", 60)
	raised.premium *= (raised.assured + 10_000) / raised.assured
	raised.assured += 10_000

	end := november.AddDate(0, 0, 31)
	m.policies = slices.DeleteFunc(m.policies, func(p policy) bool { return p.endsBy(end) })

	random := rand.New(rand.NewPCG(2025, 12))
	for i := range 9 {
		p := sell(random, november.AddDate(0, 0, 1+2*i))
		p.id = policyID(sold + i)
		m.policies = append(m.policies, p)
	}
	return m
}

// find returns the policy of a product that has so many of them before it.
func (m *month) find(product string, before int) *policy {
	return &m.policies[slices.IndexFunc(m.policies, func(p policy) bool {
		if p.product == product {
			before--
		}
		return before < 0
	})]
}

func (m *month) leave(p *policy, cause string, day int) {
	m.movements = append(m.movements, []string{p.id, cause, dateText(november.AddDate(0, 0, day))})
	m.remove(p.id)
}

func (m *month) remove(id string) {
	m.policies = slices.DeleteFunc(m.policies, func(p policy) bool { return p.id == id })
}

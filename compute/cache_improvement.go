package compute

// improvementFactors holds what an improvement scale leaves of a rate, by age and by
// the years after its base year, since each is a product over all the years before.
type improvementFactors struct {
	*Improvement
	factors [][yearsImproved]float64
}

const yearsImproved = 160

func (s *cache) improvementFactors(im *Improvement) *improvementFactors {
	if im == nil {
		return nil
	}
	return share(s, &s.improved, im, 8*yearsImproved*len(im.Rates), func() *improvementFactors {
		made := &improvementFactors{im, make([][yearsImproved]float64, len(im.Rates))}
		for i, rates := range im.Rates {
			made.factors[i][0] = 1
			for years := 1; years < yearsImproved; years++ {
				made.factors[i][years] = made.factors[i][years-1] * im.step(rates, im.BaseYear+years)
			}
		}
		return made
	})
}

// at is [Improvement.factor].
func (f *improvementFactors) at(age, calendarYear int) float64 {
	if row, years := age-f.FirstAge, calendarYear-f.BaseYear; uint(row) < uint(len(f.factors)) && uint(years) < yearsImproved {
		return f.factors[row][years]
	}
	return f.factor(age, calendarYear)
}

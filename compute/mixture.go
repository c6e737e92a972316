package compute

// mixture is a loss as a list of outcomes. Each has a weight, a location for
// each column, and, where the policy goes on, the spread of the loss from there.
type mixture struct {
	weights []float64
	// locations holds one column after another, each stride long.
	locations []float64
	stride    int
	spreads   []spread
	room      []float64
}

type spread struct {
	outcome int
	values  []float64
}

func (m *mixture) column(column int) []float64 { return m.locations[column*m.stride:][:len(m.weights)] }

// reset empties the mixture, with room for so many outcomes.
func (m *mixture) reset(outcomes, columns int) {
	m.weights, m.spreads, m.stride = resize(m.weights, outcomes)[:0], m.spreads[:0], outcomes
	m.locations = resize(m.locations, outcomes*columns)
}

// add adds an outcome whose location is the sum of up to three parts, any of
// which may be nil. The last is the value of the state that follows.
func (m *mixture) add(weight float64, columns int, accrued, paid, later []float64) {
	outcome := len(m.weights)
	m.weights = append(m.weights, weight)
	for column := range columns {
		location := 0.0
		if accrued != nil {
			location = accrued[column]
		}
		if paid != nil {
			location += paid[column]
		}
		if later != nil {
			location += later[column]
		}
		m.locations[column*m.stride+outcome] = location
	}
	if len(later) > columns {
		m.spreads = append(m.spreads, spread{outcome, later[columns:]})
	}
}

// addEnds adds outcomes that end the policy, with their payments one after another.
func (m *mixture) addEnds(weights []float64, columns int, paid []float64) {
	first := len(m.weights)
	m.weights = append(m.weights, weights...)
	for column := range columns {
		locations := m.column(column)[first:]
		for i := range locations {
			locations[i] = paid[i*columns+column]
		}
	}
}

package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// scheduler works out a policy's schedule. Its figures are indexed by date and
// then by state, with each cohort as one, and are present values as the model takes them until they go into rows.
type scheduler struct {
	*worker
	v *valued
	*policyModel
	// dates are the anniversaries, and the horizon if that is not one.
	dates []float64
	rows  [][]ScheduleRow
	// firstState is the policy's at the first date.
	firstState int
	// outgo is the expected net outgo of the year from each date, by state.
	outgo [][]float64
	// exits are those of the year in hand, by state and cause.
	exits [][]float64
}

func (w *worker) schedule(policy *Policy, basis *Basis) (*Schedule, *Fault) {
	v, fault := w.open(policy, basis, 0)
	if fault != nil {
		return nil, fault
	}
	s := &scheduler{worker: w, v: v, policyModel: &v.unit.policyModel}
	opensLater := v.now > 0 && v.now < s.horizon && v.state != recursion.Out &&
		slices.ContainsFunc(policy.Product.Formulas, func(f NamedFormula) bool { return f.OpensAtValuation })
	if fault = s.begin(0, 0); fault != nil && opensLater {
		fault = s.begin(calendar.Ceil(v.now), s.cohortOf(v.standing, math.Ceil(v.now-calendar.SameInstant)))
	}
	if fault != nil {
		return nil, fault
	}
	if fault := s.cashFigures(); fault != nil {
		return nil, fault
	}
	s.forwardFigures()
	if s.shownFigures(); s.clocked {
		s.gatherCohorts()
	}
	schedule := &Schedule{Causes: slices.Clone(s.chain.causes)}
	for date, rows := range s.rows {
		for state, row := range rows {
			if row.InForce > 0 || date > 0 && (s.rows[date-1][state].InForce > 0 || slices.Max(append(row.Exits, 0)) > 0) {
				schedule.Rows = append(schedule.Rows, row)
			}
		}
	}
	return schedule, nil
}

// begin makes the rows from an anniversary on, with the figures of the loss.
func (s *scheduler) begin(first, state int) *Fault {
	s.dates, s.rows, s.outgo, s.firstState = nil, nil, nil, state
	for year := first; year <= calendar.Floor(s.horizon); year++ {
		s.dates = append(s.dates, float64(year))
	}
	if calendar.Ceil(s.horizon) > calendar.Floor(s.horizon) {
		s.dates = append(s.dates, s.horizon)
	}
	for _, t := range s.dates {
		s.rows, s.outgo = append(s.rows, s.blankRows(t)), append(s.outgo, make([]float64, s.cohortCount()))
	}
	s.lossFigures()
	if row := s.rows[0][state]; !numeric.Finite(row.Reserve + row.StdDev) {
		return s.undefined(calendar.Advance.At(s.dates[0]), s.standingOf(state, 0).state)
	}
	return nil
}

func (s *scheduler) shownFigures() {
	if s.statement == nil {
		return
	}
	stating := s.stating(s.v, 0)
	for date, t := range s.dates {
		for state := range s.rows[date] {
			row := &s.rows[date][state]
			stating.knownReserve = row.Reserve
			row.Shown = s.statement.show(stating, standing{}.today(t))
			for i, n := range s.statement.shown {
				if n != nil && n.uses&usesClock != 0 {
					row.Shown[i] = math.NaN() // a row is for all times in its state
				}
			}
		}
	}
}

func (s *scheduler) blankRows(t float64) []ScheduleRow {
	n := math.NaN()
	rows := make([]ScheduleRow, s.cohortCount())
	for state := range rows {
		rows[state] = ScheduleRow{
			Year: t, Age: s.issueAge(0) + t, Exits: make([]float64, len(s.chain.causes)),
			YearVariance: n, RiskPremium: n, SavingsPremium: n, RetrospectiveReserve: n,
			ExponentialReserve: n, InitialExponentialReserve: n, ReleasePerSurvivor: n, PVRelease: n, LevelRelease: n,
		}
		if !s.single() {
			rows[state].State = s.states[s.standingOf(state, t).state].name
		}
	}
	return rows
}

// steps returns those from a date to the next.
func (s *scheduler) steps(date int) []recursion.Step {
	to := s.end()
	if date+1 < len(s.dates) {
		to = calendar.Advance.At(s.dates[date+1])
	}
	return s.pass.build(calendar.Floor(s.dates[date]), calendar.Advance.At(s.dates[date]), to, false)
}

// worth returns a loss's value for a state at a point, with its guarantees, in money of that time.
func (s *scheduler) worth(byState *recursion.LossByState, l *lossColumns, state int, at calendar.Point) float64 {
	return l.total(s.policyModel.read(make([]float64, byState.Size), byState.Values, l, state, at)) / s.discount.factor(at.T)
}

// lossFigures goes back through the policy's loss for the reserves, the variances
// and the releases of risk. Those of a year are, as yet, for a policy that starts it in each state.
func (s *scheduler) lossFigures() {
	p, l, atIssue := &s.pass, s.wholeLoss(&s.v.contract, s.productModel, s.v.premiums), s.discount.factor(0)
	measures, aversion := []loss.Measure{loss.Covariances(1)}, s.v.basis.RiskAversion/atIssue
	if aversion > 0 {
		measures = append(measures, loss.Exponential(aversion))
	}
	p.begin(s.policyModel, l, demands{aversion: aversion}, measures...)
	var variance, outcome recursion.LossByState
	for date := len(s.dates) - 1; date >= 0; date-- {
		variance.Reset(s.cohortCount(), loss.Covariances(1), 1)
		outcome.Reset(s.cohortCount(), loss.Means(1), 1)
		for state := range s.cohortCount() {
			variance.Of(state)[0], variance.Of(state)[1] = p.losses[0].Of(state)[0], 0
			outcome.Of(state)[0] = p.losses[len(p.losses)-1].Of(state)[0]
		}
		steps := s.steps(date)
		s.backThrough(steps, date, l)
		p.replay(&variance, steps)
		p.replay(&outcome, steps)
		for state := 0; date+1 < len(s.dates) && state < s.cohortCount(); state++ {
			next := &s.rows[date+1][state]
			next.YearVariance = variance.Of(state)[1] / (atIssue * atIssue)
			if aversion > 0 {
				next.PVRelease = (p.losses[1].Of(state)[0] - outcome.Of(state)[0]) / atIssue
			}
		}
	}
}

// backThrough takes the pass through a date's steps, and reads the reserves
// before and after that date's payments in advance.
func (s *scheduler) backThrough(steps []recursion.Step, date int, l *lossColumns) {
	p, t := &s.pass, s.dates[date]
	left := len(steps)
	for _, at := range [...]calendar.Point{calendar.Opening.At(t), calendar.Advance.At(t)} {
		for ; left > 0 && (steps[left-1].Rule != nil || !steps[left-1].Point().Before(at)); left-- {
			p.backStep(&steps[left-1])
		}
		for state := range s.cohortCount() {
			row := &s.rows[date][state]
			row.InitialReserve, row.Reserve = row.Reserve, s.worth(&p.losses[0], l, state, at)
			row.StdDev = math.Sqrt(max(0, p.losses[0].Of(state)[1])) / s.discount.factor(t)
			if len(p.losses) > 1 {
				row.InitialExponentialReserve, row.ExponentialReserve = row.ExponentialReserve, s.worth(&p.losses[1], l, state, at)
			}
		}
	}
}

// The columns that tell a year's cash apart.
const (
	claimsColumn = iota
	survivalColumn
	costsColumn // expenses, and premiums that are not the method's
	premiumsColumn
	cashColumns
)

func cashColumn(f *flow) int {
	switch {
	case f.Kind == Benefit && f.On == OnCause:
		return claimsColumn
	case f.Kind == Benefit:
		return survivalColumn
	case f.Kind == Premium && f.premium != nil:
		return premiumsColumn
	}
	return costsColumn
}

// cashFigures goes back through the expected payments, as the basis takes
// instalments, and splits each year's premium.
func (s *scheduler) cashFigures() *Fault {
	v, p := s.v, &s.pass
	unit, fault := s.unitValues(&v.contract, v.basis.expected(), v.valuation())
	if fault != nil {
		return fault
	}
	equivalence := s.equivalencePremium()
	l := v.weigh(&s.own, s.productModel, v.premiums, cashColumns, func(i int) int { return cashColumn(&s.flows[i]) })
	p.begin(&unit.policyModel, l, demands{}, loss.Means(cashColumns))
	byState, closing := &p.losses[0], make([]float64, s.cohortCount())
	var year recursion.LossByState
	for date := len(s.dates) - 1; date >= 0; date-- {
		for state := range closing {
			closing[state] = zeroIfUndefined(l.total(byState.Of(state)))
		}
		steps, t := s.steps(date), s.dates[date]
		for i := len(steps) - 1; i >= 0; i-- {
			p.backStep(&steps[i])
		}
		year.Reset(s.cohortCount(), loss.Means(cashColumns), cashColumns)
		p.replay(&year, steps)
		for state := range s.cohortCount() {
			row, cash := &s.rows[date][state], year.Of(state)
			if v.basis.Woolhouse {
				reserve := s.worth(byState, l, state, calendar.Advance.At(t))
				row.Reserve, row.InitialReserve = reserve, row.InitialReserve+reserve-row.Reserve
			}
			if s.outgo[date][state] = l.total(cash); date+1 == len(s.dates) {
				continue
			}
			income := -cash[costsColumn] - cash[premiumsColumn]
			savings := closing[s.cohortOf(s.standingOf(state, t), s.dates[date+1])] - l.total(byState.Of(state)) + cash[survivalColumn]
			row.RiskPremium, row.SavingsPremium = (income-savings)/s.discount.factor(t), savings/s.discount.factor(t)
			row.LevelRelease = s.loadingShare(date, equivalence) * -cash[premiumsColumn] / s.discount.factor(0)
		}
	}
	return nil
}

// equivalencePremium returns the level premium with an expected loss of 0, or NaN if there is none.
func (s *scheduler) equivalencePremium() float64 {
	if s.v.basis.RiskAversion > 0 {
		if premium, _, fault := s.equivalence(&s.v.contract, s.v.basis.expected(), 0); fault == nil {
			return premium
		}
	}
	return math.NaN()
}

// loadingShare returns the part of a year's premium that is above the equivalence premium.
func (s *scheduler) loadingShare(date int, equivalence float64) float64 {
	premium := s.v.premiums.later
	if s.dates[date] == 0 {
		premium = s.v.premiums.first
	}
	if premium == 0 {
		return math.NaN()
	}
	return 1 - equivalence/premium
}

func zeroIfUndefined(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// fewSurvivors is the share of the policy's first value below which the
// retrospective reserve, a difference divided by it, has too few digits left.
const fewSurvivors = 1e-6

// forwardFigures follows the policy from the first date, and weighs each year's figures
// by the chance of starting it in their state.
func (s *scheduler) forwardFigures() {
	k, l, atIssue := &s.forward, s.wholeLoss(&s.v.contract, s.productModel, s.v.premiums), s.discount.factor(0)
	k.Start(s.cohortCount(), s.firstState)
	s.pass.begin(s.policyModel, l, demands{}, loss.Means(1))
	first, fund := &s.rows[0][s.firstState], math.NaN()
	if numeric.Fill(first.Exits, math.NaN()); s.dates[0] == 0 {
		first.PVRelease, fund = 0-first.ExponentialReserve, 0
	}
	for date, t := range s.dates {
		perSurvivor := k.InForce() * s.discount.factor(t) / atIssue
		for state := range s.cohortCount() {
			row := &s.rows[date][state]
			row.InForce, row.LevelRelease = k.Chances[state], row.LevelRelease*k.Chances[state]
			if perSurvivor > 0 {
				row.ReleasePerSurvivor = row.PVRelease / perSurvivor
			}
			if s.single() && perSurvivor > fewSurvivors {
				guarantees := s.policyModel.read([]float64{0}, nil, l, recursion.Out, calendar.Advance.At(t))[0]
				row.RetrospectiveReserve = (fund/row.InForce + guarantees) / s.discount.factor(t)
			}
			fund -= row.InForce * s.outgo[date][state]
		}
		if date+1 < len(s.dates) {
			s.passYear(date)
		}
	}
}

func (s *scheduler) passYear(date int) {
	s.exits = s.exits[:0]
	for state, chance := range s.forward.Chances {
		next := &s.rows[date+1][state]
		if next.YearVariance, next.PVRelease = next.YearVariance*chance, next.PVRelease*chance; chance == 0 {
			next.YearVariance = 0
		}
		s.exits = append(s.exits, next.Exits)
	}
	steps := s.steps(date)
	for i := range steps {
		s.forward.Step(&steps[i], 1, s.transitions, s)
	}
}

func (s *scheduler) Exited(_ *recursion.Step, from int, e *recursion.Exit, chance float64) {
	s.exits[from][s.chain.causeOf[e.Row]] += chance
}

func (s *scheduler) Paid(*recursion.Step, float64, []float64, float64) {}

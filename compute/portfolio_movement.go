package compute

import (
	"fmt"
	"math"
	"slices"
	"time"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// change is one policy's part in a movement. The steps up to its exits belong to
// the group that it was in, and the later ones to the group that it is in.
type change struct {
	id, product        string
	oldGroup, newGroup string
	before, after      Steps
	opening, closing   holding
	// Of the opening policies, matured reached their term and exited left by cause;
	// the rest stayed.
	matured, exited float64
	cause           string
	released        float64
	isNew           bool
	moves           []actualMove
	// unsplit says that the previous assumptions could not value the policy as it is today.
	unsplit  bool
	unraised Unraised
	// expected are the exits that were expected, by the causes of the previous product.
	causes   []string
	expected []float64
	query    *Query
	// ceded is the same for the treaties, or nil.
	ceded *change
}

// actualMove is so many policies changing state and staying on the list, with the reserve that this frees.
type actualMove struct {
	cause           string
	count, released float64
}

// explainChange values the steps from a policy's previous reserve to today's, gross and ceded.
// row is nil for a policy that is no longer listed; main is what its result rests on.
func (w *worker) explainChange(p pair, row *Row, main *valued, previous *Previous) change {
	var was valued
	then, now := blank, &blank
	if before := p.before; before != nil && before.Policy.Product != nil && len(before.Bases) > 0 {
		w.result(&was, &before.Policy, before.Bases[0], &then)
	}
	if row != nil {
		now = &row.Results[0]
	}
	c := w.changeOf(p, row, booked{&was, &then}, booked{main, now}, previous.AmountIndex)
	if c.unsplit && now.Status == Valued {
		warning := inPolicy("Product").warningf("movement-unsplit", "the previous assumptions cannot value this policy of %q as it is today, so Movement "+
			"cannot split its changes, and shows under Changes to policy data what may come from other assumptions; check its Product and State", c.product)
		warning.Code += c.product
		now.Warnings = append(now.Warnings, warning)
	}
	if p.reported = p.reportedCeded; then.Reinsured != nil || now.Reinsured != nil || zeroIfUndefined(p.reported) != 0 {
		c.ceded = new(w.changeOf(p, row, w.cededOf(booked{&was, &then}), w.cededOf(booked{main, now}), nil))
	}
	return c
}

// booked is a policy's result at one of the two dates, with what that rests on.
type booked struct {
	*valued
	result *Result
}

// cededOf returns the same for the treaties, as if the ceded reserve were the one that is booked.
func (w *worker) cededOf(b booked) booked {
	if b.result.Status != Valued {
		return b
	}
	ceded, _ := w.cededSide(b.valued) // the result has been through it, or has no treaty to fail
	result := *b.result
	ceded.mean, result.Booked = w.meanAt(&ceded, ceded.standing), result.Retention().Ceded
	return booked{&ceded, &result}
}

func (w *worker) changeOf(p pair, row *Row, then, now booked, amountIndex []int) (c change) {
	if before := p.before; before != nil {
		c.id, c.product, c.oldGroup, c.newGroup = before.Policy.ID, before.ProductName, before.Group, before.Group
		c.open(p, then.result, amountIndex)
	}
	if row != nil {
		c.id, c.product, c.newGroup = row.Policy.ID, row.ProductName, row.Group
	}
	if now.result.Status == Valued {
		c.closing, c.after.Closing = holding{row.Count, now.result.Premium, row.Policy.Amounts}, row.Count*now.result.Booked
	}
	switch {
	case now.result.Status == Rejected && (row != nil || p.unread):
		c.before.Rejected = -c.before.Opening - c.before.Restated
	case p.before != nil && then.result.Status == Rejected:
		c.after.Rejected = c.after.Closing
	default:
		elapsed := p.years
		if then.result.Status == Valued {
			elapsed = w.rollForward(&c, p, then.valued, then.result.Booked, row, now.valued)
		}
		if now.result.Status == Valued {
			w.revalue(&c, p, row, then.valued, now, elapsed)
		}
	}
	c.before.leaveUnexplained()
	c.after.leaveUnexplained()
	return c
}

func (c *change) open(p pair, then *Result, amountIndex []int) {
	c.before.Opening = zeroIfUndefined(p.reported)
	if then.Status == Valued {
		c.opening = holding{p.before.Count, then.Premium, make([]float64, len(amountIndex))}
		for i, at := range amountIndex {
			c.opening.amounts[i] = entry(p.before.Policy.Amounts, at)
		}
		if c.before.Restated = p.before.Count * then.Booked; math.IsNaN(p.reported) {
			c.before.Opening = c.before.Restated
		}
	}
	// A reported figure may have been saved with 15 digits, or found by a release that rounded otherwise.
	size := zeroIfUndefined(p.before.Count * (math.Abs(then.PVBenefits) + math.Abs(then.PVExpenses) + math.Abs(then.PVPremiums)))
	if math.Abs(c.before.Restated-c.before.Opening) <= 1e-10*max(size, math.Abs(c.before.Opening)) {
		c.before.Opening = c.before.Restated
	}
	c.before.Restated -= c.before.Opening
}

// rollForward takes the previous policy, on the previous assumptions, to today's
// date, and then lets what really happened to it happen. It returns the time that has passed.
func (w *worker) rollForward(c *change, p pair, was *valued, booked float64, row *Row, main *valued) float64 {
	count, rolled := p.before.Count, *was
	switch {
	case !was.policy.Issued.IsZero() && !p.to.IsZero():
		rolled.now = calendar.Snap(calendar.YearsBetween(was.policy.Issued, p.to))
	case row != nil:
		rolled.now = main.now
	default:
		rolled.now = calendar.Snap(was.now + p.years)
	}
	rolled.now = max(rolled.now, was.now)
	c.before.Booking = count * (was.mean - booked)
	stayed, now := 0.0, was.standing
	if row != nil {
		listed := *was.policy
		listed.State, listed.MonthsInState, listed.StateSince = row.Policy.State, row.Policy.MonthsInState, row.Policy.StateSince
		rolled.policy, rolled.listed, stayed = &listed, rolled.now, min(count, row.Count)
		if actual, fault := rolled.standingIn(was.unit.basisModel); fault != nil {
			c.unsplit = true
		} else {
			c.queryEntry(p, was, &rolled, actual)
			// A new time of entry is a change of data, unless it lies in the period and is borne out.
			if actual.state != was.state || actual.entered > monthOf(was.now) && entryMayMove(p, was, &rolled) {
				now = actual
			}
		}
	}
	expected := w.expectPeriod(c, was, &rolled, count, now.state == recursion.Out)
	inOld, inNew := w.meanAt(&rolled, was.standing), w.meanAt(&rolled, now)
	// Past the end of its tables a policy has no reserve to release, but one that stays needs one.
	c.unsplit = c.unsplit || stayed > 0 && math.IsNaN(inNew)
	inOld, inNew = zeroIfUndefined(inOld), zeroIfUndefined(inNew)
	c.before.Exits, c.before.Data = stayed*inNew-expected, -stayed*inNew
	c.released = (count - stayed) * inOld
	c.account(p, &rolled, count, stayed, c.noteMoves(p, was, now.state, stayed, inOld-inNew))
	if c.matured > 0 && inOld != 0 {
		// It has left the list on the day of its last payments, so they have been made.
		due, discount := w.presentValues(&rolled, was.standing)
		for kind, step := range [...]*float64{Benefit: &c.before.Benefits, Expense: &c.before.Expenses, Premium: &c.before.Premiums} {
			*step -= count * due[kind] / discount
		}
		c.before.Exits += count * inOld
	}
	return rolled.now - was.now
}

// entryMayMove says that a later entry into the same state is borne out: by a recorded move, or by an
// unchanged date, which counts from the policy month end before it until the next one has come.
func entryMayMove(p pair, was, rolled *valued) bool {
	since := rolled.policy.StateSince
	return p.exit != nil && was.unit.leadsOn(p.exit.Cause) || !since.IsZero() && since.Equal(was.policy.StateSince)
}

// queryEntry queries a time of entry that neither the previous valuation nor Movements bears out.
func (c *change) queryEntry(p pair, was, rolled *valued, actual standing) {
	const code, near = "entry-disagrees", 31 * 24 * time.Hour
	since := rolled.policy.StateSince
	switch {
	case rolled.expired() || actual.state == recursion.Out || !was.unit.states[actual.state].clocked:
	case actual.state == was.state && actual.entered > was.entered && !entryMayMove(p, was, rolled):
		slip := "State since is later than before; restore the date on which the state was entered"
		if since.IsZero() {
			slip = "Months in state has not kept up; add one for each policy month end that has passed"
		}
		c.query = &Query{c.id, code, fmt.Sprintf("the State is as before and no move is recorded, but the months in it are %d and not %d, which counts as a change of data. "+
			"%s, or add the moves to Movements", monthOf(rolled.now)-actual.entered, monthOf(rolled.now)-was.entered, slip)}
	case p.exit != nil && !p.exit.Date.IsZero() && !since.IsZero() && since.Sub(p.exit.Date).Abs() > near && was.unit.leadsOn(p.exit.Cause):
		c.query = &Query{c.id, code, fmt.Sprintf("State since is %s, but the move by %q is recorded for %s; the reserve rests on State since, so correct the one that is wrong",
			since.Format(time.DateOnly), p.exit.Cause, p.exit.Date.Format(time.DateOnly))}
	}
}

// leadsOn says that a cause can leave a policy in force.
func (p *productModel) leadsOn(cause string) bool {
	return slices.ContainsFunc(p.states, func(s payingState) bool {
		return slices.ContainsFunc(s.moves, func(mv move) bool {
			return mv.to != recursion.Out && p.chain.causeOf[mv.row] == indexOf(p.chain.causes, cause)
		})
	})
}

// noteMoves lists the changes of state that left the policy on the list, and reports
// whether there were any. The last frees so much of each policy's reserve.
func (c *change) noteMoves(p pair, was *valued, state int, stayed, freed float64) bool {
	leadsOn := was.unit.leadsOn
	for _, exit := range p.earlier {
		if leadsOn(exit.Cause) {
			c.moves = append(c.moves, actualMove{cause: exit.Cause, count: p.before.Count})
		}
	}
	switch {
	case stayed == 0 || state == was.state && (c.moves == nil || !leadsOn(p.exit.Cause)):
		return false
	case p.exit != nil && (stayed == p.before.Count || leadsOn(p.exit.Cause)):
		c.moves = append(c.moves, actualMove{p.exit.Cause, stayed, stayed * freed})
	default:
		c.moves = append(c.moves, actualMove{was.unit.onlyCause(was.state, state), stayed, stayed * freed})
	}
	return true
}

// onlyCause returns the cause of a move between two states if there is just one, or "".
func (p *productModel) onlyCause(from, to int) string {
	var causes []string
	for i := 0; from != recursion.Out && i < len(p.states[from].moves); i++ {
		if mv := p.states[from].moves[i]; mv.to == to {
			enlist(&causes, p.chain.rows[mv.row].Cause)
		}
	}
	if len(causes) != 1 {
		return ""
	}
	return causes[0]
}

// account sorts the opening policies into matured, exited and stayed, and
// queries an exit that the data do not bear out.
func (c *change) account(p pair, rolled *valued, count, stayed float64, moved bool) {
	known := p.exit != nil && indexOf(c.causes, p.exit.Cause) >= 0
	ask := func(code, message string) { c.query = &Query{c.id, code, message} }
	ended := rolled.now >= min(rolled.term, rolled.unit.horizon)-calendar.SameInstant && !rolled.unit.closed ||
		rolled.state == recursion.Out && !rolled.unit.guaranteeRuns(rolled.valuation())
	switch {
	case !known && (rolled.expired() || stayed == 0 && ended):
		c.matured = count
		return
	case p.exit == nil && stayed == 0 && count > 0 && !p.excluded:
		ask("gone-without-exit", "the policy is no longer listed, and no exit is recorded for it; add its cause and date to Movements, or restore it")
	case p.exit == nil:
	case stayed == count && !moved && !rolled.expired():
		ask("listed-despite-exit", fmt.Sprintf("an exit by %q is recorded, but the policy is listed as before, and is valued; remove one or the other", p.exit.Cause))
	case !known:
		ask("unknown-exit-cause", fmt.Sprintf("the exit's cause %q is not one of the product's, so none were expected; check its spelling", p.exit.Cause))
	}
	if c.exited = count - stayed; rolled.expired() {
		c.exited = count
	}
	if p.exit != nil {
		c.cause = p.exit.Cause
	}
}

// meanAt returns the exact expected loss of a contract with its premiums, from a state, or NaN.
func (w *worker) meanAt(v *valued, s standing) float64 {
	byKind, discount := w.presentValues(v, s)
	return (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / discount
}

// presentValues is meanAt by kind, before the discount factor that takes it to the valuation date.
func (w *worker) presentValues(v *valued, s standing) (byKind [Premium + 1]float64, discount float64) {
	if v.expired() {
		return byKind, 1
	}
	unit, fault := w.unitValues(&v.contract, v.side, v.valuation())
	if fault != nil {
		return byKind, math.NaN()
	}
	return w.expect(&v.contract, unit, v.premiums, w.means(unit, s, v.valuation())), unit.discount.factor(v.now)
}

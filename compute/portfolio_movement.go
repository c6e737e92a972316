package compute

import (
	"fmt"
	"math"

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
	// expected are the exits that were expected, by the causes of the previous product.
	causes   []string
	expected []float64
	query    *Query
}

// explainChange values the steps from a policy's previous reserve to today's.
// row is nil for a policy that is no longer listed; main is what its result rests on.
func (w *worker) explainChange(p pair, row *Row, main *valued, previous *Previous) change {
	var c change
	var was valued
	then := blank
	if before := p.before; before != nil {
		c.id, c.product, c.oldGroup, c.newGroup = before.Policy.ID, before.ProductName, before.Group, before.Group
		if before.Policy.Product != nil && len(before.Bases) > 0 {
			w.result(&was, &before.Policy, before.Bases[0], &then)
		}
		c.open(p, &then, previous.AmountIndex)
	}
	now := &blank
	if row != nil {
		c.id, c.product, c.newGroup, now = row.Policy.ID, row.ProductName, row.Group, &row.Results[0]
	}
	if now.Status == Valued {
		c.closing, c.after.Closing = holding{row.Count, now.Premium, row.Policy.Amounts}, row.Count*now.Booked
	}
	switch {
	case now.Status == Rejected && (row != nil || p.unread):
		c.before.Rejected = -c.before.Opening - c.before.Restated
	case p.before != nil && then.Status == Rejected:
		c.after.Rejected = c.after.Closing
	default:
		elapsed := p.years
		if then.Status == Valued {
			elapsed = w.rollForward(&c, p, &was, then.Booked, row, main)
		}
		if now.Status == Valued {
			w.revalue(&c, p, row, main, elapsed)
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
	// A reported figure may have been saved with 15 digits.
	if math.Abs(c.before.Restated-c.before.Opening) <= 1e-14*math.Abs(c.before.Opening) {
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
	expected := w.expectPeriod(c, was, &rolled, count)

	stayed, state := 0.0, was.state
	if row != nil {
		stayed = min(count, row.Count)
		rolled.policy = &Policy{}
		*rolled.policy = *was.policy
		rolled.policy.State = row.Policy.State
		if actual, fault := rolled.contract.state(was.unit.productModel); fault == nil {
			state = actual
		}
	}
	held := stayed * zeroIfUndefined(w.meanAt(&rolled, state))
	c.before.Exits, c.before.Data = held-expected, -held
	c.released = (count - stayed) * zeroIfUndefined(w.meanAt(&rolled, was.state))
	c.account(p, &rolled, count, stayed, state != was.state)
	return rolled.now - was.now
}

// account sorts the opening policies into matured, exited and stayed, and
// queries an exit that the data do not bear out.
func (c *change) account(p pair, rolled *valued, count, stayed float64, moved bool) {
	known := p.exit != nil && indexOf(c.causes, p.exit.Cause) >= 0
	ask := func(code, message string) { c.query = &Query{c.id, code, message} }
	switch {
	case !known && (rolled.expired() || stayed == 0 && rolled.now >= min(rolled.term, rolled.unit.horizon)-calendar.SameInstant && !rolled.unit.closed):
		c.matured = count
		return
	case p.exit == nil && stayed == 0 && count > 0:
		ask("gone without an exit", "the policy is no longer listed, and no exit is recorded for it; add its cause and date to Movements, or restore it")
	case p.exit == nil:
	case stayed == count && !moved && !rolled.expired():
		ask("listed despite an exit", fmt.Sprintf("an exit by %q is recorded, but the policy is listed as before, and is valued; remove one or the other", p.exit.Cause))
	case !known:
		ask("exit by an unknown cause", fmt.Sprintf("the exit's cause %q is not one of the product's, so none were expected; check its spelling", p.exit.Cause))
	}
	if c.exited = count - stayed; rolled.expired() {
		c.exited = count
	}
	if p.exit != nil {
		c.cause = p.exit.Cause
	}
}

// meanAt returns the exact expected loss of a contract with its premiums, from a state, or NaN.
func (w *worker) meanAt(v *valued, state int) float64 {
	if v.expired() {
		return 0
	}
	unit, fault := w.unitValues(&v.contract, 0, v.valuation())
	if fault != nil {
		return math.NaN()
	}
	byKind := w.expect(&v.contract, unit, v.premiums, w.read(unit, state, v.valuation()))
	return (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / unit.discount.factor(v.now)
}

// rollForward observes the expected payments and exits between two valuations.
type rollForward struct {
	*policyModel
	columns *lossColumns
	to      calendar.Point
	// now is the later valuation's time, and closing the discount factor there.
	now, closing float64
	// amounts are by kind, and interest is what they have earned by the later valuation.
	amounts  [Premium + 1]float64
	interest float64
	exits    []float64
	// begun is the chance that each certain annuity has begun.
	begun []float64
}

// expectPeriod sets the steps that were expected, and returns the reserve that they lead to.
func (w *worker) expectPeriod(c *change, was, rolled *valued, count float64) float64 {
	m, from := &was.unit.policyModel, was.valuation()
	r := &rollForward{policyModel: m, columns: w.byFlow(was, m), to: rolled.valuation(), now: rolled.now, closing: m.discount.factor(rolled.now),
		exits: make([]float64, len(m.chain.causes)), begun: make([]float64, len(m.flows))}
	w.follow(m, r.columns, demands{}, was.state, from, r.to, r)
	for i := range m.flows {
		if m.begun(i, from) {
			r.begun[i] = 1
		}
		if m.begun(i, r.to) {
			r.guarantee(i, from, w.forward.InForce())
		}
	}
	c.before.Premiums, c.before.Benefits, c.before.Expenses = 0-count*r.amounts[Premium], 0-count*r.amounts[Benefit], 0-count*r.amounts[Expense]
	c.before.Interest = count * (was.mean*(was.discount/r.closing-1) - r.interest)
	c.causes, c.expected = m.chain.causes, r.exits
	for i := range c.expected {
		c.expected[i] *= count
	}
	expected := 0.0
	for state, chance := range w.forward.Chances {
		if chance != 0 {
			expected += chance * w.meanAt(rolled, state)
		}
	}
	return count * expected
}

func (r *rollForward) Exited(_ *recursion.Step, _ int, e *recursion.Exit, chance float64) {
	r.exits[r.chain.causeOf[e.Row]] += chance
}

func (r *rollForward) Paid(s *recursion.Step, t float64, amounts []float64, chance float64) {
	r.payments(s, t, amounts, chance, func(pay payment) {
		if r.flows[pay.flow].On == OnCertain {
			r.begun[pay.flow] += chance
		} else {
			r.book(pay)
		}
	})
}

// book takes a payment at its amount or, if it is still owed at the later valuation, at its value then.
func (r *rollForward) book(pay payment) {
	amount := pay.pv / r.discount.factor(min(pay.t, r.now))
	r.amounts[r.flows[pay.flow].Kind] += amount
	r.interest += pay.pv/r.closing - amount
}

// guarantee books what a certain annuity has paid, and what it still owes to
// policies that have ended.
func (r *rollForward) guarantee(flow int, from calendar.Point, inForce float64) {
	owed := r.certainValue(flow, r.columns, r.to)
	r.book(payment{flow: flow, t: r.now, pv: (r.begun[flow] - inForce) * owed})
	r.instalments(flow, from, r.to, func(t, _, amount float64) {
		weight := r.columns.later[flow].weight
		r.book(payment{flow: flow, t: t, pv: r.begun[flow] * weight * amount * r.discount.factor(t)})
	})
}

// revalue values today's policy on the previous assumptions, and then brings
// those up to date: the interest first, and then the rest.
func (w *worker) revalue(c *change, p pair, row *Row, main *valued, elapsed float64) {
	onOld, withInterest := math.NaN(), math.NaN()
	if former := row.Former; former != nil {
		onOld = w.meanOn(&former.Policy, former.Basis, main.now, elapsed, false)
		withInterest = w.meanOn(&former.Policy, w.cache.withInterest(former.Basis, main.basis), main.now, elapsed, true)
	}
	if math.IsNaN(onOld) { // a new product has no previous assumptions
		onOld, withInterest = main.mean, main.mean
	} else if math.IsNaN(withInterest) {
		withInterest = onOld
	}
	count := row.Count
	if c.isNew = p.before == nil; c.isNew {
		c.after.NewBusiness = count * onOld
	} else {
		c.after.Data = count * onOld
	}
	c.after.InterestChange, c.after.OtherAssumptions = count*(withInterest-onOld), count*(main.mean-withInterest)
	c.after.Booking = count * (row.Results[0].Booked - main.mean)
	if c.isNew && p.exit != nil {
		c.query = &Query{c.id, "listed despite an exit", fmt.Sprintf("an exit by %q is recorded, but the policy is new on the list, and is valued; remove one or the other", p.exit.Cause)}
	}
}

// meanOn returns a policy's expected loss today on a basis of the previous
// valuation, or NaN. Its tables, and unless newCurve its spot curve, still count from that date.
func (w *worker) meanOn(policy *Policy, basis *Basis, now, elapsed float64, newCurve bool) float64 {
	var v valued
	if v.set(policy, basis) != nil {
		return math.NaN()
	}
	then := v.now
	if policy.Issued.IsZero() {
		then = calendar.Snap(now - elapsed)
	}
	if v.clock = (clock{now: now, data: now, tables: then, curve: then}); newCurve {
		v.curve = now
	}
	if !v.expired() && w.prepare(&v, 0) != nil {
		return math.NaN()
	}
	return w.meanAt(&v, v.state)
}

// withInterest returns a basis with another's interest.
func (s *cache) withInterest(basis, other *Basis) *Basis {
	return share(s, &s.rerated, [2]*Basis{basis, other}, basisSize, func() *Basis {
		mixed := *basis
		mixed.Interest, mixed.PricingInterest, mixed.InterestShift = other.Interest, other.PricingInterest, other.InterestShift
		if mixed.PremiumBasis == basis {
			mixed.PremiumBasis = nil
		}
		return &mixed
	})
}

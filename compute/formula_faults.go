package compute

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// blame returns why a node has no finite value at a moment, or nil if it has one.
func (s *scope) blame(n *node, at *moment) *Fault {
	culprit, then := s.culprit(n, at)
	if culprit == nil {
		return nil
	}
	if culprit.op == opParameter && s.witness != nil {
		return (&scope{owner: s.witness}).blame(culprit.args[0], then)
	}
	if culprit.op == OpTable && len(culprit.args) == 0 {
		w := s.whenRead(culprit, then)
		fault := culprit.from.faultf("table %q has no value for %s; extend the table, or give the payment a Start and End within it", culprit.table.Name, culprit.table.describe(w))
		fault.Code += culprit.table.Name
		return fault
	}
	reason, args := s.reason(culprit, then)
	fault := culprit.from.faultf("the formula has no value in policy year %d: "+reason, append([]any{then.year + 1}, args...)...)
	if culprit.table != nil {
		fault.Code += culprit.table.Name
	}
	return fault
}

// culprit returns the first node that has no finite value though its arguments have, and when.
func (s *scope) culprit(n *node, at *moment) (*node, *moment) {
	if n == nil || numeric.Finite(s.value(n, at)) {
		return nil, nil
	}
	args := n.args
	switch {
	case n.op == opParameter && s.owner == nil:
		return n, at
	case n.op == OpIf:
		args = []*node{n.args[0], s.branch(n, at)}
	case n.op == opSeries:
		if culprit, then := s.seriesCulprit(n, at); culprit != nil {
			return culprit, then
		}
	}
	for _, arg := range args {
		if culprit, then := s.culprit(arg, at); culprit != nil && (culprit.op != OpTerm || culprit.index == 0 || n.op == OpMin && math.IsInf(s.value(n, at), 1)) {
			return culprit, then
		}
	}
	return n, at
}

// seriesCulprit goes back to the period in which a series lost its value.
func (s *scope) seriesCulprit(n *node, at *moment) (*node, *moment) {
	of, record := n.series, &s.records[n.series.slot]
	i := s.place(n, at)
	if i < 0 || i >= len(record.values) {
		return nil, nil
	}
	for i > 0 && !numeric.Finite(record.values[i-1]) {
		i--
	}
	// What the series' own body reads of it lies earlier still, and has a value.
	values := record.values
	if s.owner != nil {
		record.values, record.closed = values[:i], true
		defer func() { record.values, record.closed = values, false }()
	}
	switch {
	case of.row != nil && of.pace == smooth:
		return nil, nil
	case of.row != nil:
		return s.culprit(of.body, new(of.row.momentAt(float64(i-1)/float64(of.perYear), of.row.Arrears)))
	case i == 0:
		return s.culprit(of.opening, at)
	}
	return s.culprit(of.body, new(s.periodEnd(of, i)))
}

// reason says, as a format, what is wrong with a culprit and what to do.
func (s *scope) reason(n *node, at *moment) (string, []any) {
	arg := func(i int) float64 { return s.value(n.args[i], at) }
	switch n.op {
	case OpNumber:
		return "%s", []any{cmp.Or(n.source.Name, "a number is lacking; give it")}
	case OpAmount:
		return "the policy has no number for %s; give it one", []any{cmp.Or(n.source.Name, "amount "+strconv.Itoa(n.index))}
	case OpTerm:
		return "the term is for life, which is no number; give a Term, or write MIN({Term}, 100)", nil
	case OpIssueAge:
		return "life %d has no age; give it one", []any{n.index + 1}
	case OpDivide, OpMod:
		return "it divides by %.6g; allow for that with IF", []any{arg(1)}
	case OpPower:
		return "it raises %.6g to the power %.6g; allow for that with IF", []any{arg(0), arg(1)}
	case OpLn:
		return "it takes LN of %.6g; allow for that with IF", []any{arg(0)}
	case OpTable, opRateTable:
		remedy := ", or give it an Interpolate for keys between its own"
		if n.table.Interpolation != NoInterpolation {
			remedy = ", since nothing is read beyond its keys"
		} else if len(n.args) > 0 && arg(0) != math.Floor(arg(0)) {
			return "table %q has no value for %s, which is not whole; round the key down, as in %[2]s(INT({Issue age})) for an exact age, " +
				"or give the table an Interpolate for keys between its own", []any{n.table.Name, s.describeKey(n, at)}
		}
		return "table %q has no value for %s; extend the table" + remedy, []any{n.table.Name, s.describeKey(n, at)}
	case opSeries:
		if n.series.row == nil && s.place(n, at) < 0 {
			return "%q opens at the valuation, so nothing earlier is known; let it open at issue, or do without what looks back: a solved premium, Interim and By cause", []any{n.series.name}
		}
		return "%q has none, or needs its own later value; check what it reads", []any{n.series.name}
	case opOther:
		return "it needs the policy on the basis %q, but %s", []any{s.owner.other(n).basis.Name, s.otherFault(n, at).Message}
	default:
		return "it is too large; check its powers", nil
	}
}

func (s *scope) describeKey(n *node, at *moment) string {
	if len(n.args) > 0 {
		return fmt.Sprintf("the key %.8g", s.rateKey(n, at))
	}
	return n.table.describe(s.whenRead(n, at))
}

func (s *scope) otherFault(n *node, at *moment) *Fault {
	o, t := s.owner.other(n), at.exact
	if len(n.args) > 0 {
		t = s.value(n.args[0], at)
	}
	switch {
	case o.fault != nil:
		return o.fault
	case t < 0 || t > longestCover:
		return n.from.faultf("it has no reserve at a duration of %.6g; allow for that with MAX or IF", t)
	}
	return o.unit.undefined(calendar.Advance.At(t), o.standing().state)
}

// missingAmount returns why a flow has no amount at some time after another, or nil.
func (m *policyModel) missingAmount(i int, from float64) (fault *Fault) {
	f, w := &m.flows[i], m.windows[i]
	shape, first, last := times(f.factors(), f.byCohort), max(from, w.start), min(w.end, m.horizon)
	try := func(at moment) {
		for _, at := range m.entries(at) {
			if fault == nil && m.dueInState(&f.CashFlow, &at) {
				fault = m.blame(shape, &at)
			}
		}
	}
	switch {
	case f.On == OnIssue && first == 0:
		try(f.momentAt(0, false))
	case f.On == OnMaturity && first <= last:
		for t := first; f.End.Kind == InState && t < last; t = m.nextChange(t) {
			try(f.momentAt(t, true))
		}
		try(f.momentAt(last, true))
	case (f.annuity() || f.On == OnCertain) && !f.continuous():
		if f.On == OnCertain {
			last = w.end
		}
		m.instalments(i, calendar.Advance.At(first), calendar.Opening.At(last), func(t, _, _ float64) { try(f.momentAt(t, f.Arrears)) })
	case f.On != OnIssue && f.On != OnMaturity:
		if f.On == OnCertain {
			last = w.end
		}
		m.stream(shape, first, last, m.origin, func(at *moment, share float64) {
			if try(*at); fault == nil && math.IsNaN(share) {
				fault = cmp.Or(m.blameWithin(shape, *at), f.at.faultf(
					"the formula cannot be integrated in policy year %d: it grows without bound, or jumps thousands of times; smooth it, or use month for t", at.year+1))
			}
		})
		for t := first; f.On == OnCause && t < last; t = float64(calendar.Floor(12*t)+1) / 12 {
			try(f.momentAt(t, false))
			try(f.momentAt(min(last, float64(calendar.Floor(12*t)+1)/12), true))
		}
	}
	return fault
}

// blameWithin looks for a time in the month up to a moment at which a node has no value.
func (s *scope) blameWithin(n *node, at moment) *Fault {
	const probes = 256
	start := float64(calendar.Period(at.T, 12, true)) / 12
	for i := range probes + 1 {
		at.exact = stretch{start, at.T}.inside(start + float64(i)/probes*(at.T-start))
		if fault := s.blame(n, &at); fault != nil {
			return fault
		}
	}
	return nil
}

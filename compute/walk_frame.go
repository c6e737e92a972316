package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// frame is a leg laid out: cut into pieces wherever something jumps. It serves the same leg
// of every year, on every basis.
type frame struct {
	bounds
	// fine says that it is cut each month only because some year is rough.
	fine bool
	// cuts are the ends of the pieces.
	cuts    points
	lengths []float64
	longest float64
	// runs divides the leg at the knots of a spot curve, and middles has a time inside each part.
	runs, middles []float64
	dues          []dues
	byRule        []nodes
	tables
}

// points are some times in a frame: as parts of the year, as the time left to its end, and by run as the time spent in that.
type points struct{ parts, left, spent []float64 }

// settle fills in the rest from the parts.
func (t *points) settle(f *frame) {
	t.left, t.spent = numeric.Resize(t.left, len(t.parts)), numeric.Resize(t.spent, len(t.parts)*len(f.middles))
	for i, s := range t.parts {
		t.left[i] = f.last - s
	}
	for run := range f.middles {
		from, to, spent := f.runs[run], f.runs[run+1], t.spent[run*len(t.parts):][:len(t.parts)]
		for i, s := range t.parts {
			spent[i] = min(max(s, from), to) - from
		}
	}
}

// nodes are those of a rule: the first of each piece, then the second, and so on.
type nodes struct {
	rule *numeric.Rule
	points
	weights []float64
	// periods is filled in by periodsOf.
	periods []int
}

// dues has the share of a yearly amount that falls on each cut, for one way of paying it.
type dues struct {
	perYear int
	arrears bool
	shares  []float64
}

// frameFor returns the place of the frame for some bounds, which it lays out if there is none.
func (w *walk) frameFor(b bounds, fine bool) int {
	for i, f := range w.frames {
		if f.bounds == b && f.fine == fine {
			return i
		}
	}
	w.frames = numeric.Resize(w.frames, len(w.frames)+1)
	if w.frames[len(w.frames)-1] == nil {
		w.frames[len(w.frames)-1] = new(frame)
	}
	f := w.frames[len(w.frames)-1]
	f.bounds, f.fine, f.longest, f.dues, f.byRule, f.forWalk, f.ofRoute = b, fine, 0, f.dues[:0], f.byRule[:0], 0, nil
	f.cuts.parts = w.findCuts(f)
	f.lengths, f.runs, f.middles = f.lengths[:0], f.runs[:0], f.middles[:0]
	for p, s := range f.cuts.parts[:len(f.cuts.parts)-1] {
		if f.lengths = append(f.lengths, f.cuts.parts[p+1]-s); f.lengths[p] > f.longest {
			f.longest = f.lengths[p]
		}
		if p == 0 || w.setting.knots > 0 && calendar.Falls(s-w.discount.origin, w.setting.knots) {
			f.runs, f.middles = append(f.runs, s), append(f.middles, s+f.lengths[p]/2)
		}
	}
	f.runs = append(f.runs, b.last)
	f.cuts.settle(f)
	return len(w.frames) - 1
}

func (w *walk) findCuts(f *frame) []float64 {
	g := calendar.NewGrid(f.first, f.last, f.cuts.parts)
	if f.fine {
		g.AddEvery(12, 0)
	}
	for _, perYear := range w.route.frequencies {
		g.AddEvery(perYear, 0)
	}
	inYear := func(t float64) float64 { return t - float64(calendar.Floor(t)) }
	if w.projectedAmounts {
		g.AddEvery(12, inYear(w.origin))
	}
	g.AddEvery(w.setting.knots, inYear(w.discount.origin))
	w.cutAtTimings(&g)
	g.AddEvery(w.perYear, inYear(w.periodsFrom))
	return g.Finish()
}

// duesOf returns the share of a flow's yearly amount that falls on each cut.
func (f *frame) duesOf(paid *flow) []float64 {
	for i := range f.dues {
		if d := &f.dues[i]; d.perYear == paid.PerYear && d.arrears == paid.Arrears {
			return d.shares
		}
	}
	f.dues = numeric.Resize(f.dues, len(f.dues)+1)
	d := &f.dues[len(f.dues)-1]
	*d = dues{paid.PerYear, paid.Arrears, numeric.Resize(d.shares, len(f.cuts.parts))}
	for p, s := range f.cuts.parts {
		if d.shares[p] = 0; calendar.Falls(s, d.perYear) && (p > 0 && d.arrears || p < len(f.lengths) && !d.arrears) {
			d.shares[p] = 1 / float64(d.perYear)
		}
	}
	return d.shares
}

// nodesOf returns those of a rule, or none if that is nil. They last until the next call.
func (f *frame) nodesOf(rule *numeric.Rule) *nodes {
	for i := range f.byRule {
		if f.byRule[i].rule == rule {
			return &f.byRule[i]
		}
	}
	f.byRule = numeric.Resize(f.byRule, len(f.byRule)+1)
	n := &f.byRule[len(f.byRule)-1]
	n.rule, n.parts, n.weights, n.periods = rule, n.parts[:0], n.weights[:0], n.periods[:0]
	for node := 0; rule != nil && node < len(rule.Nodes); node++ {
		for p, length := range f.lengths {
			n.parts, n.weights = append(n.parts, f.cuts.parts[p]+rule.Nodes[node]*length), append(n.weights, rule.Weights[node]*length)
		}
	}
	n.settle(f)
	return n
}

// atStage returns, of some figures at the cuts and at the nodes, those at the exits of a stage.
func atStage(at calendar.Stage, cuts, nodes []float64) []float64 {
	switch at {
	case calendar.Opening:
		return cuts[:len(cuts)-1]
	case calendar.Closing:
		return cuts[1:]
	default:
		return nodes
	}
}

// chooseRule returns the cheapest that can take each piece of the leg, and whether there is one.
// The means must not depend on what else is wanted, so risk has finer rules only if it asks for them.
func (w *walk) chooseRule() (rule *numeric.Rule, found bool) {
	if !w.route.anyClaims && w.perYear == 0 {
		return nil, true // neither the time of an exit counts, nor its cause
	}
	// An integrand is a chance times a power of a claim, which changes with the interest and its own power of the time.
	interest, ofTime := w.interest.force*w.longest, 0.0
	f := numeric.Integrand{Roughness: w.roughness*w.longest + 2*interest}
	for i := range w.courses {
		f.Times(w.courses[i].lead.Slope * w.longest)
	}
	for range 2 * w.power {
		ofTime = w.longest / float64(max(w.year, 1))
		f.Times(ofTime)
	}
	if w.order <= 2 {
		if rule = f.Rule(); rule == nil || !w.withRisk {
			return rule, rule != nil
		}
	}
	for range w.power {
		f.Times(ofTime)
	}
	if f.Roughness += interest; w.aversion != 0 {
		f.Roughness += w.aversion * w.changeOfClaims(interest, ofTime)
	}
	if w.order > 2 {
		rule = f.Rule()
	} else if !f.Bears(rule) {
		w.withRisk, w.aversion = false, 0
	}
	return rule, rule != nil
}

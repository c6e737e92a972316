package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// tables are a frame's chances. They hold for as long as only the leading rates change.
type tables struct {
	// They were last brought up to date for this walk, era, policy year and rule.
	forWalk, forEra, forYear int
	forRule                  *numeric.Rule
	// They are made of this route's rates, and toTerm says that their leg ends the term.
	ofRoute *route
	ofRates []survival.Rate
	toTerm  bool
	// courses are by life, and roughness is that of their tables, for each year of length.
	courses   []course
	roughness float64
}

// loadChances brings the frame's tables up to date, at the nodes of a rule that can take them. It reports false if there is none, or a rate is odd.
func (w *walk) loadChances() bool {
	stale := w.forWalk != w.serial || w.forEra != w.era || min(w.forYear, w.year) < w.route.steadyFrom
	if stale {
		w.courses, w.forWalk = numeric.Resize(w.courses, len(w.route.lives)), 0
	}
	if !w.loadLeads() || stale && !w.loadCurves() {
		return false
	}
	rule, found := w.chooseRule()
	if !found {
		return false
	}
	if w.nodes = w.nodesOf(rule); !stale && rule == w.forRule {
		return true
	}
	if !stale && !w.loadCurves() {
		return false
	}
	if toTerm := float64(w.year)+w.last >= w.term-calendar.SameInstant; w.takeRates() || rule != w.forRule || toTerm != w.toTerm {
		w.toTerm = toTerm
		w.tabulate()
	}
	w.forWalk, w.forEra, w.forYear, w.forRule = w.serial, w.era, w.year, rule
	return true
}

// takeRates notes the rates that have been loaded as those of the tables, and reports whether they had others.
func (w *walk) takeRates() (changed bool) {
	changed, w.ofRoute, w.ofRates = w.ofRoute != w.route, w.route, numeric.Resize(w.ofRates, len(w.rates))
	for _, l := range w.route.lives {
		for _, row := range l.rows {
			if w.ofRates[row] != w.rates[row] {
				w.ofRates[row], changed = w.rates[row], true
			}
		}
	}
	return changed
}

// course is how a life that starts a leg fares in it. Its survival is a line, that of the leading
// decrement, times a table of all the others.
type course struct {
	lead numeric.Line
	// present is that table at each cut, after the exits that close a period there, and atNodes at each node.
	present, atNodes []float64
	ways             []way
	// leadGone and tableGone say that a rate of 1 has left nobody who could start the leg.
	leadGone, tableGone bool
}

func (c *course) gone() bool { return c.leadGone || c.tableGone }

// way is a decrement's exits at one stage of each piece. Their chances are its own, times [course.factor].
type way struct {
	row     int
	stage   calendar.Stage
	leads   bool
	chances []float64
}

// factor returns the leading decrement's density for its own exits, and its survival for any other's.
func (c *course) factor(by *way) numeric.Line {
	if by.leads {
		return numeric.Line{AtEnd: c.lead.Slope}
	}
	return c.lead
}

// loadLeads looks up the leading rates, and reports whether they are sound.
func (w *walk) loadLeads() bool {
	for i := range w.courses {
		c, row := &w.courses[i], w.route.lives[i].lead
		if c.lead, c.leadGone = (numeric.Line{AtEnd: 1}), false; row < 0 {
			continue
		}
		year, gone := w.ownYear(row, w.year, w.first)
		if c.leadGone = year >= w.lastYear[w.chain.curveOf[row]]; c.leadGone {
			continue
		}
		q, usual := w.usualRate(row, w.year, year)
		if r := &w.rates[row]; !usual {
			if w.rate(r, row, w.year, w.first) != survival.Sound {
				return false
			}
			q = r.Q
		}
		if length := w.last - w.first; w.until[row] > w.startTime()+calendar.SameInstant {
			atEnd := 1 - q + q*exactAtZero(1-gone-length)
			scale := 1 / (atEnd + q*length)
			c.lead = numeric.Line{AtEnd: atEnd * scale, Slope: q * scale}
		}
	}
	return true
}

// loadCurves looks up the other rates, and reports whether they are sound, and each curve either smooth or sudden.
func (w *walk) loadCurves() bool {
	start, end := w.ends()
	w.roughness = 0
	for i, l := range w.route.lives {
		w.courses[i].tableGone = false
		for _, index := range l.curves {
			p := &w.curves[index]
			gone := w.loadCurve(p, index, w.rates, w.year, w.first)
			p.Before, p.After = gone, exactAtZero(1-gone-end.Gone)
			if p.Begin(w.rates, p.Own(start)); !p.Gone && (p.Trouble != survival.Sound || !p.Plain(w.rates)) {
				return false
			}
			w.courses[i].tableGone = w.courses[i].tableGone || p.Gone || p.Emptied(w.rates)
			if len(p.Acting) > 0 {
				w.roughness += p.Roughness(w.rates, p.Own(start), p.Own(start), p.Own(end), false, false) / end.Gone
			}
		}
	}
	return true
}

// ends returns those of the leg, as a curve takes them.
func (w *walk) ends() (start, end survival.Time) {
	return survival.Time{Left: w.last - w.first}, survival.Time{Gone: w.last - w.first}
}

// tabulate fills in the courses' tables from the curves that have been loaded.
func (w *walk) tabulate() {
	for i, l := range w.route.lives {
		c := &w.courses[i]
		c.present, c.atNodes, c.ways = numeric.Resize(c.present, len(w.cuts.left)), numeric.Resize(c.atNodes, len(w.nodes.weights)), c.ways[:0]
		numeric.Fill(c.present, 1)
		numeric.Fill(c.atNodes, 1)
		for _, index := range l.curves {
			w.curves[index].Survive(w.rates, w.cuts.left, c.present)
			w.curves[index].Survive(w.rates, w.nodes.left, c.atNodes)
		}
		if w.strikeAll(c, l.rows); len(c.atNodes) == 0 {
			continue
		}
		for _, row := range l.rows {
			if p := &w.curves[w.chain.curveOf[row]]; p.Acts(row) {
				p.Hazards(w.rates, row, w.nodes.left, w.weighNodes(c, row, false))
			}
		}
		if l.lead >= 0 {
			w.weighNodes(c, l.lead, true)
		}
	}
}

// addWay adds one to a course, with room for so many chances.
func (c *course) addWay(row int, at calendar.Stage, leads bool, chances int) []float64 {
	c.ways = numeric.Resize(c.ways, len(c.ways)+1)
	by := &c.ways[len(c.ways)-1]
	*by = way{row, at, leads, numeric.Resize(by.chances, chances)}
	return by.chances
}

// weighNodes adds a decrement's exits between the cuts, and returns their chances as they are for a force of 1.
func (w *walk) weighNodes(c *course, row int, leads bool) []float64 {
	chances := c.addWay(row, calendar.Running, leads, len(w.nodes.weights))
	for n, weight := range w.nodes.weights {
		chances[n] = weight * c.atNodes[n]
	}
	return chances
}

// strikeAll adds the exits that fall on the cuts, and takes them from the tables of survival.
func (w *walk) strikeAll(c *course, rows []int) {
	for _, row := range rows {
		if r := &w.rates[row]; r.Smooth < r.Q && r.Timing.Opens() {
			c.addWay(row, calendar.Opening, false, len(w.lengths))
		} else if r.Smooth < r.Q {
			c.addWay(row, calendar.Closing, false, len(w.lengths))
		}
	}
	if len(c.ways) == 0 {
		return
	}
	spared := 1.0
	strike := func(at calendar.Stage, piece, cut int, smooth float64) {
		for i := range c.ways {
			if by := &c.ways[i]; by.stage == at {
				share := w.suddenShare(by.row, at, cut)
				by.chances[piece], spared = smooth*spared*share, spared*(1-share)
			}
		}
	}
	smooth := c.present[0]
	for p := range w.lengths {
		strike(calendar.Opening, p, p, smooth)
		for n := p; n < len(c.atNodes); n += len(w.lengths) {
			c.atNodes[n] *= spared
		}
		smooth = c.present[p+1]
		strike(calendar.Closing, p, p+1, smooth)
		c.present[p+1] *= spared
	}
}

// suddenShare returns the part of those still there that a decrement takes at a cut.
func (w *walk) suddenShare(row int, at calendar.Stage, cut int) float64 {
	s, p := w.cuts.parts[cut], &w.curves[w.chain.curveOf[row]]
	if !w.acts(row, float64(w.year)+s, at == calendar.Closing) {
		return 0
	}
	now := p.Own(survival.Time{Gone: s - w.first, Left: w.cuts.left[cut]})
	return p.Strike(w.rates, row, now, calendar.Falls(now.Gone, 12))
}

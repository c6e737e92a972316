package tables

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"xlval/internal/base/tables/source"
)

// usualRate is a middling yearly rate of death. The tables of the last 150 years lie within
// a factor of about five of it, and a wrong unit is a factor of 100 or more.
func usualRate(age int) float64 { return 0.0004 + 0.00003*math.Pow(1.1, float64(age)) }

// level returns how many times [usualRate] some rates by age are, or 0 unless they
// rise as adult mortality does: by 4% to 16% a year, from age 30 to 90.
func level(rates line) float64 {
	var n, ages, logs, squares, products, excess, first, last float64
	for age := 30; age <= 90; age++ {
		if r := rates.at(age); r.value > 0 && !r.spread {
			x, y := float64(age), math.Log(r.value)
			n, ages, logs, squares, products = n+1, ages+x, logs+y, squares+x*x, products+x*y
			excess, first, last = excess+y-math.Log(usualRate(age)), cmp.Or(first, x), x
		}
	}
	if slope := (n*products - ages*logs) / (n*squares - ages*ages); n < 4 || last-first < 8 || !(slope >= 0.04 && slope <= 0.16) {
		return 0
	}
	return math.Exp(excess / n)
}

// misfit is how far a level is from the usual one, in powers of ten.
func misfit(level float64) float64 { return math.Abs(math.Log10(level)) }

// isUsual allows a factor of eight either way.
func isUsual(level float64) bool { return misfit(level) <= 0.9 }

// evidence is what a table's numbers show.
type evidence struct {
	*source.Table
	// entries is its fullest column by key, and column the numbers in that.
	entries         line
	column          []float64
	lowest, highest float64
	byAge           bool
}

func weigh(t *source.Table, byAge bool) evidence {
	e := evidence{Table: t, byAge: byAge, lowest: math.Inf(1), highest: math.Inf(-1)}
	for part := t; part != nil; part = part.Ultimate {
		for _, number := range part.Numbers() {
			e.lowest, e.highest = min(e.lowest, number), max(e.highest, number)
		}
	}
	fullest, most := 0, 0
	for j := range t.Heads {
		count := 0
		for _, row := range t.Entries {
			if row[j].Value > 0 {
				count++
			}
		}
		if count > most {
			fullest, most = j, count
		}
	}
	e.entries = spine(t, fullest, 0)
	for _, row := range t.Entries {
		if value := row[fullest].Value; !math.IsNaN(value) {
			e.column = append(e.column, value)
		}
	}
	return e
}

// levelAs is the [level] of the rates that a reading gives.
func (e evidence) levelAs(h holds) float64 {
	if !e.byAge {
		return 0
	}
	return level(h.convert(layout{values: e.entries}).values)
}

// isMortality reports whether some reading makes the table rise as mortality does.
func (e evidence) isMortality() bool {
	return e.levelAs(holds{}) > 0 || e.levelAs(holds{kind: ofSurvivors}) > 0 && e.falls() || e.survivalUnit() != nil
}

// living is the column without its leading zeros.
func (e evidence) living() []float64 {
	return e.column[max(slices.IndexFunc(e.column, func(value float64) bool { return value != 0 }), 0):]
}

func (e evidence) falls() bool {
	living := e.living()
	return len(living) > 2 && living[0] > living[len(living)-1] && slices.IsSortedFunc(living, func(a, b float64) int { return cmp.Compare(b, a) })
}

// survivalUnit returns the reading under which 1 less each entry is mortality, or nil.
func (e evidence) survivalUnit() *holds {
	for _, u := range []unit{"", percent, per1000} {
		h := holds{ofSurvival, u}
		if l := e.levelAs(h); e.highest <= u.size() && isUsual(l) && (!e.falls() || misfit(l) < misfit(e.levelAs(holds{kind: ofSurvivors}))) {
			return &h
		}
	}
	return nil
}

// areSurvivors reports whether the entries fall from a radix, or from anywhere if words or their fall say so.
func (e evidence) areSurvivors(said bool) bool {
	if !e.falls() {
		return false
	}
	first := e.living()[0]
	return said && (isRadix(first) || first > 1) || isRadix(first) && (first >= 100 || isUsual(e.levelAs(holds{kind: ofSurvivors})))
}

// isRadix reports whether a first entry is where life tables start: at a power of
// ten, or not far below one if the youngest ages are left out.
func isRadix(first float64) bool {
	return first >= 0.9*math.Pow(10, math.Ceil(math.Log10(first)-1e-12))
}

var provenHolds = map[source.Proof]holds{
	source.ProvenRates: {kind: ofRates}, source.ProvenPercent: {ofRates, percent}, source.ProvenPer1000: {ofRates, per1000},
	source.ProvenPer100000: {ofRates, per100000}, source.ProvenSurvival: {kind: ofSurvival}, source.ProvenSurvivors: {kind: ofSurvivors},
}

// judgement is what a table most likely holds, for a listing or a warning.
type judgement struct {
	holds
	// doubt says why that is not sure.
	doubt string
}

// judge weighs a table's words against its numbers.
func (it *item) judge() judgement {
	t := it.raw
	e, said := weigh(t, it.rows.IsAge() || t.Across != source.OneColumn), it.heading()
	proven, isProven := provenHolds[t.Proof]
	switch survival := e.survivalUnit(); {
	case t.Content == source.Survivors:
		return judgement{holds: holds{kind: ofSurvivors}}
	case len(e.column) == 0 || t.Content != "" || t.Proof == source.YearsLived:
		return judgement{holds: holds{kind: ofRates}}
	case it.isCurve():
		return e.judgeCurve(said)
	case isProven && said.kind != ofForce:
		if e.showsSigns() {
			proven.unit = ""
		}
		return judgement{holds: proven}
	case survival != nil && !t.FromCollection():
		return judgement{*survival, unless(said.kind == ofSurvival, "the entries start near 1 and fall, so they are taken for chances of surviving a year")}
	case e.areSurvivors(said.kind == ofSurvivors):
		return judgement{holds{kind: ofSurvivors}, e.doubtSurvivors(said)}
	case said.kind == ofSurvival && e.highest <= 1 && e.column[0] > 0.5:
		return judgement{holds: holds{kind: ofSurvival}}
	case t.FromCollection():
		return judgement{holds: holds{kind: ofRates}}
	}
	j := judgement{holds: holds{kind: ofRates}}
	if said.kind == ofForce || said.kind == ofMonthly && e.highest < said.unit.size() {
		j.kind = said.kind
	}
	j.unit, j.doubt = e.judgeUnit(said, j.kind)
	return j
}

// otherFunctions are the columns of a life table that fall as survivors do. Only their capitals tell L(x) from l(x).
var otherFunctions = regexp.MustCompile(`(^|/ |[(\[])n?[DLNT][ _]?\(?[xy]\)?([ \]]|$)`)

func (e evidence) doubtSurvivors(said heading) string {
	switch {
	case otherFunctions.MatchString(e.Title):
		return "it is taken for survivors, l(x), but its heading has the capital of years lived or of a commutation function"
	case said.kind != ofSurvivors && e.byAge && e.entries.at(50).value > 0 && e.entries.at(80).value > 0 && !e.InSteps() && !isUsual(e.levelAs(holds{kind: ofSurvivors})):
		return "it is taken for survivors, but does not fall as those of a life table do"
	}
	return ""
}

func unless(settled bool, doubt string) string {
	if settled {
		return ""
	}
	return doubt
}

func (e evidence) showsSigns() bool {
	return slices.ContainsFunc(e.entries, func(r rate) bool { return r.from != nil && r.entry().Signed })
}

// judgeUnit takes the unit that the words give, unless the numbers are mortality as they stand.
func (e evidence) judgeUnit(said heading, of kind) (unit, string) {
	plain := e.levelAs(holds{})
	switch u := said.unit; {
	case e.showsSigns():
		return u, ""
	case u != "" && isUsual(plain) && e.highest <= 1:
		return "", unless(!said.ownUnit, fmt.Sprintf("its heading says '%s', but the entries are at the level of mortality as they stand", u))
	case u != "" && (said.ownUnit || e.highest > 1 && e.highest <= u.size()):
		return u, unless(plain == 0 || plain/u.size() < 30 && plain/u.size() > 0.003, fmt.Sprintf("read as '%s', as its heading says, it is far from the level of mortality", u))
	case u != "" && e.highest <= 1:
		return u, fmt.Sprintf("only a title or a note says '%s', and the entries could be rates as they stand", u)
	case e.lowest < 0 || plain < 30 && (e.highest <= 1 || of == ofForce):
		return "", ""
	}
	best := e.unitBySize(plain)
	return best, unless(best == "", fmt.Sprintf("no heading gives the unit, so '%s' is a guess from the size of the entries", best))
}

// unitBySize takes the entries' level as they stand.
func (e evidence) unitBySize(plain float64) unit {
	// Numbers of deaths rise as rates do, but fall again in old age.
	rises := e.column[len(e.column)-1] >= e.highest/2
	best, closest := unit(""), math.Inf(1)
	for _, u := range []unit{percent, per1000} {
		// Tables per 1000 are the commonest, and so get the benefit of a doubt.
		if off := misfit(plain/u.size()) + map[unit]float64{percent: 0.3}[u]; rises && e.highest <= u.size() && isUsual(plain/u.size()) && off < closest {
			best, closest = u, off
		}
	}
	switch {
	case best != "" || e.highest <= 1:
	case e.highest == 100, !e.byAge && e.highest < 100 && e.column[0] > 1:
		best = percent
	case e.byAge && e.highest <= 1000 && e.column[len(e.column)-1] > 10*e.column[len(e.column)/4]:
		best = per1000
	}
	return best
}

// judgeCurve tells rates of interest from percentages and from discount factors.
func (e evidence) judgeCurve(said heading) judgement {
	const highestRate = 0.25
	j := judgement{holds: holds{kind: ofRates}}
	if slices.Contains([]kind{ofForce, ofForward, ofMonthly, ofMonthlyForward}, said.kind) {
		j.kind = said.kind
	}
	switch size := max(e.highest, -e.lowest); {
	case e.showsSigns():
	case e.lowest > 0 && math.Abs(e.column[0]-1) < 0.1 && e.highest < 1.2 && (said.kind == ofDiscount || said.unit == "" && (e.falls() || e.entries.at(0).value == 1)):
		return judgement{holds{kind: ofDiscount}, unless(said.kind == ofDiscount, "the entries fall from near 1, so they are taken for discount factors")}
	case (said.unit == percent || said.unit == per10000) && size > highestRate:
		j.unit = said.unit
	case said.unit == percent:
		if j.kind == ofRates {
			j.kind = "" // so that a valuation asks too
		}
		j.doubt = "its heading says 'percent', but the entries are as small as rates; set Holds to 'percent' if they are percentages"
	case size > highestRate && size < 100:
		j.unit, j.doubt = percent, unless(size > 1, "no heading gives the unit, so 'percent' is a guess from the size of the entries")
	}
	if j.kind != ofForward && j.kind != ofMonthlyForward || e.Axis != source.ProjectionMonth && source.Suggests(e.RowsHeader) != source.PolicyMonth {
		return j
	}
	// Few months earn above 1%, and few curves stay below 0.6% a year at half of their terms.
	switch middle := slices.Sorted(slices.Values(e.column))[len(e.column)/2] / j.unit.size(); {
	case j.kind == ofMonthlyForward && middle > 0.01:
		j.kind, j.doubt = ofForward, "its heading says monthly, but the entries are as large as yearly rates"
	case !said.period && middle < 0.006:
		j.kind, j.doubt = ofMonthlyForward, "the entries are so small that each is taken as the rate for one month, and not for a year"
	}
	return j
}

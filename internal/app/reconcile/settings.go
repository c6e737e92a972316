package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
)

// The costs of the kinds of candidate. Each is about the logarithm of how many of the
// kind there are, and of two that give the same figures, the cheaper is reported.
const (
	presentationCost = 3
	numberCost       = 3
	settingCost      = 4
	conventionCost   = 5.5
	lastResortCost   = 6
	// nudge puts a candidate behind its likes.
	nudge = 0.25
)

// The slots of the unit of their figures, and of whether they are times Count.
const (
	unitSlot  = "unit"
	countSlot = "count"
)

// catalogue lists the candidates for one view of a book.
type catalogue struct {
	whatif.Choices
	inputs report.Inputs
	view
	all []*candidate
}

func (c *catalogue) add(made *candidate) *candidate {
	made.family = cmp.Or(made.family, made.slot)
	c.all = append(c.all, made)
	return made
}

func (c *catalogue) where(test func(*candidate) bool) []*candidate { return where(c.all, test) }

func always(text string) func(float64) string { return func(float64) string { return text } }

// percent writes a number as a person would, with a decimal point.
func percent(x float64) string {
	return strconv.FormatFloat(math.Round(x*1e13)/1e11+0, 'f', -1, 64) + "%"
}

// typed is percent, with the decimal mark of the book's settings.
func (c *catalogue) typed(x float64) string {
	if c.Comma {
		return strings.Replace(percent(x), ".", ",", 1)
	}
	return percent(x)
}

// numberIn reads a setting or a cell that holds a plain number.
func numberIn(text string) (float64, bool) {
	x, err := parse.Number(text, parse.LikelyPoint)
	return x, err == nil
}

func rate(start float64) *number  { return &number{start: start, least: -0.2, most: 0.5, unit: 0.01} }
func scale(start float64) *number { return &number{start: start, most: 20, unit: 0.1} }

// labels returns the ways in which --set can reach a setting on a basis: the main
// basis's, if that is where it comes from, and its own.
func (c *catalogue) labels(basis int, setting string) (labels []string) {
	b := c.inputs.Bases[basis]
	if source := b.Setting(setting).Source; basis == 0 || slices.Contains([]string{"", "default", c.inputs.Bases[0].Name}, source) {
		labels = append(labels, setting)
	}
	if basis > 0 {
		labels = append(labels, b.Name+":"+setting)
	}
	return labels
}

// addSetting adds a candidate for each way to reach a setting.
func (c *catalogue) addSetting(basis int, setting string, like candidate, value func(x float64) string) {
	for i, label := range c.labels(basis, setting) {
		made := like
		made.slot, made.family, made.cost = label, cmp.Or(like.family, setting), like.cost+nudge*float64(i)
		made.words = func(x float64) string { return label + "=" + value(x) }
		made.set = func(x float64) []string { return []string{made.words(x)} }
		c.add(&made)
	}
}

func (c *catalogue) current(setting string) string {
	return c.inputs.Bases[c.basis].Setting(setting).Value
}

func (c *catalogue) addKeywords() {
	for _, keyword := range c.Keywords {
		for i, word := range keyword.Words {
			like := candidate{cost: settingCost + nudge*float64(i)/10}
			if keyword.Setting != "Floor" { // a cause that pays nothing is a floor at zero
				like.family = keyword.Setting + word
			}
			// These leave Reserve as it is.
			if (keyword.Setting == "Interim" || keyword.Setting == "Floor") && c.against == reserveColumn {
				like.look = func(v view) view { return view{v.basis, bookedColumn} }
			}
			if parse.Fold(word) != parse.Fold(c.current(keyword.Setting)) {
				c.addSetting(c.basis, keyword.Setting, like, always(word))
			}
		}
	}
}

// addDates moves the valuation by a day and by a month, or the durations that stand for it.
func (c *catalogue) addDates() {
	const setting = "Valuation date"
	if date, err := time.Parse(time.DateOnly, c.current(setting)); err == nil {
		var dates []time.Time
		for _, by := range []int{1, -1} {
			end := time.Date(date.Year(), date.Month()+time.Month(by)+1, 0, 0, 0, 0, 0, time.UTC)
			if date.AddDate(0, 0, 1).Day() == 1 {
				dates = append(dates, end)
			}
			dates = append(dates, date.AddDate(0, 0, by), end.AddDate(0, 0, min(0, date.Day()-end.Day())))
		}
		for i, other := range dates {
			if slices.Index(dates, other) == i {
				c.addSetting(c.basis, setting, candidate{cost: settingCost + nudge}, always(other.Format(time.DateOnly)))
			}
		}
	}
	for _, column := range c.Durations {
		steps := []string{"1/12", "1"}
		if strings.Contains(parse.Fold(column), "month") {
			steps = []string{"1", "12"}
		}
		for i, unit := range []string{"a month", "a year"} {
			for n, way := range []string{"longer", "shorter"} {
				c.add(&candidate{
					slot: column, cost: settingCost + nudge*float64(2+i), words: always(fmt.Sprintf("%s %s %s", column, unit, way)),
					made: []whatif.Made{{Column: column, Formula: fmt.Sprintf("{%s} %c %s", column, "+-"[n], steps[i])}},
				})
			}
		}
	}
}

// futureIssues returns the candidate that policies are valued before their issue.
func (c *catalogue) futureIssues() *candidate {
	label := c.labels(c.basis, "Future issues")[0]
	return &candidate{slot: label, words: always(label + "=value"), set: func(float64) []string { return []string{label + "=value"} }}
}

func (c *catalogue) addNumbers() {
	const usualInterest = 0.03
	interestOf := func(basis int, setting string, otherwise float64) float64 {
		if x, isNumber := numberIn(c.inputs.Bases[basis].Setting(setting).Value); isNumber {
			return x
		}
		return otherwise
	}
	interest := interestOf(c.basis, "Interest", usualInterest)
	c.addSetting(c.basis, "Interest", candidate{cost: numberCost, number: rate(interest)}, c.typed)
	pricer := max(0, slices.IndexFunc(c.inputs.Bases, func(b report.Basis) bool { return parse.Fold(b.Name) == parse.Fold(c.current("Premium basis")) }))
	pricing := rate(interestOf(pricer, "Pricing interest", interestOf(pricer, "Interest", usualInterest)))
	c.addSetting(pricer, "Pricing interest", candidate{cost: numberCost + 1, number: pricing}, c.typed)
	for _, setting := range c.Numbers {
		like, describe := candidate{cost: numberCost}, scale
		if !strings.HasPrefix(setting, "Scale ") {
			// A shift to a round rate is as round as the rate.
			like.cost, describe = numberCost+2.5, rate
		}
		if x, isNumber := numberIn(cmp.Or(c.current(setting), "1")); isNumber {
			like.number = describe(x)
			c.addSetting(c.basis, setting, like, c.typed)
		}
	}
	const usualAllowance = 0.025
	method := c.labels(c.basis, "Method")[0]
	for _, amount := range c.inputs.AmountNames[:min(2, len(c.inputs.AmountNames))] {
		set := func(x float64) (set []string) {
			if parse.Fold(c.current("Method")) != "zillmer" {
				set = append(set, method+"=Zillmer")
			}
			return append(set, fmt.Sprintf("%s=%s * {%s}", c.labels(c.basis, "Zillmer allowance")[0], c.typed(x), amount))
		}
		c.add(&candidate{slot: method, cost: settingCost + 1, number: &number{start: usualAllowance, most: 0.2, unit: 0.01},
			set: set, words: func(x float64) string { return strings.Join(set(x), ", ") }})
	}
}

// addPresentations adds the ways to show the same figure otherwise.
func (c *catalogue) addPresentations() {
	add := func(slot, words, advice string, factor func(p *policy, _ float64) float64) {
		c.add(&candidate{slot: slot, cost: presentationCost, words: always(words), advice: always(advice), factor: factor})
	}
	by := func(factor float64) func(*policy, float64) float64 {
		return func(*policy, float64) float64 { return factor }
	}
	add("sign", "the sign is reversed", "Multiply their figures by -1", by(-1))
	add(unitSlot, "their figures are in thousands", "Multiply their figures by 1,000", by(1e-3))
	add(unitSlot, "their figures are in millions", "Multiply their figures by 1,000,000", by(1e-6))
	add(unitSlot, "their figures are in cents", "Divide their figures by 100", by(100))
	add(unitSlot, "our figures are in thousands", "Divide their figures by 1,000", by(1000))
	isBooked := c.inputs.Bases[c.basis].Booked
	if c.against != totalColumn {
		add(countSlot, "their figures are times Count", "Divide their figures by Count", func(p *policy, _ float64) float64 { return p.count })
	} else {
		add(countSlot, "their figures are for one policy, not times Count", "Multiply their figures by Count", func(p *policy, _ float64) float64 { return 1 / cmp.Or(p.count, 1) })
	}
	if c.against == reserveColumn && isBooked {
		c.add(c.lookingAt(view{c.basis, bookedColumn})).cost = presentationCost
	}
	c.add(&candidate{slot: "zero", cost: 1.5 * conventionCost, cut: func(float64) float64 { return 0 },
		words: always("their figures are 0"), advice: always("Ask whether their system values the policies")})
	// Where the setting Floor would do the same, it is that candidate's.
	if c.against != bookedColumn && c.against != totalColumn && (c.against != reserveColumn || isBooked) {
		c.add(&candidate{slot: "floor", family: "Floor", cost: settingCost + 1, cut: func(figure float64) float64 { return max(figure, 0) },
			words: always("their figures have a floor at zero"), advice: always("Ask for their figures before the floor")})
	}
}

// lookingAt returns the candidate that their figures are another of ours.
func (c *catalogue) lookingAt(other view) *candidate {
	words := "their figures are " + other.against
	if other.basis != c.basis {
		words = "their figures are on the basis " + c.inputs.Bases[other.basis].Name
	}
	return &candidate{slot: "view", family: "view", cost: lastResortCost, words: always(words), look: func(view) view { return other }}
}

func (c *catalogue) otherBases() (all []*candidate) {
	for basis := range c.inputs.Bases {
		if basis != c.basis {
			all = append(all, c.lookingAt(view{basis, c.against}))
		}
	}
	return all
}

// lastResorts count only alone, and only if they are exact: the book's other bases and
// columns, and a factor on every figure.
func (c *catalogue) lastResorts() []*candidate {
	all := c.otherBases()
	for _, column := range figureColumns(c.inputs, c.basis) {
		if column != c.against && column != totalColumn {
			all = append(all, c.lookingAt(view{c.basis, column}))
		}
	}
	return append(all, &candidate{
		slot: "factor", family: "factor", cost: lastResortCost, number: &number{start: 1, most: 1e6, unit: 0.1},
		factor: func(_ *policy, x float64) float64 { return x },
		words:  func(x float64) string { return "their figures are " + percent(x) + " of ours" },
		advice: func(x float64) string { return "Divide their figures by " + percent(x) },
	})
}

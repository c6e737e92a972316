package plausible

import (
	"maps"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// checkLapses finds a lapse that takes only one of several lives, and so acts as that life's death.
func (r *Review) checkLapses(h *holding) (found bool) {
	row := h.all.rows[0]
	product := row.Policy.Product
	for i, d := range product.Decrements {
		if len(row.Policy.Lives) < 2 || d.Life == compute.AllLives || parse.NamesDeath(d.Cause) || parse.NamesAccident(d.Cause) {
			continue
		}
		// Whatever its name, a second cause that has no Life and does not go by age is likely a lapse.
		isSecond := slices.ContainsFunc(product.Decrements, func(other compute.Decrement) bool {
			return other != d && sameLives(d, other) && (other.Life == 1 || r.isDeath(row, other.Cause))
		})
		if !parse.NamesLapse(d.Cause) && (d.Life != 0 || !isSecond || r.trials.heaviness(row, d) > 0) {
			continue
		}
		// Where each life has its own row for the cause, the lives are meant to leave apart.
		if slices.ContainsFunc(product.Decrements, func(other compute.Decrement) bool { return other.Cause == d.Cause && !sameLives(d, other) }) {
			continue
		}
		ending := changed(product)
		ending.Decrements[i].Life = compute.AllLives
		asIs, asAll := r.trials.newBusiness(row, product, 1, nil).PVBenefits, r.trials.newBusiness(row, ending, 1, nil).PVBenefits
		if asIs-asAll > 0.001*math.Abs(asIs) {
			found = true
			r.warn(report.LapseOfOneLife, row, inDecrement(i, "Life"), "'%s' of %s takes only life %d, as a death would, so it starts a benefit or leaves one running; "+
				"if it ends the whole policy, set Life to all", d.Cause, h.name, max(d.Life, 1))
		}
	}
	return found
}

// checkLapseRates finds a percentage that was divided by 100 twice.
func (r *Review) checkLapseRates(h *holding) {
	const fewest = 0.001
	for i, d := range h.all.rows[0].Policy.Product.Decrements {
		rate := func(row *compute.Row) float64 {
			return r.trials.rate(row, row.Policy.Product.Decrements[i], row.Results[0].IssueAge, int(max(row.Results[0].Duration, 0)))
		}
		if !parse.NamesLapse(d.Cause) {
			continue
		}
		if low := most(h.all.rows, func(row *compute.Row) bool { return rate(row) > 0 && rate(row) < fewest }); low != nil {
			r.warn(report.PercentTwice, low[0], inDecrement(i, "Table"), "'%s' takes only about %s%% of %s a year; write 5%% as 5%% or 0.05, and check Holds and Multiplier",
				d.Cause, figure(100*median(low, rate), 2), h.name)
		}
	}
}

func (r *Review) isDeath(row *compute.Row, cause string) bool {
	return parse.NamesDeath(cause) && !parse.NamesAccident(cause) ||
		slices.ContainsFunc(r.trials.deaths(row), func(i int) bool { return row.Policy.Product.Decrements[i].Cause == cause })
}

// heldCause is a cause, with a policy of the first product that has it.
type heldCause struct {
	compute.Decrement
	row *compute.Row
}

// checkScales finds a Scale, an Add or a Mass that misses a cause of the same kind under another name.
func (r *Review) checkScales() {
	var causes []heldCause
	for _, h := range r.holdings {
		for _, row := range h.all.rows[:min(1, len(h.all.rows))] {
			for _, d := range row.Policy.Product.Decrements {
				if !slices.ContainsFunc(causes, func(c heldCause) bool { return c.Cause == d.Cause }) {
					causes = append(causes, heldCause{d, row})
				}
			}
		}
	}
	for _, missed := range causes {
		for _, kind := range causeStresses {
			r.checkReach(kind, missed, causes)
		}
	}
}

// causeStress is a kind of setting that names a cause.
type causeStress struct {
	word, neutral string
	// of has the causes that a basis gives it for, and whether it changes each.
	of func(*compute.Basis) map[string]bool
}

var causeStresses = []causeStress{
	{"Scale", "100%", func(b *compute.Basis) map[string]bool { return stressedCauses(b.Scale, b.ScaleBy, 1) }},
	{"Add", "0", func(b *compute.Basis) map[string]bool { return stressedCauses(nil, b.Add, 0) }},
	{"Mass", "0", func(b *compute.Basis) map[string]bool { return stressedCauses(b.Mass, nil, 0) }},
}

func stressedCauses(numbers map[string]float64, tables map[string]*compute.Table, neutral float64) map[string]bool {
	changes := map[string]bool{}
	for cause, x := range numbers {
		changes[cause] = x != neutral
	}
	for cause, table := range tables {
		changes[cause] = slices.ContainsFunc(table.Values, func(x float64) bool { return x != neutral })
	}
	return changes
}

func (r *Review) checkReach(kind causeStress, missed heldCause, causes []heldCause) {
	given := each.Map(missed.row.Bases, kind.of)
	for i, changes := range given {
		if _, reaches := changes[missed.Cause]; reaches {
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(changes)) {
			// A cause that some basis stresses apart from this one is known to be separate.
			apart := slices.ContainsFunc(given, func(other map[string]bool) bool {
				_, reaches := other[missed.Cause]
				return reaches && !other[name]
			})
			scaled := heldCause{compute.Decrement{Cause: name}, missed.row}
			if at := slices.IndexFunc(causes, func(c heldCause) bool { return c.Cause == name }); at >= 0 {
				scaled = causes[at]
			}
			if changes[name] && !apart && r.isSameKind(scaled, missed) {
				r.warn(missCode(name, missed), missed.row, inBasis(i, kind.word+" "+name), "%s %s does not reach '%s' of %s, which looks like the same kind of cause; "+
					"give both one name, or add the setting %[1]s %[3]s, with %[5]s if it is to stay as it is", kind.word, name, missed.Cause, missed.row.ProductName, kind.neutral)
				break
			}
		}
	}
}

// missCode makes a note of a "partner death" beside the "death" that is scaled:
// whoever wrote both into one product has told the lives apart on purpose.
func missCode(scaled string, missed heldCause) report.Code {
	if missed.Life > 1 && missed.isBeside(scaled) && isOneWord(scaled) {
		return note
	}
	return report.ScaleMissesCause
}

func (c heldCause) isBeside(cause string) bool {
	return slices.ContainsFunc(c.row.Policy.Product.Decrements, func(d compute.Decrement) bool { return d.Cause == cause })
}

func isOneWord(name string) bool { return !strings.Contains(parse.Fold(name), " ") }

func (r *Review) isSameKind(scaled, missed heldCause) bool {
	// To scale "annuitant death" and not "death" is a choice.
	if !isOneWord(scaled.Cause) && isOneWord(missed.Cause) {
		return false
	}
	if death := r.isDeath(scaled.row, scaled.Cause); death || r.isDeath(missed.row, missed.Cause) {
		return death && r.isDeath(missed.row, missed.Cause)
	}
	// So is to tell two kinds of lapse apart within a product.
	if missed.isBeside(scaled.Cause) {
		return false
	}
	return parse.NamesLapse(scaled.Cause) && parse.NamesLapse(missed.Cause) || scaled.Table == missed.Table ||
		strings.Contains(parse.Fold(missed.Cause), parse.Fold(scaled.Cause)) || isMisspelt(missed.Cause, scaled.Cause)
}

// isMisspelt says that two names are one slip of typing apart, and not just numbered in turn.
func isMisspelt(name, other string) bool {
	const numerals = "0123456789 "
	name, other = parse.Fold(name), parse.Fold(other)
	return parse.Distance(name, other) == 1 && strings.TrimRight(name, numerals) != strings.TrimRight(other, numerals)
}

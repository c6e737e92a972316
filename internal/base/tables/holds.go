package tables

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// holds is what the entries of a source are, and their unit. The zero value is rates, unconfirmed.
type holds struct {
	kind kind
	unit unit
}

type kind string

const (
	ofRates          kind = "rates"
	ofSurvivors      kind = "survivors"
	ofSurvival       kind = "survival"
	ofForce          kind = "force"
	ofMonthly        kind = "monthly"
	ofForward        kind = "forward"
	ofMonthlyForward kind = "monthly forward"
	ofDiscount       kind = "discount factors"
)

// isInterest reports whether entries of this kind can only be interest.
func (k kind) isInterest() bool { return k == ofForward || k == ofMonthlyForward || k == ofDiscount }

type unit string

const (
	percent   unit = "percent"
	per1000   unit = "per 1000"
	per10000  unit = "per 10000"
	per100000 unit = "per 100000"
)

func (u unit) size() float64 {
	return cmp.Or(unitSizes[u], 1)
}

var (
	allKinds    = []kind{ofRates, ofSurvivors, ofSurvival, ofForce, ofMonthly, ofForward, ofMonthlyForward, ofDiscount}
	kindAliases = map[string]kind{
		"rate": ofRates, "qx": ofRates, "spot": ofRates, "lx": ofSurvivors, "px": ofSurvival, "forces": ofForce, "continuous": ofForce,
		"forwards": ofForward, "forward monthly": ofMonthlyForward, "monthly forwards": ofMonthlyForward, "discount factor": ofDiscount,
	}
	unitSizes   = map[unit]float64{percent: 100, per1000: 1000, per10000: 10_000, per100000: 100_000}
	unitAliases = map[string]unit{"per mille": per1000, "per thousand": per1000, "per cent": percent, "%": percent}
	unitInHolds = regexp.MustCompile(`(?:\bin )?(per ?cent\b|%|per (?:mille|thousand|10{0,2},?000)\b)`)
	meanings    = map[kind]string{
		ofRates: "rates", ofSurvivors: "survivors", ofSurvival: "chances of surviving a year", ofForce: "forces",
		ofMonthly: "rates for one month", ofForward: "yearly forward rates", ofMonthlyForward: "forward rates for one month", ofDiscount: "discount factors",
	}
)

func (h holds) String() string {
	if h.kind == ofRates && h.unit != "" {
		return string(h.unit)
	}
	return strings.TrimSpace(string(h.kind) + " " + string(h.unit))
}

func (h holds) orRates() holds { return holds{cmp.Or(h.kind, ofRates), h.unit} }

// parseHolds reads a kind, a unit, or both in either order.
func parseHolds(text string) (h holds, ok bool) {
	text = parse.Fold(text)
	if match := unitInHolds.FindStringSubmatch(text); match != nil {
		h.kind, h.unit = ofRates, cmp.Or(unitAliases[match[1]], unit(strings.ReplaceAll(match[1], ",", "")))
		text = strings.Replace(text, match[0], "", 1)
	}
	text = strings.TrimSuffix(strings.Trim(text, " ,"), " rates")
	h.kind = cmp.Or(kindAliases[text], kind(text), h.kind)
	return h, h.kind == "" || slices.Contains(allKinds, h.kind)
}

func (s *Set) holdsOf(d declaration) (holds, bool) {
	h, ok := parseHolds(d.texts[fieldHolds])
	if !ok {
		names := []string{string(ofRates), string(per1000), string(percent)}
		for _, k := range allKinds[1:] {
			names = append(names, string(k))
		}
		s.problems.Add(d.problem(report.Fatal, fieldHolds, fmt.Sprintf("Holds cannot be '%s'; write one of: %s%s",
			d.texts[fieldHolds], strings.Join(names, ", "), parse.DidYouMean(d.texts[fieldHolds], names))))
	}
	return h, ok
}

// scaled returns an entry without its unit. One that shows its own percent sign is that already.
func (h holds) scaled(entry source.Entry) float64 {
	if entry.Signed {
		return entry.Value
	}
	return entry.Value / h.unit.size()
}

// yearly returns an entry as a yearly rate of decrement, or as it is if it is no such thing.
func (h holds) yearly(entry source.Entry) float64 {
	switch value := h.scaled(entry); {
	case h.kind == ofSurvival:
		return 1 - value
	case h.kind == ofMonthly && value <= 1:
		return -math.Expm1(12 * math.Log1p(-value))
	default:
		return value
	}
}

// convert returns a layout of rates from one of entries.
func (h holds) convert(entries layout) layout {
	rates := layout{axis: entries.axis, shifted: entries.shifted, selects: make([]line, len(entries.selects))}
	// Zeros before the first living age only fill the rows above the table.
	firstLiving := slices.IndexFunc(entries.values, func(r rate) bool { return r.value > 0 })
	entries.each(func(key, policyYear int, r rate) {
		switch {
		case h.kind != ofSurvivors:
			r.value = h.yearly(r.entry())
		case r.value == 0 && key < firstLiving:
			r = missing
		case policyYear == 0:
			r = exitRate(r, entries.at(key+1, 0))
		default:
			r = exitRate(r, entries.at(key+1, policyYear+1))
		}
		switch {
		case r.from == nil:
		case policyYear == 0:
			rates.values.set(key, r)
		default:
			rates.selects[policyYear-1].set(key-policyYear+1, r)
		}
	})
	return rates
}

// exitRate is q = (l - next l) / l. Zeros after the last living age have no rate,
// nor has a last age that the source does not close; an open one, as "110+", has 1.
func exitRate(living, next rate) rate {
	switch {
	case living.spread || living.value == 0 && !(next.value > 0):
		return missing
	case living.value <= 0:
		living.value = math.Inf(-1) // for the range check to refuse
	case living.key().Above && living.value > 0 && (next.spread || next.from == nil):
		living.value = 1
	case next.from == nil && !math.IsNaN(living.value) || next.spread:
		return missing
	default:
		living.value = (living.value - next.value) / living.value
	}
	return living
}

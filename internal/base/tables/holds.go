package tables

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/tables/source"
)

// holds is what the entries of a source are. Blank is holdsRates, unconfirmed.
type holds string

const (
	holdsRates     holds = "rates"
	holdsPer1000   holds = "per 1000"
	holdsPercent   holds = "percent"
	holdsSurvivors holds = "survivors"
	holdsForce     holds = "force"
)

var (
	allHolds     = []holds{holdsRates, holdsPer1000, holdsPercent, holdsSurvivors, holdsForce}
	holdsAliases = map[string]holds{
		"rate": holdsRates, "qx": holdsRates, "per 1,000": holdsPer1000, "per mille": holdsPer1000, "per thousand": holdsPer1000,
		"per cent": holdsPercent, "%": holdsPercent, "lx": holdsSurvivors, "forces": holdsForce,
	}
)

// scaled returns an entry as a rate. One that shows its own percent sign is that already.
func (h holds) scaled(entry source.Entry) float64 {
	switch {
	case entry.Signed:
	case h == holdsPer1000:
		return entry.Value / 1000
	case h == holdsPercent:
		return entry.Value / 100
	}
	return entry.Value
}

// convert returns a layout of rates from one of entries.
func (h holds) convert(entries layout) layout {
	rates := layout{axis: entries.axis, shifted: entries.shifted, selects: make([]line, len(entries.selects))}
	entries.each(func(key, policyYear int, r rate) {
		switch {
		case h != holdsSurvivors:
			r.value = h.scaled(r.entry())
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

var holdsWords = []struct {
	pattern *regexp.Regexp
	holds   holds
}{
	{regexp.MustCompile(`per (1[,. ]?000|mille|thousand)($|[^,.\d]|[,.]\D)|‰|\b1,?000 ?\*? ?q`), holdsPer1000},
	{regexp.MustCompile(`\bper ?cent\b|(^|[^\d ] ?)%`), holdsPercent},
	{regexp.MustCompile(`(^|/ )(m ?\(?x\)?|mu ?\(?x?\)?|[μµ] ?\(?x?\)?)( |$)|force of|central (death )?rate|death rates \(period`), holdsForce},
	{regexp.MustCompile(`(^|/ )l ?\(?x\)?( |$)|\bsurvivors\b`), holdsSurvivors},
}

// saidHolds returns what the titles and headers of a sheet say, or "". The
// collection's descriptions tell how a table was first printed, not how it is stored.
func saidHolds(t *source.Table) holds {
	if t.Content == source.Survivors {
		return holdsSurvivors
	}
	if t.FromCollection() || t.Content != "" {
		return ""
	}
	for _, word := range holdsWords {
		if word.pattern.MatchString(parse.Fold(t.Title)) {
			return word.holds
		}
	}
	return ""
}

// likelyHolds guesses from a table's words and numbers, for a listing or a hint.
func likelyHolds(t *source.Table) holds {
	numbers := t.Numbers()
	if t.Ultimate != nil {
		numbers = append(numbers, t.Ultimate.Numbers()...)
	}
	if len(numbers) == 0 || t.Content != "" && t.Content != source.Survivors {
		return holdsRates
	}
	column := numbers
	if t.Across != source.OneColumn {
		column = t.Column(0).Numbers()
	}
	switch said := saidHolds(t); {
	case t.Content == source.Survivors, said != "" && said != holdsSurvivors:
		return said
	case len(column) > 2 && slices.IsSortedFunc(column, descending) && isRadix(column[0]) && (said == holdsSurvivors || column[0] >= 100):
		return holdsSurvivors
	case len(column) == 0 || t.FromCollection() || slices.Min(numbers) < 0:
		return holdsRates
	}
	return likelyUnit(t.Axis.IsAge(), column, slices.Max(numbers))
}

func descending(a, b float64) int { return cmp.Compare(b, a) }

// likelyUnit takes steeply rising numbers by age for deaths per 1000, and numbers
// by year that start above 1 for percentages.
func likelyUnit(byAge bool, column []float64, highest float64) holds {
	switch {
	case highest <= 1:
	case highest == 100, !byAge && highest < 100 && column[0] > 1:
		return holdsPercent
	case byAge && highest <= 1000 && column[len(column)-1] > 10*column[len(column)/4]:
		return holdsPer1000
	}
	return holdsRates
}

// isRadix reports whether a first entry is where life tables start: at a power of
// ten, or not far below one if the youngest ages are left out.
func isRadix(first float64) bool {
	return first >= 0.9*math.Pow(10, math.Ceil(math.Log10(first)-1e-12))
}

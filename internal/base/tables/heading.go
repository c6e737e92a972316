package tables

import (
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/tables/source"
)

// heading is what the words above a table say that it holds. Either part may be blank.
type heading struct {
	holds
	// ownUnit says that the unit stands in the table's own header, and not only in a title.
	ownUnit bool
	// period says that the words tell whether a rate is for a month or a year.
	period bool
}

const (
	perWords = `(\b(per|pro|je|auf|pour|par|por|cada|ogni|op|na|pr\.?) ?|на |/ ?|[x×*] ?)`
	// thousands ends a number, so that 1,000 is not found in 1,000,000.
	thousands = `[,.' ]?000($|[^,.\d ]|[,. ](\D|$))`
)

var (
	unitWords = []struct {
		pattern *regexp.Regexp
		unit    unit
	}{
		{regexp.MustCompile(perWords + `100` + thousands + `|\b100[,. ]?000 ?[*×]? ?[qm]|10万|十万|10\^5`), per100000},
		{regexp.MustCompile(perWords + `10` + thousands + `|\b10[,. ]?000 ?[*×]? ?[qm]|\bbps\b|basis ?p(oint|unkt)`), per10000},
		{regexp.MustCompile(perWords + `(1` + thousands + `|(mille?|mil|thousand|tausend|duizend|tusen|tusind)\b)|‰|\b1[,. ]?000 ?[*×]? ?[qm]|o/oo|промилле|千分|千対`), per1000},
		// After a number, it is a rate of interest or a share of another table.
		{regexp.MustCompile(`(^|[^\d ] ?)(%|\b(per ?cent(age|o)?s?|pro[zcs]ent(en)?|pour ?cent(age)?|por ?ci?ento|porcentaje|percentuale|pct)\b)`), percent},
	}
	kindWords = []struct {
		pattern *regexp.Regexp
		kind    kind
	}{
		{regexp.MustCompile(`monthly (forward|fwd)|(forward|fwd).*(monthly|per month)`), ofMonthlyForward},
		{regexp.MustCompile(`\b(forwards?|fwd)\b|terminzins|taux à terme`), ofForward},
		{regexp.MustCompile(`discount factor|^df$|zero.coupon (bond )?price|(diskont|abzinsungs)faktor|facteurs? d'actualisation|factor(es)? de descuento|disconteringsfactor`), ofDiscount},
		{regexp.MustCompile(`^monthly (\pL+ )?(rates?|q|probabilit)|\b(rates?|q|qx|probability) per month|` +
			`\bmonatliche? \pL*(quote|rate|satz|wahrsch)|\b(taux|tasa|taxa|tasso)\b.*\bmens(uel|ual|al|ile)\b|\bmaandelijkse \pL*(kans|percentage)`), ofMonthly},
		{regexp.MustCompile(`(^|[(\[])n?(m ?\(?x\)?|mu ?\(?x?\)?|[μµ] ?\(?x?\)?)([ \]]|$)|force of|central (death )?rate|death rates \(period|continuous(ly)? compound`), ofForce},
		{regexp.MustCompile(`(^|[(\[ ])[1n₁]? ?p ?[(\[{]?[xyₓ][)\]}]?([ \]]|$)|^p$|surviv(al|ing) (prob|rate|chance)|(probabilit|chance)\pL* (of|de|di) (surviv|survie|sopravviv|superviv|sobreviv)|` +
			`(überlebens|overlevings)(wahrsch|kans)|persistency|生存率`), ofSurvival},
		{regexp.MustCompile(`(^|[(\[])l ?\(?[xy]\)?([ \]]|$)|\b(survivors|survivants|sopravviventi|s(uper|obre)vivi?entes|overlevenden?)\b|überlebende|生存数|생존자`), ofSurvivors},
		{regexp.MustCompile(`(^|[(\[ ])[1n]?q ?\(?[xy]\)?([ \]]|$)|^q$|\b(spot|zero)\b`), ofRates},
	}

	scaleWords       = regexp.MustCompile(`improvement|projection scale|\bscale (mp|aa|bb|g2?)\b|\btrend`)
	periodWords      = regexp.MustCompile(`monthly|per month|annual|yearly|a year|p\.a\.`)
	trendWord        = regexp.MustCompile(`\btrend`)
	exponentialWords = regexp.MustCompile(`\bexp ?[(\[{]|\be ?\^|exponential|exponentiell`)
	interestWords    = regexp.MustCompile(`\b(spot|zero|yields?|curves?|forwards?|fwd|discount|interest|rfr|risk.free|swaps?|courbe|curva|rendement)\b|zins|rentetermijn`)
	// otherWords tell of a period that Holds has no word for.
	otherWords = regexp.MustCompile(`\b(quarterly|weekly|daily|half.yearly|semi.?annual(ly)?) (compound|(lapse|surrender|withdrawal|exit|mortality|death) )|` +
		`compounded (quarterly|monthly|half|semi)|monthly compound|per (quarter|week|half.year)`)
	parWords      = regexp.MustCompile(`\bpar (yield|rate|curve|swap)|\bswap rate|constant maturity|yield to maturity`)
	birthWords    = regexp.MustCompile(`birth|\bborn\b|\byob\b|[ck]oh?or[tr]|g[eé]n[eé]ra[tzc]i[oó]n(s|es|e|i)?\b|generati(e|es)\b|geburts|jahrg[aä]ng|naissance|na[sc]+i(mi?ento|ta)|geboorte|föd|fød|生年|出生`)
	calendarWords = regexp.MustCompile(`calend|kalender|year of (experience|projection|observation)|projection year|\bperiod\b|暦年`)
)

// headers returns the texts above a table, folded, from its own upwards. The
// collection's descriptions tell how a table was first printed, not how it is stored.
func (it *item) headers() []string {
	t := it.raw
	if t.FromCollection() {
		return nil
	}
	title := t.Title
	if it.inRates {
		title = t.Name
	}
	parts := strings.Split(parse.Fold(title), " / ")
	slices.Reverse(parts)
	return parts
}

func (it *item) says(words *regexp.Regexp) bool {
	return slices.ContainsFunc(it.headers(), words.MatchString)
}

// heading reads the headers, of which a lower one overrules those above it.
func (it *item) heading() (said heading) {
	headers := it.headers()
	said.period = it.says(periodWords)
	for i, header := range headers {
		for _, word := range unitWords {
			if said.unit == "" && word.pattern.MatchString(header) {
				said.unit, said.ownUnit = word.unit, i == 0 || i < len(headers)-1
			}
		}
		for _, word := range kindWords {
			if said.kind == "" && word.pattern.MatchString(header) {
				said.kind = word.kind
			}
		}
	}
	for _, word := range unitWords {
		if said.unit == "" && !it.inRates && word.pattern.MatchString(parse.Fold(it.raw.Notes)) {
			said.unit = word.unit
		}
	}
	return said
}

// isScale reports whether a table is one of improvement. A title above several columns does not make mortality so.
func (it *item) isScale() bool {
	t := it.raw
	if t.Content == source.Improvement {
		return true
	}
	return (it.says(scaleWords) || it.says(exponentialWords) || t.Across == source.CalendarYears && scaleWords.MatchString(parse.Fold(t.Sheet))) &&
		!weigh(t, true).isMortality()
}

// isCurve reports whether a table is most likely one of interest.
func (it *item) isCurve() bool {
	t := it.raw
	switch {
	case t.Across != source.OneColumn || t.FromCollection() || t.Axis.IsAge() && !t.Assumed:
		return false
	case t.Axis == source.Maturity:
		return true
	}
	words := parse.Fold(t.Sheet + " " + t.File)
	byTerm := (source.Suggests(t.RowsHeader) == source.Term || t.LikelyAxis == source.ProjectionYear) && t.Keys[0].From <= 1
	return (byTerm || it.says(interestWords) || interestWords.MatchString(words)) && !weigh(t, true).isMortality()
}

package reader

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// wording puts a row of a built product into clauses, each with the space before
// it. Rows of one sheet all get the same number of clauses, so that [either] can join them.
type wording struct {
	entries map[string]*entry
	product *compute.Product
	census  *census
	// exactAges says that the basis has them.
	exactAges bool
}

// typed is the entry as its cell shows it.
func (e *entry) typed() string {
	if e.cell.Kind == sheet.Number && e.cell.Style == sheet.Percent {
		return e.percentage()
	}
	return e.cell.String()
}

// percentage shows a plain number as a percentage, where 2 meant as 2% stands out.
func (e *entry) percentage() string {
	if e.cell.Kind != sheet.Number {
		return e.cell.String()
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(100*e.cell.Number, 'g', 12, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}

// optional is a clause about a field, or nothing if that is blank.
func (w wording) optional(field, format string, show func(*entry) string) string {
	if e := w.entries[field]; !blank(e.cell) {
		return fmt.Sprintf(format, show(e))
	}
	return ""
}

func (w wording) decrement(d *compute.Decrement) []string {
	kind := ""
	if d.Dependent {
		kind = "dependent "
	}
	rates := " at the " + kind + "rates of "
	if d.Table.Axis == compute.ByStateMonth {
		rates = " at the yearly " + kind + "rates of "
	}
	if d.Table.Axis == compute.Constant || d.Table.Axis == compute.ByFormula {
		rates = " at a " + kind + "yearly rate of "
	}
	until := " until " + w.moment("Until", d.Until, "the term, but not at that instant")
	if d.Until.Kind == compute.Default {
		until = " at any time"
	}
	timing := " " + timingInWords(d.Timing)
	if w.exactAges && followsBirthdays(d, w.product) {
		timing = strings.Replace(timing, "policy year", "year", 1) + ", counted from the birthday"
	}
	return []string{w.effect(d), until, ",", rates + w.entries["Table"].typed(), w.optional("Multiplier", " times %s", (*entry).percentage),
		w.optional("Age shift", ", with the age shifted by %s", (*entry).typed), ",", timing, "."}
}

func (w wording) effect(d *compute.Decrement) string {
	switch {
	case d.To != "":
		return "Moves the policy from " + d.From + " to " + d.To
	case d.From != "":
		return "Ends a policy that is " + d.From
	case lives(w.product) == 1:
		return "Ends the policy"
	case d.Life == compute.AllLives:
		return "Ends the whole policy"
	}
	return fmt.Sprintf("Counts as the death of life %d", max(d.Life, 1))
}

func timingInWords(t compute.Timing) string {
	switch t.Spread {
	case compute.Uniform:
		return "spread evenly over each year"
	case compute.Beta:
		return fmt.Sprintf("spread over each year as beta(%.4g, %.4g)", t.A, t.B)
	case compute.Quadratic:
		return fmt.Sprintf("spread over each year as quadratic(%.4g)", t.A)
	case compute.Exponential:
		return fmt.Sprintf("spread over each year as exponential(%.4g)", t.A)
	case compute.Mass:
		instant := cmp.Or(map[float64]string{0: "the start", 0.5: "the middle", 1: "the end"}[t.B], fmt.Sprintf("%.4g", t.B))
		if t.A == 1 {
			return "all at " + instant + " of each policy year"
		}
		return fmt.Sprintf("%.4g%% at %s of each policy year and the rest evenly", 100*t.A, instant)
	case compute.ConstantForce:
		return "with a constant force in each year"
	case compute.Balducci:
		return "spread over each year by Balducci's rule"
	case compute.MonthStart:
		return "at the start of each month"
	case compute.MonthEnd:
		return "at the end of each month"
	case compute.OwnForce:
	}
	return "with the table's own force"
}

// moment gives a time as it was typed, with the unit that it was taken in.
func (w wording) moment(field string, built compute.Moment, otherwise string) string {
	e := w.entries[field]
	typed := e.typed()
	_, unit := phrase.CutUnit(typed)
	switch folded := parse.Fold(typed); {
	case built.Kind == compute.Default, built.Kind == compute.Maturity:
		return otherwise
	case built.Kind == compute.AtAge && strings.HasPrefix(folded, "age"):
		return typed
	case built.Kind == compute.AtAge:
		return "the age in " + typed
	case built.Kind == compute.InState && unit.IsInState():
		number, _ := phrase.CutUnit(typed)
		return number + strings.Fields(typed[len(number):])[0] + " after each entry into the state"
	case built.Kind == compute.InState:
		return "the time in the state that " + typed + " gives"
	case e.formula != nil && e.formula.unit == phrase.Years && formula.HasSign(typed) && !strings.HasSuffix(folded, "years"):
		return "(" + typed + ") years after issue"
	case unit == phrase.Months || strings.HasSuffix(folded, "year") || strings.HasSuffix(folded, "years"):
		return typed + " after issue"
	case typed == "1":
		return "1 year after issue"
	}
	return typed + " years after issue"
}

var (
	verbs       = [...]string{compute.Benefit: "pays", compute.Expense: "costs", compute.Premium: "collects"}
	cededVerbs  = [...]string{compute.Benefit: "receives", compute.Expense: "receives", compute.Premium: "pays"}
	growthBases = [...]string{compute.FromIssue: "issue", compute.FromStart: "its start", compute.FromValuation: "the valuation date"}
)

func (w wording) cashFlow(f *compute.CashFlow) []string {
	var when, from, to, provided, paid string
	verb, treaty := verbs[f.Kind], ""
	if f.Treaty != "" {
		verb, treaty = cededVerbs[f.Kind], w.treaty(f.Kind)
	}
	amount := " " + verb + " " + w.amount()
	perYear := amount + " a year,"
	if w.amount() == "the premium" {
		perYear = " " + verb + " the yearly premium,"
	}
	start, end := w.moment("Start", f.Start, "issue"), w.moment("End", f.End, "the term")
	isForLife := f.End.Kind == compute.Default && w.census.policies > 0 && w.census.forLife == w.census.policies
	until := " until " + end
	if isForLife {
		until = " on"
	}
	switch f.On {
	case compute.OnCause:
		when, to, paid = "On "+inWords(f.Causes, "or"), " before "+end, claimInWords(f.PerYear)
		if f.While != "" {
			provided = ", if " + w.condition(f) + " just before it"
		}
		if f.Start.Kind != compute.Default {
			from = " from " + start + " and"
		}
		if isForLife {
			to = " at any time"
		}
	case compute.OnSurvival:
		when, from, to = "While "+w.condition(f)+",", " from "+start, until
		amount, paid = perYear, instalmentsInWords(f)
	case compute.OnCertain:
		when, from, to, provided = "If "+w.condition(f)+" at "+start+",", " from then", until, " whatever happens"
		amount, paid = perYear, instalmentsInWords(f)
	case compute.OnIssue:
		when, paid = "At issue", " once"
	case compute.OnMaturity:
		when, to, paid = "If "+w.condition(f), " at "+end, " once"
		if f.End.Kind == compute.InState && f.Start != f.End {
			provided = ", or at the term if that is earlier"
		}
		if f.Start.Kind == compute.InState && f.Start != f.End {
			provided += ", provided that is not before " + start
		}
	}
	growth, allocation := w.optional("Growth", " It grows by %s on each anniversary after "+growthBases[f.GrowthFrom]+".", (*entry).percentage), ""
	if f.AllocateTo != "" {
		allocation = " By cause, it belongs to " + f.AllocateTo + "."
	}
	return []string{when, from, to, provided, ",", amount, paid, ".", growth, allocation, treaty}
}

func (w wording) treaty(kind compute.Kind) string {
	e, way := w.entries[treatyColumn], " It comes from the reinsurer, under the treaty "
	if kind == compute.Premium {
		way = " It goes to the reinsurer, under the treaty "
	}
	if e.isOpen() {
		return way + "that " + e.typed() + " names. A policy with a blank there has no such payment."
	}
	return way + e.typed() + "."
}

func (w wording) amount() string {
	e := w.entries["Amount"]
	switch typed := e.typed(); {
	case e.isColumn():
		return e.parts[0].text
	case parse.Fold(typed) == "premium", parse.Fold(typed) == "reserve":
		return "the " + parse.Fold(typed)
	default:
		return typed
	}
}

var lifeInWhile = regexp.MustCompile(`(?i)(not +)?\b([1-6])\b`)

// condition says who must be alive, or the state that the policy must be in.
func (w wording) condition(f *compute.CashFlow) string {
	states := statesOf(w.product)
	switch count := lives(w.product); {
	case states != nil:
		return "the policy is " + cmp.Or(f.While, states[0])
	case f.While == "" && count == 1:
		return "the policy is in force"
	case f.While == "" && count == 2:
		return "both lives are alive"
	case f.While == "":
		return "all lives are alive"
	}
	return lifeInWhile.ReplaceAllStringFunc(f.While, func(life string) string {
		if len(life) > 1 {
			return "life " + life[len(life)-1:] + " is dead"
		}
		return "life " + life + " is alive"
	})
}

func claimInWords(perYear int) string {
	if perYear == compute.Continuously {
		return " at once"
	}
	return " at the end of that " + cmp.Or(map[int]string{2: "half-year", 4: "quarter", 12: "month"}[perYear], "policy year")
}

func instalmentsInWords(f *compute.CashFlow) string {
	if f.PerYear == compute.Continuously {
		return " continuously"
	}
	often := cmp.Or(map[int]string{0: "yearly", 1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}[f.PerYear], fmt.Sprintf("in %d instalments", f.PerYear))
	if f.Arrears {
		return " " + often + " in arrears"
	}
	return " " + often + " in advance"
}

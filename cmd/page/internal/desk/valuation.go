package desk

import (
	"cmp"
	"math"
	"path"
	"strconv"
	"strings"
	"time"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
)

// valuation lays out a finished run.
type valuation struct {
	xlval.Outcome
	job  Job
	book *book
	// largest is the table of policies that is there before any search.
	largest view.Node
}

func (v valuation) main() compute.Total { return v.Totals.Bases[0] }

// section is a part of the valuation that the list of contents leads to. One with no content is left out.
type section struct {
	id, title string
	content   []view.Node
}

func (v valuation) view() []view.Node {
	contents := view.El("ul", view.El("li", view.Say("a", "Summary").With("href", "#summary")))
	cards := view.El("div.cards")
	for _, s := range []section{
		{"groups", "Reserve by " + v.groupHeader(), v.groups()},
		{"stresses", "Stresses", v.stresses()},
		{"reinsurance", "Reinsurance", v.reinsurance()},
		{"capital", "Capital", v.capital()},
		{"projection", "Projection", v.projection()},
		{"movement", "Movement", v.movement()},
		{"problems", "Problems", v.problems()},
		{"read", "What was read", v.asRead()},
		{"policies", "Find a policy", v.finder()},
		{"reconcile", "Reconcile", v.reconciler()},
	} {
		if s.content != nil {
			contents.Add(view.El("li", view.Say("a", s.title).With("href", "#"+s.id)))
			card := view.El("section.card", view.Say("h3", s.title).With("id", s.id+"-title")).With("id", s.id, "aria-labelledby", s.id+"-title")
			card.Add(s.content...)
			cards.Add(card)
		}
	}
	return []view.Node{view.El("div.valuation", view.El("nav", contents).With("aria-label", "Parts of the valuation"), view.El("div", v.summary(), cards))}
}

func (v valuation) summary() view.Node {
	tone, verdict := v.verdict()
	var link view.Node
	if tone != view.Good && len(v.Problems) > 0 {
		link = view.Say("a", "See the problems").With("href", "#problems")
	}
	title := view.El("div", view.Say("h2", v.book.main.path), view.Say("p.circumstances", v.circumstances()))
	summary := view.El("section", view.El("div.title", title, view.El("div.saves", v.saveSample(), view.Download("a.button.primary", v.Written[0]))),
		view.Banner(tone, verdict, link), offerToVerify(v.book)).With("id", "summary", "aria-label", "Summary")
	if unused := v.book.unused(); unused != nil {
		summary.Add(view.Banner(view.Caution, "Not used, since no table's Source names it: "+strings.Join(unused, ", ")+"."))
	}
	summary.Add(v.headlines())
	return summary
}

func (v valuation) saveSample() view.Node {
	switch v.job.Fields["sample"] {
	case "":
		return view.Node{}
	case template:
		return view.Say("a.button", "Save the template to fill in").With("download", v.book.main.path)
	}
	return view.Say("a.button", "Save the sample's input").With("download", v.book.main.path)
}

// circumstances says what was valued, and how.
func (v valuation) circumstances() string {
	valued := "Valued"
	if !v.Date.IsZero() {
		valued += " at " + v.Date.Format(time.DateOnly)
	}
	parts := []string{valued + " on the basis " + v.Bases[0], v.Settings["Method"], "interest " + asPercentage(v.Settings["Interest"])}
	if shift := asPercentage(v.Settings["Interest shift"]); shift != "0%" {
		parts = append(parts, "shifted by "+shift)
	}
	if len(v.book.rest) > 0 {
		parts = append(parts, "with "+strings.Join(each.Map(v.book.rest, func(in input) string { return in.path }), ", "))
	}
	if v.book.Previous != "" {
		parts = append(parts, "movement since "+path.Base(v.book.Previous))
	}
	return strings.Join(parts, " · ")
}

// verdict says first of all whether the totals can be relied on.
func (v valuation) verdict() (view.Tone, string) {
	for i, total := range v.Totals.Bases {
		if total.Rejected > 0 {
			return view.Alert, report.Sprintf("The totals on the basis %s are incomplete: %d of %s rejected, and left out.", v.Bases[i], total.Rejected, report.Counted(v.Totals.Rows, "row"))
		}
	}
	switch {
	case !v.Complete():
		return view.Alert, "The totals are incomplete, since the input has errors."
	case v.Totals.Rows == 0:
		return view.Caution, "There are no policies to value."
	case v.Warnings() > 0:
		return view.Caution, "No row was rejected, but the run has " + report.Counted(v.Warnings(), "warning") + "."
	}
	return view.Good, "No row was rejected, and there are no warnings."
}

func (v valuation) headlines() view.Node {
	main, tiles := v.main(), view.El("dl.tiles")
	add := func(kind, name, figure, remark string) {
		tiles.Add(view.El(kind, view.Say("dt", name), view.Say("dd.figure", figure), view.Say("dd", remark)))
	}
	name, remark := "Total reserve", "of which negative reserves "+report.Money(main.Negative)
	if main.Rejected > 0 {
		name += ", without the rejected rows"
	}
	if v.isBooked() {
		remark = "as booked; Interim and Floor add " + report.Money(main.Reserve-unbooked(main))
	}
	add("div.lead", name, report.Money(main.Reserve), remark)
	remark = report.Sprintf("of %d read: %d expired, %d rejected", v.Totals.Rows, main.Expired, main.Rejected)
	if main.Excluded > 0 {
		remark += report.Sprintf(", %d excluded", main.Excluded)
	}
	add("div", "Rows valued", report.Sprintf("%d", main.Valued), remark)
	add("div", "Policies", count(main.Count), "with yearly premiums of "+report.Money(main.Premium))
	if m := v.Totals.Movement; m != nil {
		add("div", "Movement", report.Signed(m.Total.Closing-m.Total.Opening), "from "+report.Money(m.Total.Opening))
	}
	if all := v.Totals.Reinsurance; len(all) > 0 {
		add("div", "Retained reserve"+v.ifBooked(", before booking"), report.Money(all[0].Retained.Reserve), "after ceding "+report.Money(all[0].Retained.Ceded))
	}
	if v.Capital != nil {
		add("div", "Capital", money(v.Capital[len(v.Capital)-1].Amount).Text, "diversified")
	}
	if risk := v.Totals.Risk; risk != nil && len(tiles.Children) < 4 {
		add("div", "Standard deviation", money(risk.StdDev).Text, "of the loss, for independent policies")
	}
	return tiles
}

func (v valuation) groupHeader() string {
	return cmp.Or(strings.NewReplacer("{", "", "}", "").Replace(v.Settings["Group by"]), "Product")
}

// isBooked reports whether Interim or Floor has moved the reserve from the present values.
func (v valuation) isBooked() bool {
	main := v.main()
	return math.Abs(main.Reserve-unbooked(main)) >= max(0.005, 1e-13*math.Abs(main.PVBenefits))
}

func (v valuation) ifBooked(words string) string {
	if v.isBooked() {
		return words
	}
	return ""
}

func unbooked(t compute.Total) float64 { return t.PVBenefits + t.PVExpenses - t.PVPremiums }

func isDefined(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func money(amount float64) view.Node {
	if !isDefined(amount) {
		return view.Text("undefined")
	}
	return view.Text(report.Money(amount))
}

func moneys(amounts ...float64) []view.Node { return each.Map(amounts, money) }

// change is an amount with its sign, unless it is 0.
func change(amount float64) view.Node {
	if !isDefined(amount) || math.Abs(amount) < 0.005 {
		return money(amount)
	}
	return view.Text(report.Signed(amount))
}

// count shows decimals for model points that stand for parts of policies.
func count(n float64) string {
	if n == math.Trunc(n) {
		return report.Sprintf("%.0f", n)
	}
	return report.Money(n)
}

// asPercentage turns 0.039 into 3.9%, and leaves other text, such as a table's name.
func asPercentage(setting string) string {
	if x, err := strconv.ParseFloat(setting, 64); err == nil && math.Abs(x) < 1 {
		return strconv.FormatFloat(100*x, 'g', 12, 64) + "%"
	}
	return setting
}

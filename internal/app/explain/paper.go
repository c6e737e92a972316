package explain

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/internal/base/trace"
)

// subject is a valued policy, with what is known of its inputs.
type subject struct {
	policy      *compute.Policy
	basis       *compute.Basis
	result      compute.Result
	origin      report.Origin
	described   report.Basis
	amountNames []string
	sources     sources
}

// sources say where a table's entries came from.
type sources interface {
	Origin(table string, key, policyYear int) string
	ImprovementOrigin(table string, age, calendarYear int) string
}

// paper is the sheets of one policy.
type paper struct {
	subject
	traced *trace.Policy
	// suffix ends the name of each sheet.
	suffix string
	rules  *rules

	front, rates, interest, certain *fx.Sheet
	workings                        []*fx.Sheet

	inputs
	worked
	// valuing is the product on the basis in hand, and priced, if it is run, that on the premium basis.
	valuing, priced *frame
	// closers are the rates that end the cover, for which the rows were laid out.
	closers []*fx.Expr

	// The results: reserve is the formulas', and differences are from the engine's.
	reserve, largest, verdict *fx.Expr
	differences               []*fx.Expr
	// caveats say what an OK does not cover.
	caveats []string
	// shortfall says why the engine's figures stand in for formulas, if they do.
	shortfall string
}

// The sizes past which the engine's figures stand in: the nodes of one run, and the rows of later cohorts in all.
const mostNodes, mostCohortRows = 150_000, 50_000

// newPaper works a policy out in formulas. Where those cannot be written, it falls
// back on the engine's figures. It never does so because they differ.
func newPaper(valuer *compute.Valuer, s subject, suffix string, rules *rules) (*paper, error) {
	traced, err := s.trace(valuer, false)
	if err != nil {
		return nil, err
	}
	shortfall := "The product has named states that are not timed month end, or more than two lives."
	if !traced.Staged {
		switch {
		case cohortRowsIn(traced) > mostCohortRows:
			shortfall = "The policy has too many later stays to give each month of them a row."
		case nodesIn(traced) > mostNodes:
			shortfall = "The policy has too many payments to give each a row."
		default:
			p := layOut(s, traced, suffix, rules, "")
			if p.finite() {
				return p, nil
			}
			shortfall = cmp.Or(p.unwritten, "The policy's amounts or rates are too extreme for a spreadsheet's arithmetic.")
		}
		if traced, err = s.trace(valuer, true); err != nil {
			return nil, err
		}
	}
	p := layOut(s, traced, suffix, rules, shortfall)
	if !p.finite() {
		return nil, errors.New(cmp.Or(strings.TrimSuffix(p.unwritten, "."), "its figures are too large or too small for a spreadsheet's formulas") + "; use Detail to see its Schedule")
	}
	return p, nil
}

func (s *subject) trace(valuer *compute.Valuer, staged bool) (*trace.Policy, error) {
	traced, err := valuer.Trace(s.policy, s.basis, staged)
	if err == nil {
		traced.Booking, err = valuer.TraceBooking(s.policy, s.basis, traced.Staged)
	}
	return traced, err
}

func cohortRowsIn(traced *trace.Policy) (rows int) {
	for _, run := range runsOf(traced) {
		rows += cohortRows(run)
	}
	return rows
}

func nodesIn(traced *trace.Policy) (most int) {
	for _, run := range []*trace.Run{traced.Valuation, traced.Treaties, traced.Pricing} {
		nodes := 0
		for i := 0; run != nil && i < len(run.Periods); i++ {
			for _, piece := range run.Periods[i].Pieces {
				nodes += len(piece.Nodes) * len(run.States)
			}
		}
		most = max(most, nodes)
	}
	return most
}

func layOut(s subject, traced *trace.Policy, suffix string, rules *rules, shortfall string) *paper {
	p := &paper{subject: s, traced: traced, suffix: suffix, rules: rules, shortfall: shortfall, front: &fx.Sheet{Name: "Policy" + suffix}}
	p.rates = p.table("Rates", "each rate, and the table cell that it came from", "A table cell that is used twice is blue only once.", 1)
	p.interest = p.table("Interest", "the interest curve", "Each row's rate holds from its duration to the next row's; the last carries on.", 1)
	p.certain = p.table("Certain", "payments certain", "They are discounted to their Start or, if they have begun, to the valuation date.", 1)
	if p.valuing = s.newFrame(s.basis, traced.Valuation); traced.Pricing != nil {
		p.priced = s.newFrame(p.premiumBasis(), traced.Pricing)
	}
	p.startFormulas()
	p.describe()
	p.conclude(p.solvePremiums())
	return p
}

func (p *paper) table(name, title, note string, frozen int) *fx.Sheet {
	return &fx.Sheet{Name: name + p.suffix, Title: "Policy " + p.policy.ID + ": " + title, Note: note, Frozen: frozen}
}

// sheets returns those that are not empty, in the order of their tabs.
func (p *paper) sheets() []*fx.Sheet {
	sheets := slices.Concat([]*fx.Sheet{p.front, p.rates, p.interest, p.byYear, p.byMonth, p.byMoment, p.inState, p.payments}, p.workings, []*fx.Sheet{p.certain})
	return slices.DeleteFunc(sheets, func(s *fx.Sheet) bool { return s == nil || s.Len() == 0 })
}

func (p *paper) finite() bool {
	return !slices.ContainsFunc(p.sheets(), func(s *fx.Sheet) bool { return !s.Finite() })
}

// input is the style of a number that can be changed. Beside the engine's figures, none can.
func (p *paper) input() look.Style {
	if p.traced.Staged {
		return fixedStyle
	}
	return inputStyle
}

// distinguish numbers the names that come more than once.
func distinguish(names []string) {
	total, seen := map[string]int{}, map[string]int{}
	for _, name := range names {
		total[name]++
	}
	for i, name := range names {
		if seen[name]++; total[name] > 1 {
			names[i] = fmt.Sprintf("%s (%d)", name, seen[name])
		}
	}
}

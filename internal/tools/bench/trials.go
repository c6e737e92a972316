package main

import "fmt"

// form is how a trial's book is run.
type form int

const (
	workbookToWorkbook form = iota
	csvToCSV
	newTemplate
	otherProgram
	// withPrevious explains the movement since a valued November.
	withPrevious
	// reconciled compares with the figures that the trial's settings give, and noisy with those after noise.
	reconciled
	noisy
	// stepAlone times the engine in this process, on rows that are already read.
	stepAlone
)

// trial is one row of the table.
type trial struct {
	name, work string
	form       form
	book       *kind
	rows       int
	// workers is 0 for xlval's default.
	workers int
	set     []string
	// program is the command of an otherProgram.
	program string
	// against names the earlier trial that this one's time is divided by.
	against string
}

// trials has the valuation steps last. They make this process large, and on
// Linux a child's peak memory counts its parent's at the start.
func (s settings) trials() []trial {
	return []trial{
		{name: "template", work: "the template", form: newTemplate, rows: templatePolicies},
		{name: "close", work: "a month end: curve, dates, five bases, risk, projection", book: &november, rows: s.rows},
		{name: "close-baseline", work: "the same, by the program of -close-baseline", form: otherProgram, program: s.closeBaseline, book: &november, rows: s.rows, against: "close"},
		{name: "movement", work: "the next month end, with --previous", form: withPrevious, book: &december, rows: s.rows, against: "close"},
		{name: "close-exact", work: "the month end at exact ages", book: &november, rows: s.rows, set: []string{"Age basis=exact"}, against: "close"},
		{name: "close-elaborate", work: "the month end with formulas, treaties and exact ages", book: &elaborate, rows: s.rows, set: []string{"Age basis=exact"}, against: "close"},
		{name: "term", work: "monthly term, workbook to workbook", book: &term, rows: s.rows},
		{name: "baseline", work: "the same, by the program of -baseline", form: otherProgram, program: s.baseline, book: &term, rows: s.rows, against: "term"},
		{name: "office", work: "office: dates, three causes, quadrature", book: &office, rows: s.rows, against: "term"},
		{name: "risk", work: "office with Risk aversion", book: &office, rows: s.rows, set: []string{"Risk aversion=0.00001"}, against: "office"},
		{name: "stressed", work: "office with ten stresses, without their sheets", book: &stressed, rows: s.rows, against: "office"},
		{name: "treaties", work: "office with a treaty on every policy", book: &reinsured, rows: s.rows, against: "office"},
		{name: "reconcile", work: "office, reconciled: three causes", form: reconciled, book: &office, rows: s.rows, against: "office",
			set: []string{"Interest=3.25%", "Age basis=last birthday", "Scale lapse=120%"}},
		{name: "reconcile-noise", work: "office, reconciled: no cause", form: noisy, book: &office, rows: s.rows, against: "office"},
		{name: "distinct", work: "office, a rating and an interest rate to each row", book: &distinct, rows: s.rows, against: "office"},
		{name: "pensions", work: "two-life monthly pensions with dates", book: &pensions, rows: s.rows},
		{name: "protected", work: "mortgage cover and capital-protected annuities", book: &protected, rows: s.rows, against: "office"},
		{name: "accounts", work: "an account rolled monthly", book: &accounts, rows: s.rows, against: "office"},
		{name: "annuities", work: "single-life annuities with dates and improvement", book: &annuities, rows: s.rows},
		{name: "exact-ages", work: "the same, at exact ages", book: &annuities, rows: s.rows, set: []string{"Age basis=exact"}, against: "annuities"},
		{name: "income", work: "income protection, select for five years, a tenth in claim", book: &income, rows: s.rows, against: "office"},
		{name: "term-large", work: "monthly term, large", book: &term, rows: s.large, against: "term"},
		{name: "office-large", work: "office, large", book: &office, rows: s.large, against: "office"},
		{name: "close-large", work: "the month end, large", book: &november, rows: s.large, against: "close"},
		{name: "movement-large", work: "the next month end, large", form: withPrevious, book: &december, rows: s.large, against: "close-large"},
		{name: "csv-tenth", work: "monthly term, CSV to CSV", form: csvToCSV, book: &term, rows: s.csv / 10},
		{name: "csv", work: "monthly term, CSV to CSV", form: csvToCSV, book: &term, rows: s.csv, against: "csv-tenth"},
		{name: "term-step-2", work: "valuation step alone, term, 2 workers", form: stepAlone, book: &term, rows: s.step, workers: 2},
		{name: "term-step", work: "valuation step alone, term, 1 worker", form: stepAlone, book: &term, rows: s.step, workers: 1, against: "term-step-2"},
		{name: "office-step-2", work: "valuation step alone, office, 2 workers", form: stepAlone, book: &office, rows: s.step, workers: 2},
		{name: "office-step", work: "valuation step alone, office, 1 worker", form: stepAlone, book: &office, rows: s.step, workers: 1, against: "office-step-2"},
	}
}

const templatePolicies = 14

// line is the trial's row of a Markdown table.
func (t trial) line(m measurement, earlier map[string]measurement) string {
	var cpu, peak, ratio string
	if m.cpu > 0 {
		cpu = fmt.Sprintf("%.2f", m.cpu.Seconds())
	}
	if m.peakBytes > 0 {
		peak = fmt.Sprintf("%.0f", float64(m.peakBytes)/1e6)
	}
	if other, ok := earlier[t.against]; ok {
		ratio = fmt.Sprintf("%.2f × %s", m.wall.Seconds()/other.wall.Seconds(), t.against)
	}
	return fmt.Sprintf("| %s | %s | %d | %.2f | %s | %s | %s |", t.name, t.work, t.rows, m.wall.Seconds(), cpu, peak, ratio)
}

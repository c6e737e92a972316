package writer

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	input "xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// valuation is made-up input for the writer. Its figures are chosen to be told
// apart, and come from no actuarial calculation.
type valuation struct {
	rows []compute.Row
	Outcome
	// outside and rates are for the workbook to carry.
	outside []seal.Input
	rates   []tables.CarriedRow
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func policyRow(id string, count, reserve float64, bases int) compute.Row {
	row := compute.Row{Policy: compute.Policy{ID: id}, ProductName: "Term", Count: count}
	for i := range bases {
		reserve := reserve + float64(i)
		row.Results = append(row.Results, compute.Result{Status: compute.Valued, Duration: 2.5, Premium: 100, FirstYearPremium: 60,
			PVBenefits: 900, PVExpenses: 80, PVPremiums: 700, Reserve: reserve, StdDev: 5000, Booked: reserve,
			DeferredPremium: 11, UnearnedPremium: 12, ExponentialReserve: 13, VarianceReserve: 14, CumulantReserve: 15})
	}
	return row
}

func totalOfReserve(reserve float64) compute.Total {
	return compute.Total{Valued: 2, Count: 5, Premium: 500, PVBenefits: 4500, PVExpenses: 400, PVPremiums: 3500, Reserve: reserve, Negative: -60}
}

// plainValuation has two policies on one basis, and asks for nothing more.
func plainValuation() valuation {
	total := []compute.Total{totalOfReserve(500)}
	return valuation{
		rows: []compute.Row{policyRow("00123", 2, 280, 1), policyRow("B", 3, -20, 1)},
		Outcome: Outcome{
			Inputs: report.Inputs{
				Files: []report.File{{Path: "office.xlsx", Role: "workbook", SHA256: strings.Repeat("5e", 32)}},
				Bases: []report.Basis{{Name: "Best estimate", Settings: []report.Setting{
					{Name: "Interest", Value: "0.039", Source: "Basis!B3"}, {Name: "Method", Value: "net premium", Source: "default"}}}},
				Date: time.Date(2026, 1, 31, 0, 0, 0, 0, time.UTC), AmountNames: []string{"Sum assured"}, GroupBy: []string{"Product"},
			},
			Totals: &compute.Totals{Rows: 2, Control: compute.Control{Count: 5, Premium: 500, Amounts: []float64{250000}},
				Bases: total, Groups: []compute.GroupTotal{{Group: "Term", Bases: total}}},
			Problems: &report.Problems{},
		},
	}
}

// fullValuation asks for every sheet.
func fullValuation() valuation {
	v := plainValuation()
	main := &v.Inputs.Bases[0]
	main.Booked, main.FirstYear, main.Deferred, main.Unearned, main.Exponential, main.Variance, main.Cumulant = true, true, true, true, true, true, true
	for _, name := range []string{"Interest +1%", "Interest -1%", "Mortality +10%", "Mortality -10%", "Lapses +50%", "Lapses -50%", "Expenses +10%"} {
		v.Inputs.Bases = append(v.Inputs.Bases, report.Basis{Name: name, Settings: []report.Setting{
			{Name: "Interest", Value: "5%", Source: "Basis!C3"}, {Name: "Method", Value: "net premium", Source: "Best estimate"}}})
	}
	bases := len(v.Inputs.Bases)
	v.Inputs.Detail, v.Inputs.ByCause, v.Inputs.PreviousDate = true, true, time.Date(2025, 12, 31, 0, 0, 0, 0, time.UTC)
	v.rows = []compute.Row{policyRow("00123", 2, 280, bases), policyRow("B", 3, -20, bases),
		{Policy: compute.Policy{ID: "C"}, ProductName: "Trem", Count: 1, Results: make([]compute.Result, bases)}}
	v.rows[0].Detail, v.rows[0].Schedule, v.rows[0].Splits = true, madeUpSchedule([]string{"death", "lapse"}, ""), madeUpSplits()
	v.rows[1].Detail, v.rows[1].Schedule = true, madeUpSchedule([]string{"sickness", "Death"}, "healthy", "sick")

	totals := v.Totals
	totals.Rows, totals.Bases, totals.Groups = 3, make([]compute.Total, bases), nil
	for g := range 15 {
		group := compute.GroupTotal{Group: fmt.Sprintf("Product %02d", g)}
		for b := range bases {
			group.Bases = append(group.Bases, totalOfReserve(float64(g-2)*(1e6+float64(b*(b%3-1)*1e4+b*1e3))))
			totals.Bases[b] = totalOfReserve(totals.Bases[b].Reserve + group.Bases[b].Reserve)
			totals.Bases[b].Rejected = 1
		}
		totals.Groups = append(totals.Groups, group)
	}
	totals.Risk, totals.Causes, totals.Projection, totals.Movement = madeUpRisk(), madeUpSplits().Causes, madeUpProjection(), madeUpMovement()
	totals.Bases[0].PVBenefits, totals.Bases[0].PVExpenses, totals.Bases[0].PVPremiums = 100e6, 5e6, 30e6
	v.Factors = []*compute.Factors{madeUpFactors()}
	v.Problems.Add(report.Problem{Severity: report.Error, Sheet: "Policies", Cell: "B4", Policy: "C", Message: "no product 'Trem'; did you mean 'Term'?"})
	v.Problems.Add(report.Problem{Severity: report.Warning, File: "more.csv", Sheet: "Policies", Cell: "D9", Count: 40,
		Message: strings.Repeat("a long doubt that runs over several lines ", 5)})
	return v
}

func madeUpSchedule(causes []string, states ...string) *compute.Schedule {
	schedule := &compute.Schedule{Causes: causes}
	for year := range 21 {
		for _, state := range states {
			k := float64(year)
			schedule.Rows = append(schedule.Rows, compute.ScheduleRow{Year: k, Age: 40 + k, State: state, InForce: 1 - k/64,
				Exits: []float64{0.25, 0.125}, Reserve: 30 * k * (20 - k), InitialReserve: 2, StdDev: 3, YearVariance: 4, RiskPremium: 5, SavingsPremium: 6,
				RetrospectiveReserve: math.NaN(), ExponentialReserve: 30 * (k + 4) * (20 - k), InitialExponentialReserve: 9, ReleasePerSurvivor: 10, PVRelease: 11, LevelRelease: 12})
		}
	}
	return schedule
}

func madeUpSplits() *compute.Splits {
	part := func(x float64) compute.Part { return compute.Part{Premium: x, Reserve: x + 1, Variance: x + 2} }
	return &compute.Splits{
		Causes: []compute.CauseSplit{{Cause: "death", Independent: part(1), Dependent: part(4), Loewy: part(7)},
			{Cause: "lapse", Independent: part(11), Dependent: part(math.NaN()), Loewy: part(17)}},
		Covariance: [][]float64{{3, -0.5}, {-0.5, 13}},
	}
}

func madeUpRisk() *compute.Risk {
	risk := &compute.Risk{Mean: 75e6, StdDev: 1.5e6, Skewness: 0.4, ExpectedEvents: 6.25, NormalDoubtful: true,
		ExponentialReserve: 76e6, VarianceReserve: 77e6, CumulantReserve: 78e6, Margin: 1e6,
		RiskAversion: 1e-6, Capital: 5e6, RuinBound: 0.0067, RuinBoundAtMean: 0.018,
		Points: []compute.Percentile{{Level: 0.75, Normal: 76.01e6, Corrected: 75.96e6}, {Level: 0.95, Normal: 77.47e6, Corrected: 77.64e6}, {Level: 0.995, Normal: 78.86e6, Corrected: 79.43e6}}}
	for i := range 10 {
		risk.Largest = append(risk.Largest, compute.Margin{ID: "P000" + strconv.Itoa(i), Product: "Term", Count: 1, Reserve: 1e4, ExponentialReserve: 3e4 - 1e3*float64(i), Margin: 2e4 - 1e3*float64(i)})
	}
	return risk
}

func madeUpProjection() *compute.Projection {
	p := &compute.Projection{PerYear: 12, Causes: []string{"death", "lapse"}, InForce: 1000, Reserve: 75e6, Items: []compute.Item{
		{Name: "Claims", Kind: compute.Benefit, PV: 100e6}, {Name: "Fee", Kind: compute.Expense, PV: 5e6}, {Name: "Fee", Kind: compute.Premium, PV: 30e6}}}
	for month := range 60 {
		left := float64(59 - month)
		p.Periods = append(p.Periods, compute.Period{Exits: []float64{1, 2}, Amounts: []float64{3e4 * left, 1e5, 5e5}, Matured: 3, PV: 1.25e6, InForce: 16 * left, Reserve: 21e3 * left * left})
	}
	return p
}

func madeUpMovement() *compute.Movement {
	total := compute.Steps{Opening: 74e6, Premiums: 9e5, Interest: 25e4, Benefits: -6e5, Expenses: -5e4, Exits: -1e5, Data: 2e4,
		NewBusiness: -7e4, InterestChange: 5e5, OtherAssumptions: 15e4, Closing: 75e6}
	control := func(count float64) compute.Control {
		return compute.Control{Count: count, Premium: 100 * count, Amounts: []float64{5e4 * count}}
	}
	return &compute.Movement{Total: total, Groups: []compute.GroupMovement{{Group: "Term", Steps: total}},
		Largest: []compute.Mover{{ID: "00123", Product: "Term", Steps: compute.Steps{Opening: 9e4, Exits: -9e4}}},
		Opening: control(1000), New: control(20), Matured: control(4), Changed: control(0), Closing: control(1011),
		Exits: []compute.CauseExits{{Cause: "death", Expected: 4, Actual: control(3), Released: 12e4}, {Actual: control(2), Released: 300}}}
}

func madeUpFactors() *compute.Factors {
	frequencies := []compute.FrequencyFactors{{PerYear: 12, Phi: 1.02, Alpha: 1.0001, Beta: 0.46, Psi: 0.98}, {PerYear: compute.Continuously, Phi: 1.03, Alpha: 1.0002, Beta: 0.5, Psi: 0.97}}
	f := &compute.Factors{Title: "Term, issue age 40", Interest: 0.04, Causes: []compute.CauseFactors{
		{Cause: "death", Timing: "uniform", Frequencies: frequencies}, {Cause: "lapse", Timing: "constant force", VariesWithAge: true, AtAge: 40, Frequencies: frequencies}}}
	for age := 40; age < 50; age++ {
		f.Ages = append(f.Ages, compute.AgeFactors{Age: age, Survivors: 1e5, Exits: 2, Rate: 0.03, Lived: 4, CentralRate: 0.05, Force: math.NaN(),
			CurtateExpectation: 7, CompleteExpectation: 8, Insurance: 0.9, Annuity: 10, Increasing: 11,
			Rates: []compute.CauseRates{{Given: 0.12, Dependent: 0.13, Independent: 0.14}, {Given: 0.15, Dependent: 0.16, Independent: 0.17}}})
	}
	return f
}

func sourceOf(content []byte) Source {
	if content == nil {
		return Source{}
	}
	return Source{Package: bytes.NewReader(content), Size: int64(len(content))}
}

func (v valuation) start(t testing.TB, source Source, options Options) *Writer {
	t.Helper()
	options.Version, options.Now = "1.2.3", time.Date(2026, 2, 1, 9, 30, 0, 0, time.UTC)
	w, err := New(source, v.Inputs, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(w.Abort)
	return w
}

func (v valuation) finish(t testing.TB, w *Writer) []string {
	t.Helper()
	if err := w.Rows(v.rows); err != nil {
		t.Fatal(err)
	}
	paths, err := w.Finish(t.Context(), v.Outcome)
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// workbook returns source with the results added, once it has passed checkPackage.
func (v valuation) workbook(t testing.TB, source []byte) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "valued.xlsx")
	main := must(input.OpenBytes("policies.csv", []byte("Policy\n1\n"), input.Options{}))
	if source != nil {
		main = must(input.OpenBytes("office.xlsx", source, input.Options{}))
	}
	defer main.Close()
	from := sourceOf(source)
	from.Earlier = must(seal.Read(main))
	v.finish(t, v.start(t, from, Options{Path: path, Seal: seal.New(seal.Run{}, main, v.outside), Rates: v.rates}))
	content := must(os.ReadFile(path))
	checkPackage(t, content)
	return content
}

// csv returns the rows of each CSV file, by its name.
func (v valuation) csv(t testing.TB) map[string][][]string {
	t.Helper()
	sheets := map[string][][]string{}
	for _, path := range v.finish(t, v.start(t, Source{}, Options{CSVDir: t.TempDir()})) {
		sheets[strings.TrimSuffix(filepath.Base(path), ".csv")] = readCSV(path)
	}
	return sheets
}

// readCSV fails unless all rows have the same number of fields.
func readCSV(path string) [][]string {
	return must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(must(os.ReadFile(path)), []byte("\uFEFF")))).ReadAll())
}

func openBook(t testing.TB, content []byte) *excelize.File {
	file := must(excelize.OpenReader(bytes.NewReader(content), excelize.Options{RawCellValue: true}))
	t.Cleanup(func() { _ = file.Close() })
	return file
}

// joined returns a row's cells with bars between them, less any blanks at its end.
func joined(row []string) string { return strings.TrimRight(strings.Join(row, "|"), "|") }

// wantRows checks that a sheet has these rows, as joined gives them, in this order.
func wantRows(t testing.TB, rows [][]string, want ...string) {
	t.Helper()
	rest := rows
	for _, text := range want {
		at := slices.IndexFunc(rest, func(row []string) bool { return joined(row) == text })
		if at < 0 {
			t.Fatalf("no row %q in its place in\n%s", text, dump(rows))
		}
		rest = rest[at+1:]
	}
}

func dump(rows [][]string) string {
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(joined(row) + "\n")
	}
	return text.String()
}

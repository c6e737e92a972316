package tables

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/report"
)

// gompertzFile is a select table with q(age) = 0.001·1.1^(age-40), of which 60%
// and 95% in the two select years. Row x's second rate is for age x+lag.
func gompertzFile(description string, lag int) string {
	q := func(age int) float64 { return 0.001 * math.Pow(1.1, float64(age-40)) }
	selects, ultimate := "Age/Duration|1|2", "Age"
	for age := 40; age <= 60; age++ {
		selects += fmt.Sprintf("\n%d|%.6f|%.6f", age, 0.6*q(age), 0.95*q(age+lag))
	}
	for age := 42; age <= 70; age++ {
		ultimate += fmt.Sprintf("\n%d|%.6f", age, q(age))
	}
	return xtbml("Insured Lives Mortality", xtbmlTable(description, selects), xtbmlTable("Ultimate", ultimate))
}

const lifeTables = `Utopia, Life tables (period 1x1), Males	Last modified: 01 Jan 2020;  Methods Protocol: v6 (2017)

  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
  2018         107      0.70000  0.51000  0.50    1000     510     745     1200   1.20
  2018         108      0.75000  0.54000  0.50     490     265     358      455   0.93
  2018         109            .        .     .     225     128     161       97   0.43
  2018         110+     0.85000  1.00000  1.18      97      97     114      114   1.18
  2019         107      0.60000  0.46000  0.50    1000     460     770     1300   1.30
  2019         108      0.65000  0.49000  0.50     540     265     408      530   0.98
  2019         109      0.70000  0.52000  0.50     275     143     204      122   0.44
  2019         110+     0.75000  1.00000  1.33     132     132     176      176   1.33
`

const export = "Table Name:,Made up\nTable Identity:,9\nContent Type:,Insured Lives Mortality\n\n" +
	"Table # ,1\nTable Description:,Select: values of q[x-t]+t\nScaling Factor:,0\n\"Row, Column (if applicable)->AxisName:\",Age,Duration\n\n" +
	"Row\\Column,1,2\n40,0.1,0.2\n41,0.11,0.21\n\nTable # ,2\n\"Row, Column (if applicable)->AxisName:\",Age\n\nRow\\Column,1\n42,0.3\n"

// outsideFiles has a file of each kind.
func outsideFiles(t testing.TB) string {
	t.Helper()
	dir := folder(t,
		"issue.xml", gompertzFile("Select", 1), "either.xml", gompertzFile("Select", 0), "said.xml", gompertzFile("values of q[x-t]+t", 0),
		"two.xml", xtbml("Termination Voluntary", xtbmlTable("By count", "Duration\n1|0.1\n2|0.05"), xtbmlTable("By amount", "Duation\n1|0.2\n2|0.07")),
		"split.xml", xtbml("CSO", xtbmlTable("T. Minimum Select Age: 0", "Age/Duration|0|1\n0|0.1|0.2"),
			xtbmlTable("T. Minimum Select Age: 2", "Age/Duration|0|1\n2|0.3|\n7|0.4|0.5\n12|0.6|0.7"), xtbmlTable("U", "Age\n2|0.9")),
		"year.xml", xtbml("Annuitant Mortality", xtbmlTable("Minimum Select Age: 60", "Age\n60|0.1"), xtbmlTable("Minimum Ultimate Age: 61", "Age\n61|0.2")),
		"scale.xml", xtbml("Projection Scale", xtbmlTable("", "Age/Year|2020|2021\n40|0.01|0.02\n41|0.03|0")),
		"factors.xml", xtbml("Selection Factors", xtbmlTable("", "Age/Duration|1|2\n40|0.7|0.8")),
		"claims.xml", xtbml("Claim Termination", xtbmlTable("", "Week/Age|40|41\n1|0.1|0.2\n2|0.3|0.4")),
		"mltper_1x1.txt", lifeTables, "export.csv", export,
		"comma.csv", "Sterbetafel;\nAlter;qx\n40;0,001234567890123456\n41;1,5%\n42;n/a\n")
	file := excelize.NewFile()
	for _, err := range []error{
		file.SetSheetName("Sheet1", "2017-2019"),
		file.SetSheetRow("2017-2019", "B3", &[]string{"Age", "Males", "", "Females", ""}),
		file.SetSheetRow("2017-2019", "C4", &[]string{"qx", "lx", "qx", "lx"}),
		file.SetSheetRow("2017-2019", "B5", &[]float64{0, 0.1, 1000, 0.2, 1000}),
		file.SetSheetRow("2017-2019", "B6", &[]float64{1, 0.5, 900, 0.25, 800}),
		file.SetSheetRow("2017-2019", "B7", &[]float64{2, 1, 450, 1, 600}),
		file.MergeCell("2017-2019", "C3", "D3"), file.MergeCell("2017-2019", "E3", "F3"),
		file.SaveAs(filepath.Join(dir, "life tables.xlsx")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

var outsideRows = []struct {
	row    string
	points []point
	origin string // of the first point
}{
	{"issue.xml", []point{{40, 2, 0.001045}, {40, 1, 0.0006}, {40, 3, 0.00121}}, "issue.xml, age 40, policy year 2"},
	{"either.xml||attained age", []point{{40, 2, 0.001045}, {60, 2, none}}, "either.xml, age 41, policy year 2"},
	{"said.xml", []point{{40, 2, 0.001045}}, "said.xml, attained age 41, policy year 2"},
	{"two.xml#2", []point{{1, 1, 0.2}, {1, 3, 0.07}}, "two.xml#2, duration 1"},
	{"split.xml", []point{{0, 3, 0.9}, {0, 1, 0.1}, {7, 2, 0.5}, {2, 2, none}, {5, 1, none}}, "split.xml, age 2"},
	{"year.xml", []point{{60, 1, 0.1}, {60, 2, 0.2}}, "year.xml, age 60, policy year 1"},
	{"export.csv", []point{{40, 2, 0.21}, {40, 3, 0.3}}, "export.csv!C12"},
	{"mltper_1x1.txt#qx 2019", []point{{107, 2, 0.49}, {110, 1, 1}}, "mltper_1x1.txt!D9"},
	{"mltper_1x1.txt#lx 2018|survivors", []point{{107, 1, 0.51}, {110, 1, 1}}, "mltper_1x1.txt!F4 (survivors)"},
	{"comma.csv|percent", []point{{41, 1, 0.015}, {40, 1, 0.00001234567890123456}}, "comma.csv!B4"},
	{"life tables.xlsx#Females lx|survivors", []point{{0, 2, 0.25}}, "life tables.xlsx!'2017-2019'!F6 (survivors)"},
	{`.\life tables.xlsx!'2017-2019'!B5:B7, C5:C7|||scale.xml|2019`, []point{{1, 1, 0.5}}, `.\life tables.xlsx!'2017-2019'!C6`},
}

func TestOutsideFiles(t *testing.T) {
	dir := outsideFiles(t)
	for _, test := range outsideRows {
		t.Run(test.row, func(t *testing.T) {
			b := load(Input{Dir: dir}, "Tables", declared(test.row))
			checkPoints(t, b.must(t, "T", AsDecrement), test.points...)
			p := test.points[0]
			if got := b.Origin("T", p.issueAge+p.policyYear-1, p.policyYear); got != test.origin {
				t.Errorf("the origin is %q, want %q", got, test.origin)
			}
		})
	}
}

func TestFilesAreListedOnceWithTheirHash(t *testing.T) {
	b := load(Input{Dir: folder(t, "a.csv", "Age,M,F\n40,0.1,0.2\n")}, "Tables", "Table|Source\nM|a.csv\nF|a.csv")
	// From sha256sum.
	want := report.File{Path: "a.csv", Role: "table M, F", SHA256: "e3682c78f4e2e86ac626b77ce45615a5f0faa855cbee6e9612ad46465a1e34a2"}
	if got := b.Files(); len(got) != 1 || got[0] != want {
		t.Errorf("the files are %+v", got)
	}
}

func TestOutsideRefusals(t *testing.T) {
	dir := outsideFiles(t)
	for row, want := range map[string]string{
		"either.xml":                     "set Rows to 'issue age' or 'attained age'",
		"said.xml||issue age":            "its rows are by attained age",
		"two.xml":                        "as in two.xml#1",
		"two.xml!Sheet":                  "has no sheets",
		"isue.xml":                       "did you mean 'issue.xml'?",
		"scale.xml":                      "improvement scale",
		"factors.xml":                    "selection factors",
		"claims.xml":                     "claim terminations by age and by week",
		"mltper_1x1.txt":                 "holds 16 tables",
		"mltper_1x1.txt#qx 2018":         `mltper_1x1.txt !D6: table 'T': "." at age 109`,
		"life tables.xlsx!2016":          "has no sheet '2016', but has '2017-2019'",
		"issue.xml|||factors.xml|2000":   "does not hold yearly improvement",
		"life tables.xlsx!2017-2019#qx ": "does not name one table",
	} {
		b := load(Input{Dir: dir}, "Tables", declared(row))
		if table, _ := b.Use("T", AsDecrement); table != nil {
			t.Errorf("%s was accepted", row)
		}
		b.says(t, want)
	}
}

func TestRowsAgainstTheEvidenceAreObeyedWithAWarning(t *testing.T) {
	b := load(Input{Dir: outsideFiles(t)}, "Tables", declared("issue.xml||attained age"))
	checkPoints(t, b.must(t, "T", AsDecrement), point{39, 2, 0.001045})
	b.says(t, "look like those of issue ages")
}

func TestCentralRatesAreNotTakenForProbabilities(t *testing.T) {
	const deathRates = "Utopia, Death rates (period 1x1), \tLast modified: 01 Jan 2020\n\n  Year   Age     Female       Male\n" +
		"  2019     0   0.003000   0.004000\n  2019     1   0.000200   0.000300\n  2019     2   0.000100   0.000200\n"
	b := load(Input{Dir: folder(t, "Mx_1x1.txt", deathRates)}, "Tables", declared("Mx_1x1.txt#Male 2019"))
	checkPoints(t, b.must(t, "T", AsDecrement), point{0, 2, 0.0003})
	b.says(t, "Holds should be 'force'")
}

func TestDamagedXTbML(t *testing.T) {
	whole := xtbml("CSO", xtbmlTable("", "Age\n40|0.1\n41|0.2"))
	for want, text := range map[string]string{
		"damaged or cut short": whole[:len(whole)-20],
		"twice":                strings.Replace(whole, "41", "40", 1),
		"not a whole number":   strings.Replace(whole, "41", "99999999", 1),
		"is not a number":      strings.Replace(whole, "0.2", "NaN", 1),
		"scaling factor 3":     strings.Replace(whole, "Factor>0", "Factor>3", 1),
	} {
		b := load(Input{Dir: folder(t, "t.xml", text)}, "Tables", declared("t.xml"))
		if table, _ := b.Use("T", AsDecrement); table != nil {
			t.Errorf("a file that should give %q was accepted", want)
		}
		b.says(t, want)
	}
}

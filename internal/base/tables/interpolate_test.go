package tables

import (
	"strings"
	"testing"

	"xlval/compute"
)

func TestInterpolate(t *testing.T) {
	const head = "Table|Source|Holds|Interpolate\n"
	for name, test := range map[string]struct {
		row, sheet, cells string
		want              []point
	}{
		"linear, over a blank too": {"T||per 1000|Linear", "Rates", "Age|T\n20|1\n22|\n24|3\n25|7",
			[]point{{19, 1, none}, {21, 1, 0.0015}, {22, 1, 0.002}, {25, 1, 0.007}, {26, 1, none}}},
		"log-linear":        {"T|||log-linear", "Rates", "Age|T\n20|0.01\n23|0.08", []point{{21, 1, 0.02}, {22, 1, 0.04}}},
		"from a band's end": {"T|||linear", "Rates", "Policy year|T\n1-3|0.1\n5|0.2", []point{{0, 3, 0.1}, {0, 4, 0.15}, {0, 9, 0.2}}},
		"a source in steps": {"T|S||linear", "S", "Age|q\n20|0.1\n25|0.2\n30|0.4\n35|0.5", []point{{26, 1, 0.24}}},
		"survivors":         {"T|S|survivors|linear", "S", "Age|l\n60|100\n62|80\n64|40\n66|0", []point{{60, 1, 0.1}, {63, 1, 1.0 / 3}, {65, 1, 1}}},
		"a select grid": {"T|S||linear", "S", "Issue age|1|2|Ultimate\n20|0.1|0.2|0.3\n25|0.2|0.4|0.6\n30|0.3|0.5|0.7",
			[]point{{21, 1, 0.12}, {21, 2, 0.24}, {21, 3, 0.36}, {31, 1, none}}},
	} {
		t.Run(name, func(t *testing.T) {
			b := load(Input{}, "Tables", head+test.row, test.sheet, test.cells)
			table := b.must(t, "T", AsDecrement)
			checkPoints(t, table, test.want...)
			if b.quiet(t); table.Interpolation == compute.NoInterpolation {
				t.Error("the engine is not told to interpolate")
			}
		})
	}
}

func TestInterpolatedOrigin(t *testing.T) {
	b := load(Input{}, "Tables", "Table|Interpolate\nT|linear", "Rates", "Age|T\n20|1.1\n25|130")
	b.must(t, "T", ByKey)
	b.quiet(t)
	for age, want := range map[int]string{20: "Rates!B2", 22: "interpolated between Rates!B2 and Rates!B3", 26: ""} {
		if got := b.Origin("T", age, 1); got != want {
			t.Errorf("age %d comes from %q, want %q", age, got, want)
		}
	}
}

func TestInterpolateRefused(t *testing.T) {
	for row, want := range map[string]string{
		"T||log-linear":           "Rates!B3: table 'T': 0 at age 25 is not above 0",
		"T||cubic":                "Tables!C2: Interpolate cannot be 'cubic'",
		"L|Constant(0.01)|linear": "Tables!C2: a law has a rate at every age",
	} {
		b := load(Input{}, "Tables", "Table|Source|Interpolate\n"+row, "Rates", "Age|T\n20|1\n25|0")
		if table, _ := b.Use(row[:1], ByKey); table != nil {
			t.Errorf("%s is usable", row)
		}
		b.says(t, want)
	}
}

func TestPolicyMonth(t *testing.T) {
	for name, sheets := range map[string][]string{
		"first":       {"Rates", "Policy month|T\n1|0.3\n2|0.2"},
		"further":     {"Rates", "Age|Life|Policy month|T\n40|0.01|1|0.3\n41|0.02|2|0.2"},
		"in a source": {"Tables", declared("S"), "S", "Policy month|Lapse\n1|0.3\n2|0.2"},
		"under Rows":  {"Tables", declared("S||policy month"), "S", "Month|Lapse\n1|0.3\n2|0.2"},
	} {
		b := load(Input{}, sheets...)
		table := b.must(t, "T", AsDecrement)
		if b.quiet(t); table.Axis != compute.ByPolicyMonth || table.First != 1 || table.Values[1] != 0.2 {
			t.Errorf("%s: got %+v", name, table)
		}
		b.Use("T", AsInterest)
		b.says(t, "interest cannot be by Policy month; give")
	}
}

func TestATableMayBeCalledPolicyMonth(t *testing.T) {
	b := load(Input{}, "Rates", "Policy year|Lapse|Policy month|T\n1|0.1|12|0.3\n2|0.1|24|0.2")
	checkPoints(t, b.must(t, "Policy month", AsFactor), point{0, 2, 24})
	b.quiet(t)
	checkPoints(t, b.must(t, "T", AsDecrement), point{0, 2, 0.2})
	b.says(t, "Rates!C1: table 'T': it is read by policy year")
}

func TestTablesByKey(t *testing.T) {
	for header, last := range map[string]string{"Issue age": "60", "Term": "30", "Key": "360"} {
		b := load(Input{}, "Rates", "Tariff\n"+header+"|T\n10|4.5\n"+last+"|120")
		checkPoints(t, b.must(t, "T", ByKey), point{10, 1, 4.5}, point{11, 1, none}, point{400, 1, none})
		b.quiet(t)
		if header == "Issue age" {
			checkPoints(t, b.must(t, "T", AsFactor), point{10, 1, 4.5}, point{10, 51, 4.5}, point{11, 1, none})
		}
		if table, _ := b.Use("T", AsDecrement); table != nil || !strings.Contains(b.text(), "read it as") {
			t.Errorf("by %s, it serves with no key:\n%s", header, b.text())
		}
	}
	b := load(Input{}, "Rates", "Duration|T\n0|5\n1|6", "Rates 2", "Duration|U\n1|5")
	if b.KeyOffset("T") != 1 || b.KeyOffset("U") != 0 {
		t.Errorf("the offsets are %d and %d, want 1 and 0", b.KeyOffset("T"), b.KeyOffset("U"))
	}
}

package tables

import (
	"testing"

	"xlval/compute"
)

func TestTimeInAState(t *testing.T) {
	for name, test := range map[string]struct {
		axis   compute.Axis
		sheets []string
	}{
		"first":            {compute.ByStateMonth, []string{"Rates", "State month|T\n1|0.3\n2|0.2"}},
		"in one word":      {compute.ByStateYear, []string{"Rates", "STATE_YEAR|T\n1|0.3\n2|0.2"}},
		"further":          {compute.ByStateYear, []string{"Rates", "Age|Life|State year|T\n40|0.01|1|0.3\n41|0.02|2|0.2"}},
		"apart, in bands":  {compute.ByStateMonth, []string{"Rates", "Age|Life||State month|T\n40|0.01||1|0.3\n41|0.02||2-6|0.2"}},
		"in a source":      {compute.ByStateMonth, []string{"Tables", declared("S"), "S", "State month|Recovery\n1|0.3\n2|0.2"}},
		"under Rows":       {compute.ByStateMonth, []string{"Tables", declared("S||state month"), "S", "Month|Recovery\n1|0.3\n2|0.2"}},
		"durations from 0": {compute.ByStateYear, []string{"Tables", declared("S||state year"), "S", "Duration|Recovery\n0|0.3\n1|0.2"}},
		"durations from 1": {compute.ByStateYear, []string{"Tables", declared("S||state year"), "S", "Duration|Recovery\n1|0.3\n2|0.2"}},
	} {
		t.Run(name, func(t *testing.T) {
			b := load(Input{}, test.sheets...)
			table := b.must(t, "T", AsDecrement)
			if b.quiet(t); table.Axis != test.axis || table.First != 1 || table.Values[1] != 0.2 {
				t.Errorf("got %+v", table)
			}
			b.Use("T", AsInterest)
			b.says(t, "interest must be")
		})
	}
}

func TestSlipsInATableByStateMonth(t *testing.T) {
	for rates, want := range map[string]string{
		"State month|T\n0|0.3\n1|0.2":                     "Rates!B2: table 'T': this row is for state month 0, but the first after entry into a state is 1",
		"State month|T\n1|2.3\n2|0.9":                     "set Holds in the Tables sheet to 'force'",
		"State month|T\n1|90\n2|70":                       "should be 'percent'",
		"State month|Monthly recovery rate\n1|0.3\n2|0.2": "Holds should be 'monthly'",
	} {
		b := load(Input{}, "Rates", rates)
		b.Use(b.Names()[0], AsDecrement)
		b.says(t, want)
	}
}

func TestATableMayBeCalledStateYear(t *testing.T) {
	for _, rates := range []string{"Policy year|State year|T\n1|1|0.3\n2|2|0.2", "Policy year|T|State year\n1|0.3|1\n2|0.2|2", "Policy year|L||State year|T\n1|0||0.5|0.3\n2|0||2|0.2"} {
		b := load(Input{}, "Rates", rates)
		checkPoints(t, b.must(t, "State year", AsFactor), point{0, 2, 2})
		if table := b.must(t, "T", AsDecrement); table.Axis != compute.ByPolicyYear {
			t.Errorf("%q: got %+v", rates, table)
		}
	}
	b := load(Input{}, "Tables", declared("S||policy year"), "S", "State year|Lapse\n1|0.3\n2|0.2")
	if table := b.must(t, "T", AsDecrement); table.Axis != compute.ByPolicyYear {
		t.Errorf("Rows is overruled: %+v", table)
	}
}

func TestAListingTakesAClaimsDurationsForTheTimeInAState(t *testing.T) {
	for header, want := range map[string]compute.Axis{"State month": compute.ByStateMonth, "Month of claim": compute.ByStateMonth, "Year of disability": compute.ByStateYear} {
		if f, text := listed(t, header+";Recovery\n1;0.9\n2;0.7\n3;0.5\n4;0.4\n5;0.3\n", "Recovery"); f.table.Axis != want {
			t.Errorf("%s:\n%s", header, text)
		}
	}
}

package reader_test

import "testing"

func TestSlipsInCapital(t *testing.T) {
	const (
		stress = "Scale death||1.1\nCapital risk||Mortality\n"
		priced = stress + "Method||net premium\nPremium basis||Base"
		two    = "Setting|Base|A|B\nInterest|0.05\nScale death||1.1|0.9\nCapital risk||"
	)
	runCases(t, []problemCase{
		{"a method of its own", ahead(stress + "Method||net premium"), []string{"warn Basis!C5: no stress of 'Base'"}},
		{"the same method and premium", ahead(priced), nil},
		{"a row lost", ahead(priced).with(sheets{"Cash flows": ownRows + "\nTerm|Bonus|benefit|maturity|10||Base"}), []string{"warn Basis!C5: rows marked for it"}},
		{"scale upon scale", ahead("Scale death|1.2|1.15\nCapital risk||Mortality"), []string{"warn Basis!C3: does not multiply it"}},
		{"a main scale of 100%", ahead("Scale death|1|1.15\nCapital risk||Mortality"), nil},
		{"two spellings", sheets{"Basis": two + "Lapse|Lapses"}, []string{"warn Basis!D4: another risk than 'Lapse'"}},
		{"two risks", sheets{"Basis": two + "Mortality|Morbidity"}, nil},
		{"a risk forgotten", sheets{"Basis": two + "Mortality", "Correlations": lower}, []string{"warn Basis!D1: no basis names 'Longevity' or 'Lapse'"}},
		{"no risk meant", sheets{"Basis": two + "Mortality|none", "Correlations": lower}, nil},
	})
}

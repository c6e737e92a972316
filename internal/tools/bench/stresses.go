package main

import (
	"slices"
	"time"
)

// stressed is the office with ten stresses of all the kinds, which get no Results sheets.
var stressed = kind{
	name: "stressed", header: officeHeader, draw: drawOffice,
	assumptions: slices.Concat([]table{
		typed("Basis",
			"Setting|Base|More deaths|Fewer deaths|Pandemic|Accidents|Lapse up|Lapse down|Mass lapse|Dearer|Rates down|Rates up",
			"Valuation date|"+today.Format(time.DateOnly), "Interest|0.035", "Method|gross premium", "Age basis|nearest birthday",
			"Results sheet|main only", "Gains|ignored",
			"Capital risk||Mortality|Longevity|Catastrophe|Catastrophe|Lapse|Lapse|Lapse|Expense|Interest|Interest",
			"Scale death||1.15|0.8",
			"Add death||||Extra deaths",
			"Scale accident|||||Accident wave",
			"Scale lapse||||||1.5|0.5",
			"Mass lapse||||||||0.4",
			"Scale expenses|||||||||1.1",
			"Inflation shift|||||||||0.01",
			"Interest shift||||||||||-0.01|0.01"),
		typed("Rates ahead", "Projection year|Extra deaths|Accident wave", "1|0.0015|2", "2|0|1.5", "3|0|1"),
	}, slices.DeleteFunc(officeAssumptions(""), func(t table) bool { return t.name == "Basis" })),
}

package main

// reinsured is the office with a treaty on every policy: Savings under a quota share
// with commission, and Protection above a retention, for the same share of the premium.
var reinsured = kind{
	name: "reinsured", header: officeHeader, draw: drawOffice,
	assumptions: append(officeAssumptions("0.035",
		"Savings|Claims recovered|benefit|death, accident|40% * {Sum assured}|immediately||||Quota",
		"Savings|Maturity recovered|benefit|maturity|40% * {Sum assured}|||||Quota",
		"Savings|Surrender recovered|benefit|lapse|40% * 70% * premium * year||2|||Quota",
		"Savings|Premium ceded|premium|survival|40% * premium|{Mode}||||Quota",
		"Savings|Commission received|expense|survival|40% * premium * Commission|{Mode}||||Quota",
		"Protection|Claims recovered|benefit|death, accident|Excess|immediately||||Surplus",
		"Protection|Premium ceded|premium|survival|90% * premium * Excess / {Sum assured}|{Mode}||||Surplus"),
		typed("Formulas", "Name|Formula", "Excess|MAX(0, {Sum assured} - 15000)")),
}

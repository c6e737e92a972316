package plausible_test

import "testing"

// In the book sound, rows 2 to 4 of Cash flows are the mortgage's, and row 7 is the last.
func TestTreatiesAreJudgedApart(t *testing.T) {
	treaty := func(claim, premium, commission string) string {
		return "Cash flows!I1=Treaty; Cash flows!A8=Mortgage|Recovery|benefit|death|" + claim + " * {Face amount}||||Quota; " +
			"Cash flows!A9=Mortgage|Ceded|premium|survival|" + premium + " * premium|monthly|||Quota; " +
			"Cash flows!A10=Mortgage|Commission|expense|survival|" + commission + " * premium|monthly|||Quota"
	}
	for _, test := range []struct{ name, edits, want string }{
		{"a sound quota share", treaty("50%", "50%", "10%"), ""},
		{"all ceded", treaty("100%", "100%", "30%"), ""},
		{"a share of claims as 50", treaty("50", "50%", "10%"), "percent-as-number Cash flows!E8: recoveries"},
		{"both shares as 50", treaty("50", "50", "10"), "percent-as-number Cash flows!E8: recoveries"},
		{"a share of premiums as 50", treaty("50%", "50", "10%"), "percent-as-number Cash flows!E9: premiums paid"},
		{"commission as 10", treaty("50%", "50%", "10"), "percent-as-number Cash flows!E10: commission"},
		{"negative recoveries", treaty("-50%", "50%", "10%"), "treaty-doubtful Cash flows!E8: the office pays them"},
		{"negative commission", treaty("50%", "50%", "-10%"), "treaty-doubtful Cash flows!E10: the office pays them"},
		{"a retention with no MAX", treaty("-1000000000 + 1", "50%", "10%"), "treaty-doubtful Cash flows!E8: MAX(0"},
		{"commission paid back", treaty("50%", "50%", "-10%") + "; Cash flows!D10=death; Cash flows!F10=", ""},
		{"shares that pass 100%", treaty("70%", "70%", "10%") + "; Cash flows!A11=Mortgage|Recovery|benefit|death|60% * {Face amount}||||Other; " +
			"Cash flows!A12=Mortgage|Ceded|premium|survival|60% * premium|monthly|||Other", "ceded-above-claims Cash flows!E8: 100% at most"},
		{"a recovery is no benefit", treaty("50%", "50%", "10%") + "; Cash flows!C2=expense; Cash flows!E8=0", "pays-nothing Cash flows!C3: no benefit"},
		{"a ceded premium collects none", treaty("50%", "50%", "10%") + "; Cash flows!C3=expense; Cash flows!E3=1", "premium-uncollected Policies!G2: no row"},
	} {
		t.Run(test.name, func(t *testing.T) {
			warnings, _ := review(t, "sound", test.edits, 1)
			expect(t, warnings, test.want)
		})
	}
}

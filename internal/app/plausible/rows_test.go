package plausible_test

import "testing"

// In the book sound, row 7 of Cash flows is the pension. The book surrender-starts-income is on two lives.
func TestRowsThatSayOtherThanTheySeemToMean(t *testing.T) {
	const (
		pension  = "Cash flows!A7=Pension|Income|benefit|survival|"
		twoLives = "surrender-starts-income"
		couple   = "Decrements!D4=all; Policies!H1=Own|Other; Policies!H2=900|700; Cash flows!A1=Product|Item|Kind|On|Amount|While|Paid; "
		first    = couple + "Cash flows!A2=Survivor|First|benefit|survival|"
		second   = "; Cash flows!A3=Survivor|Second|benefit|survival|"
		income   = "Policies!K1=Rente|Months paid|Instalments; Policies!K18:K25=6000|30|12; "
		stress   = "Basis!C1=Rente -0,5%; Basis!A5=Interest shift||"
	)
	for _, test := range []struct{ name, book, edits, want string }{
		{"a pension over 12", "sound", income + pension + "{Rente} / 12|monthly", "instalment-as-amount Cash flows!E7: by 12"},
		{"a twelfth of a pension", "sound", income + pension + "0.08333 * {Rente}|monthly", "instalment-as-amount Cash flows!E7: by 12"},
		{"a capped pension over 4", "sound", income + pension + "MIN({Rente}, 5000) / 4|quarterly", "instalment-as-amount Cash flows!E7: by 4"},
		{"a pension over its instalments", "sound", income + pension + "{Rente} / {Instalments}|monthly", "instalment-as-amount Cash flows!E7: by 12"},
		{"a premium over 12", "sound", "Cash flows!E6=premium / 12|monthly", "instalment-as-amount Cash flows!E6: by 12"},
		{"months made years", "sound", income + pension + "{Rente} * {Months paid} / 12|monthly", ""},
		{"a sum spread over 12 years", "sound", income + pension + "{Rente} / 12|monthly|12|0", ""},
		{"a thirteenth month", "sound", income + pension + "{Rente} / 12|yearly", ""},

		{"a sound pair of pensions", twoLives, first + "{Own}|1|" + second + "60% * {Own}|not 1 and 2", ""},
		{"a share while the second lives", twoLives, first + "{Own}|1|" + second + "60% * {Own}|2", "while-doubtful Cash flows!F3: not 1 and 2"},
		{"a share with no While", twoLives, first + "{Own}|1|" + second + "50% * {Own}|", "while-doubtful Cash flows!F3: not 1 and 2"},
		{"a widow's own column", twoLives, first + "{Own}|1|" + second + "{Other}|2; Cash flows!B3=Rente de réversion", "while-doubtful Cash flows!F3: on top"},
		{"a pension with no While", twoLives, first + "{Own}||" + second + "{Other}|2 and not 1", "while-doubtful Cash flows!F2: set While to 1"},
		{"the same of the second life", twoLives, first + "{Own}||" + second + "{Other}|1 and not 2", "while-doubtful Cash flows!F2: set While to 2"},
		{"a pension for each", twoLives, first + "{Own}|1|" + second + "{Other}|2", ""},
		{"shares of one pension", twoLives, first + "60% * {Own}|1 or 2|" + second + "40% * {Own}|1", ""},
		{"a supplement for a spouse", twoLives, first + "{Own}|1|" + second + "10% * {Own}|1 and 2", ""},
		{"a pension that falls at either death", twoLives, first + "{Own}||" + second + "60% * {Own}|(1 or 2) and not (1 and 2)", ""},

		{"a negative expense", "sound", "Cash flows!E4=-30", "expense-doubtful Cash flows!E4: negative"},
		{"an expense that falls", "sound", "Cash flows!A8=Mortgage|Saving|expense|survival|-10|||5", ""},
		{"commission as a premium", "sound", "Cash flows!A8=Funeral|Courtage|premium|survival|3% * premium", "expense-doubtful Cash flows!C8: Kind to expense"},
		{"commission from a reinsurer", "sound", "Cash flows!A8=Funeral|Reinsurance commission|premium|survival|3% * premium", ""},
		{"acquisition every year", "sound", "Cash flows!A8=Funeral|Acquisition|expense|survival|20", "expense-doubtful Cash flows!D8: On to issue"},
		{"acquisition over five years", "sound", "Cash flows!A8=Funeral|Acquisition|expense|survival|20||5", ""},

		{"a stress as it is named", "sound", stress + "-0.005", ""},
		{"a stress of the other sign", "sound", stress + "0.005", "basis-unlike-name Basis!C5: adds 0.5%"},
		{"a stress with % twice", "sound", stress + "-0.00005", "basis-unlike-name Basis!C5: adds -0.005%"},
		{"a stress of a part of the rate", "sound", "Basis!C1=Interest -10%; Basis!A5=Interest shift||-0.001", ""},
		{"a stress with no setting", "sound", "Basis!C1=Lapses +50%", "basis-unlike-name Basis!C1: changes nothing"},
		{"a basis that is the main one for now", "sound", "Basis!C1=Pricing 2020-2025", ""},

		{"a rate ten times over", "sound", "Rates!B52*10", "rate-out-of-line Decrements!C2: Rates!B52"},
		{"a rate of 0", "sound", "Rates!B52=0", "rate-out-of-line Decrements!C2: has 0 at age"},
		{"a step in the rates", "sound", "Rates!B52:B60*2", ""},
		{"crude rates", "sound", "Rates!B30=0; Rates!B36=0; Rates!B42*5; Rates!B48=0; Rates!B54*2", ""},

		{"one sum of 0", "sound", "Policies!B2:B3=Funeral; Policies!E2:E3=; Policies!H2:H3=85; Policies!G2:G3=0; Policies!F12=0", "outlier Policies!F12: is 0"},
	} {
		t.Run(test.name, func(t *testing.T) {
			warnings, _ := review(t, test.book, test.edits, 1)
			expect(t, warnings, test.want)
		})
	}
}

package golden_test

import (
	"math"
	"testing"

	"xlval/internal/base/sheet"
)

// The expected claims are 10, 40 and 120, so twice the deaths cost 170 more.
func TestTheUsersOwnCapitalAndCorrelationsStay(t *testing.T) {
	t.Parallel()
	book := small()
	book["Basis"] = [][]any{{"Setting", "Base", "Twice"}, {"Interest", 0}, {"Capital", 5000}, {"Ruin probability", 0.01}, {"Scale death", nil, 2}}
	book["Capital"], book["Correlations"] = [][]any{{"Shares", 7}}, [][]any{{"Fund", "Bonds"}, {"Bonds", 9}}
	cell := func(path, name string, row, col int) float64 {
		file := must(sheet.Open(path, sheet.Options{}))(t)
		defer file.Close()
		return must(file.ReadAll(name))(t).At(row, col).Number
	}
	valued := value(t, book.save(t))
	wantVerified(t, valued)
	if got := cell(valued, "Correlations", 1, 1); got != 9 {
		t.Errorf("the user's Correlations holds %v, want 9", got)
	}

	book["Basis"], book["Correlations"] = append(book["Basis"], []any{"Capital risk", nil, "Mortality"}), nil
	valued = value(t, book.save(t))
	wantVerified(t, valued)
	if own, charge := cell(valued, "Capital", 0, 1), cell(valued, "Capital (xlval)", 2, 2); own != 7 || !(math.Abs(charge-170) <= 1e-9) {
		t.Errorf("the user's Capital holds %v, want 7; the diversified charge is %v, want 170", own, charge)
	}
}

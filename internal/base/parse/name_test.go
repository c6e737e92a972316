package parse

import "testing"

func TestFoldJoinsUnicodeForms(t *testing.T) {
	for _, pair := range [][2]string{
		{"inválido", "INVA\u0301LIDO"}, {"İptal", "I\u0307ptal"}, {"ΘΆΝΑΤΟΣ", "θάνατος"}, {"ＴＥＲＭ　１０", "Term 10"}, {"ｶﾞﾝ", "ガン"},
		{"Bene\ufb01t", "benefit"}, {"paid\u2011up", "paid-up"}, {"paid–up", "paid-up"}, {"rente d’invalidité", "rente d'invalidité"},
	} {
		if a, b := Fold(pair[0]), Fold(pair[1]); a != b || Fold(a) != a {
			t.Errorf("%q and %q fold to %q and %q", pair[0], pair[1], a, b)
		}
	}
	for _, pair := range [][2]string{{"inválido", "invalido"}, {"10²", "102"}} {
		if Fold(pair[0]) == Fold(pair[1]) {
			t.Errorf("%q and %q are different names", pair[0], pair[1])
		}
	}
}

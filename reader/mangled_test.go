package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"

	"xlval/reader"
)

func TestSwappedDaysAndMonths(t *testing.T) {
	checkColumns(t, []string{"Term"}, map[string]string{
		"Issue date=27/11/2015,2015-04-01,19/07/2019":                       "F3: Issue date mixes dates with text: 8 are text such as '27/11/2015'",
		"Issue date=11/27/2015,2015-04-01":                                  "F3: days and months may have been swapped",
		"Issue date=2015-01-04,2016-01-07,2018-01-11,2019-01-02,2020-01-09": "F2: first 12 days of a January",
		"Issue date=2015-04-01,2016-07-01,2018-11-01":                       "",
		"Issue date=27/11/2015,01/04/2015":                                  "",
		"Issue date=27/11/2015,2015-04-01,2016-03-28":                       "",
		"Issue date=27 Nov 2015,2015-04-01":                                 "",
	})
}

func TestYearsOfTwoDigits(t *testing.T) {
	book := sheets{"Basis": datedBasis, "Policies": "Policy|Product|Birth date|Issue date|Sum assured\nP1|Term|3/2/30|27-Nov-15|1\nP2|Term|13/2/01|1 May 21|1"}
	load(t, book).expect(t, "reject Policies!C2: set Two-digit years from in Basis", "reject Policies!D2: does not say its century")
	o := load(t, book, "Two-digit years from=1930", "Valuation date=30.9.25")
	equal(t, "issued", each(o, issued), "2015-11-27 2021-05-01")
	equal(t, "born", fmt.Sprint(o.rows[0].Policy.Lives[0].Born.Date())+fmt.Sprint(o.rows[1].Policy.Lives[0].Born.Date()), "1930 February 32001 February 13")
}

func TestIdsThatASpreadsheetChanged(t *testing.T) {
	list := func(ids ...string) sheets {
		return sheets{"Policies": "Policy|Product|Issue age|Term|Sum assured\n" + strings.Join(ids, "|Term|40|20|1\n") + "|Term|40|20|1"}
	}
	runCases(t, []problemCase{
		{"zeros lost", list("'00123", "123"), []string{"warn Policies!A3: differs only in leading zeros from '00123' in Policies!A2"}},
		{"zeros kept", list("123", "'00123"), []string{"warn Policies!A3: from '123'"}},
		{"rounded", list("'1.23457E+11"), []string{"warn Policies!A2: has been rounded"}},
		{"16 digits", list("1234567890123450"), []string{"warn Policies!A2: keeps only 15 digits"}},
		{"two systems", list("'00123", "124", "'1234567890123456"), nil},
	})
}

func TestCodePagesAreToldByTheWorkbooksNames(t *testing.T) {
	for name, page := range map[string]encoding.Encoding{
		"Στεγαστικό": charmap.Windows1253, "Срочное": charmap.Windows1251, "Życie": charmap.Windows1250, "定期保険": japanese.ShiftJIS, "Décès": charmap.CodePage850,
	} {
		book := sheets{"Policies": "", "Columns": "Column|Header\nTerm|" + name + " n"}
		for _, tab := range []string{"Decrements", "Cash flows"} {
			book[tab] = strings.ReplaceAll(plainBook[tab], "Term", name)
		}
		var err error
		book["a.csv"], err = page.NewEncoder().String("Policy,Product,Issue age," + name + " n,Sum assured\nP1," + name + ",40,20,1000\n")
		must(t, err)
		equal(t, name, each(load(t, book).expect(t, "note a: is read in the encoding"), ageAndTerm), "40/20")
	}
	load(t, sheets{"Policies": "", "a.csv": "Policy,Product,Issue age,Sum assured\nP1,\xd3\xf4\xe5,40,1\n"}).expect(t, "reject a!B2: export it as CSV UTF-8")
}

func TestValuesSavedWithFormulas(t *testing.T) {
	const manual, pending, calculated = `calcMode="manual"`, `calcId="152511" fullCalcOnLoad="1"`, `calcId="191029"`
	for _, test := range []struct {
		calculation, interest, amount string
		want                          []string
	}{
		{manual, "=0.05", "1000", []string{"warn Basis!B2: calculation is manual"}},
		{manual, "0.05", "=1000", []string{"warn Policies!E2: calculation is manual"}},
		{manual, "0.05", "1000|=7", nil},
		{pending, "=0", "1000", []string{"warn Basis!B2: never to have been calculated"}},
		{pending, "=0", "=1000", nil},
		{calculated, "=0", "1000", nil},
	} {
		paths := plainBook.with(sheets{
			calcPr:     test.calculation,
			"Basis":    "Setting|Base\nInterest|" + test.interest,
			"Policies": "Policy|Product|Issue age|Term|Sum assured|Check\nP1|Term|40|20|" + test.amount,
		}).write(t)
		loadFiles(t, paths, reader.Options{}).expect(t, test.want...)
	}
}

func TestAListThatEndsWhereASheetDoes(t *testing.T) {
	for blanks, want := range map[int][]string{65533: nil, 65534: {"warn a!A65536: may have been cut short"}, 65535: nil} {
		load(t, sheets{"Policies": "", "a.csv": "Policy,Product,Issue age,Term,Sum assured\n" + strings.Repeat("\n", blanks) + "P1,Term,40,1,1\n"}).expect(t, want...)
	}
}

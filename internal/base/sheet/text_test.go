package sheet

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"xlval/internal/base/parse"
)

// textRows reads a text file as "1:a|b 2:c|d".
func textRows(text string) (string, error) {
	grids, err := readEverything("p.csv", []byte(text))
	if err != nil {
		return "", err
	}
	var rows []string
	for i, row := range grids[0].Rows {
		var fields []string
		for _, cell := range row {
			fields = append(fields, cell.Text)
		}
		if row != nil {
			rows = append(rows, fmt.Sprintf("%d:%s", i+1, strings.Join(fields, "|")))
		}
	}
	return strings.Join(rows, " "), nil
}

var textForms = []struct{ name, text, want string }{
	{"quotes", "a,b\n\"x, \"\"y\"\"\", \"two\nlines\" \n5\" nail,\"A\" list\n", "1:a|b 2:x, \"y\"|two\nlines 3:5\" nail|\"A\" list"},
	{"line ends", "a,b\r1,2\r\n\r\n,\n3,4\x1a", "1:a|b 2:1|2 5:3|4"},
	{"decimal commas", "Rates, men, 2020\nBy age, yearly\nAge;m;f\n0;0,1;0,2\n1;0,3;0,4\n", "1:Rates, men, 2020 2:By age, yearly 3:Age|m|f 4:0|0,1|0,2 5:1|0,3|0,4"},
	{"semicolons in a field", "id,age,notes\n1,40,a;b;c\n2,41,d;e;f\n", "1:id|age|notes 2:1|40|a;b;c 3:2|41|d;e;f"},
	{"tabs", "id\tname\n1\tRoe, J\n", "1:id|name 2:1|Roe, J"},
	{"tabs as padding", "id,\tage\n1,\t40\n", "1:id|age 2:1|40"},
	{"pipes", "id|sum\n1|1,000\n", "1:id|sum 2:1|1,000"},
	{"declared", "sep=;\r\na,b;c\r\n", "1:a,b|c"},
	{"zeros kept", "id,n\n=\"007\",\"=\"\"08\"\"\"\n", "1:id|n 2:007|08"},
	{"joined exports", "\ufeff\"a\",b\n1,2\n\ufeff\"a\",b\n", "1:a|b 2:1|2 3:a|b"},
	{"a note below", "a,b\n1,2\nSource: office", "1:a|b 2:1|2 3:Source: office"},
	{"a triangle", "x,1,2,3\n1,5,6\n2,5", "1:x|1|2|3 2:1|5|6 3:2|5"},
	{"aligned, in Windows-1252", "\xc2ge qx\xb0\n0 0.1\n", "1:Âge|qx° 2:0|0.1"},
	{"names with digits", "Plan name,Rate\nPlan 1,5\nPlan 2,6\n", "1:Plan name|Rate 2:Plan 1|5 3:Plan 2|6"},
	{"spaces and decimal commas", "Age qx\n1 0,5\n2 0,6\n", "1:Age|qx 2:1|0,5 3:2|0,6"},
	{"one column", "Policy\nA 1\n", "1:Policy 2:A 1"},
	{"Prophet", "OUTPUT_FORMAT, v\nNUMLINES, 2\nVARIABLE_TYPES,T1,I\n!,ID,AGE\n*,\"A\",40\n#,\"C\",1\n*,\"B\",41\n\n##END##", "4:|ID|AGE 5:|A|40 7:|B|41"},
	{
		"Human Mortality Database",
		"Utopia, Life tables (period 1x1)\tLast modified: 01 Jan 2020;  Protocol: v6\n\n  Year   Age       qx      lx\n  2000     0  0.00400  100000\n  2000     1        .   99600\n  2000   110+ 1.00000       3\n",
		"1:Utopia, Life tables (period 1x1)\tLast modified: 01 Jan 2020;  Protocol: v6 3:Year|Age|qx|lx 4:2000|0|0.00400|100000 5:2000|1|.|99600 6:2000|110+|1.00000|3",
	},
	{
		"aligned, with blanks",
		"Policy  Product     Term  Sum assured\nA1      Whole life              1,000\nA2      Term          10       20,000\nA3      Term          10       20,000\n",
		"1:Policy|Product|Term|Sum assured 2:A1|Whole life||1,000 3:A2|Term|10|20,000 4:A3|Term|10|20,000",
	},
}

func TestTextForms(t *testing.T) {
	for _, test := range textForms {
		if got, err := textRows(test.text); err != nil || got != test.want {
			t.Errorf("%s: got %q, %v, want %q", test.name, got, err, test.want)
		}
	}
}

func TestWhatTheFormSaysOfTheDecimalMark(t *testing.T) {
	for text, want := range map[string]parse.Mark{
		"sum,rate\n311.000,2\n":       parse.LikelyPoint,
		"sum  rate\n311.000  2\n":     parse.LikelyPoint,
		"sum,rate\n311.000,\"2,5\"\n": parse.EitherMark,
		"sum  rate\n311.000  2,5\n":   parse.EitherMark,
		"sum;rate\n311.000;2\n":       parse.EitherMark,
	} {
		if f, err := OpenBytes("p.csv", []byte(text), Options{}); err != nil || f.Mark != want {
			t.Errorf("%q: got %v, or a mark other than %d", text, err, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, code := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		text, err := code.NewEncoder().String("Prénom;Somme\r\nZoë;1\u00a0000,50 €\r\n")
		if err != nil {
			t.Fatal(err)
		}
		if got, err := textRows(text); err != nil || got != "1:Prénom|Somme 2:Zoë|1\u00a0000,50 €" {
			t.Errorf("%v: got %q, %v", code, got, err)
		}
	}
}

func TestRefusedText(t *testing.T) {
	for text, says := range map[string]string{
		"":                                    "it is empty",
		"a,b\n1,\"x":                          "the quote that opens cell B2 is never closed",
		"a,b\n1,\"x\n2,\"y\"\n":               "the quote that opens cell B2 is not closed in its row",
		"a,b,c\n1,2,3\n4,5":                   "its last row, 3, stops after 2 of 3 fields",
		"a,b,c\n1,2,3\nP00":                   "stops after 1 of 3 fields",
		"\xff\xfea\x00,\x00b":                 "middle of a character",
		strings.Repeat("1,2\n", 99) + "\x00":  "not text",
		"NUMLINES,3\n!,a\n*,1\n":              "NUMLINES says 3, but 1 rows",
		"NUMLINES,3.0\n!,a\n*,1\n":            "NUMLINES says 3, but 1 rows",
		"NUMLINES,3x\n!,a\n*,1\n":             "NUMLINES is not a number",
		"!,a,b\n*,1,2\n,3,4\n":                "row 3 looks like a model point",
		"<html><table>":                       "save as .xlsx",
		"\x1f\x8b\x08\x00":                    "neither a workbook nor text",
		strings.Repeat(",", maxColumns):       "16384 columns",
		"a," + strings.Repeat("é", 32768):     "cell B1 has more than 32767 characters",
		"\"" + strings.Repeat("1,2\n", 1<<22): "a quote that is never closed",
	} {
		if _, err := textRows(text); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%.30q: got %v, want %q", text, err, says)
		}
	}
}

func TestRowsSayHowTheyWereWritten(t *testing.T) {
	f, err := OpenBytes("dir/Policies.csv", []byte("id,sum,note\n1,100,000,\n2,5,x"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	for row, err := range f.Rows("Policies") {
		got += fmt.Sprint(row.Fields, row.Unended, row.Progress, err, ";")
	}
	if want := "3 false 1 <nil>;4 false 1 <nil>;3 true 1 <nil>;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The records are read back with a block's end at any place among them.
func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	field := rapid.StringOf(rapid.RuneFrom([]rune("a1 ,;\t\"\né生")))
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(field, 2, 5), 1, 5).Draw(t, "records")
		var text bytes.Buffer
		writer := csv.NewWriter(&text)
		writer.Comma, writer.UseCRLF = rapid.RuneFrom([]rune(separators)).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		if err := writer.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		lead := textBlockBytes - rapid.IntRange(0, text.Len()).Draw(t, "shift")
		records := newRecordReader(strings.NewReader(strings.Repeat("\n", lead)+text.String()), byte(writer.Comma))
		var got [][]string
		for records.next() {
			if records.index >= lead {
				got = append(got, slices.Clone(records.fields))
			}
		}
		same := func(got, want string) bool { return strings.ReplaceAll(got, "\r", "") == want }
		if records.err != nil || !slices.EqualFunc(got, want, func(a, b []string) bool { return slices.EqualFunc(a, b, same) }) {
			t.Fatalf("got %q, %v", got, records.err)
		}
	})
}

package parse

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"pgregory.net/rapid"
)

var plainNumbers = map[float64][]string{
	1234567.5: {"1234567.5", "1234567,5", "1,234,567.50", "1.234.567,5", "1 234 567,5", "1\u202f234\u202f567.5", "1'234'567.5", "1’234’567,5", "12,34,567.5", "1.2345675E+06", "1,2345675e6"},
	1e6:       {"1,000,000", "1.000.000", "$1,000,000", "1 000 000 €", "EUR 1000000", "US$ 1e6", "+1000000", "1000000 kr", "\u200e 1000000\u00a0"},
	-12.5:     {"-12.5", "−12,5", "(12.50)", "12.5-", "-£12.50", "£-12.50", "($12.50)", "$ (12.50)", "-1250%"},
	0.035:     {"0.035", "0,035", ".035", ",035", "3.5%", "3,5 %", "3.500%", "35‰", "3.5E-2"},
	1234.567:  {"1234.567", "1234,567"},
	10:        {"010", "10.0", "10,00"},
	0:         {"0", "-0", "(0.00)"},
}

func TestNumbers(t *testing.T) {
	for want, texts := range plainNumbers {
		for _, text := range texts {
			if got, err := Number(text, EitherMark); err != nil || math.Float64bits(got) != math.Float64bits(want) {
				t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
			}
		}
	}
}

var notNumbers = []string{
	"", " ", "-", ".", "%", "NaN", "Inf", "-inf", "0x10", "0x1p3", "1_000", "1e999", "1e", "e5", "1e5.5", "1e+-5", "--5", "-(5)", "(5", "5)", "5%%", "$5%",
	"250k", "5 yrs", "50¢", "110+", "1,23,4", "1.2.3", "1,234.567,8", "12 34", "1 234,567 8", "1,2345.6", "0,123,456", "01.02.2024", "1/2", "5-6", "١٢",
}

func TestNotNumbers(t *testing.T) {
	for _, text := range notNumbers {
		for mark := range LikelyPoint + 1 {
			if got, err := Number(text, mark); !errors.Is(err, ErrNotNumber) {
				t.Errorf("%q: got %v, %v", text, got, err)
			}
		}
	}
}

func TestMarkSettlesANumber(t *testing.T) {
	for _, test := range []struct {
		text string
		mark Mark
		want float64
		err  error
	}{
		{"1,234", EitherMark, 0, ErrAmbiguousMark}, {"1.234", EitherMark, 0, ErrAmbiguousMark}, {"€250.000", EitherMark, 0, ErrAmbiguousMark},
		{"1,234", Point, 1234, nil}, {"1.234", Point, 1.234, nil}, {"1,234", Comma, 1.234, nil}, {"1.234", Comma, 1234, nil},
		{"-1.234", LikelyPoint, -1.234, nil}, {"1,234", LikelyPoint, 0, ErrAmbiguousMark}, {"1,5", LikelyPoint, 1.5, nil},
		{"1,5", Point, 0, ErrOtherMark}, {"1.5", Comma, 0, ErrOtherMark},
	} {
		if got, err := Number(test.text, test.mark); got != test.want || !errors.Is(err, test.err) {
			t.Errorf("%q with mark %d: got %v, %v, want %v, %v", test.text, test.mark, got, err, test.want, test.err)
		}
	}
}

func TestNumbersAsLocalesWriteThem(t *testing.T) {
	marks := map[string]Mark{"en": Point, "en-IN": Point, "de-CH": Point, "de": Comma, "fr": Comma, "sv": Comma}
	rapid.Check(t, func(t *rapid.T) {
		places := rapid.IntRange(0, 4).Draw(t, "places")
		want := float64(rapid.Int64Range(-1e12, 1e12).Draw(t, "digits")) / math.Pow10(places)
		for locale, mark := range marks {
			text := message.NewPrinter(language.MustParse(locale)).Sprintf(fmt.Sprintf("%%.%df", places), want)
			if got, err := Number(text, mark); err != nil || got != want {
				t.Fatalf("%q: got %v, %v, want %v", text, got, err, want)
			}
			if got, err := Number(text, EitherMark); got != want && !errors.Is(err, ErrAmbiguousMark) {
				t.Fatalf("%q, with no mark: got %v, %v, want %v", text, got, err, want)
			}
		}
	})
}

var leapDays = []string{
	"2024-02-29", "2024/2/29", "2024.02.29", "20240229", "45351", "45351.9", "29/02/2024", "2/29/2024", "29.2.2024", "29. 2. 2024", "29-Feb-2024", "29FEB2024",
	"29 February 2024", "February 29th, 2024", "Thursday, the 29th of Feb. 2024", "2024-Feb-29", "29 févr. 2024", "29 de febrero de 2024", " 29\u00a0Feb\u00a02024",
	"2024-02-29T23:59:59.999Z", "2024-02-29 00:00:00+01:00", "2/29/2024 1:05 PM", "29FEB2024:10:00:00",
}

func TestDates(t *testing.T) {
	for _, text := range leapDays {
		if got, err := Date(text, EitherOrder, false); err != nil || got != time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestRefusedDates(t *testing.T) {
	for want, texts := range map[error][]string{
		ErrNotDate: {
			"", "soon", "2023-02-29", "31/04/2024", "13/13/2024", "2024-13-01", "Feb 2024", "2024-02", "202402", "20240230", "29022024", "00/00/0000",
			"0001-01-01", "1/2/3", "2024-02-29x", "2024-02-29 5", "2024-02-291", "Jan Feb 2024", "1 2 March", "2024-02-29 - 2025-02-28",
		},
		ErrAmbiguousOrder: {"01/02/2024", "1.2.2024 10:00"},
		ErrShortYear:      {"29/02/24", "29-Feb-24", "Feb 29, 24"},
		ErrEarlySerial:    {"0", "45", "1985"},
	} {
		for _, text := range texts {
			if got, err := Date(text, EitherOrder, false); !errors.Is(err, want) {
				t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
			}
		}
	}
	if _, err := Date("02/13/2024", DayFirst, false); !errors.Is(err, ErrOtherOrder) {
		t.Errorf("got %v", err)
	}
}

func TestDatesAsGoWritesThem(t *testing.T) {
	layouts := map[string]Order{"02/01/2006": DayFirst, "2.1.2006": DayFirst, "1/2/2006 3:04 PM": MonthFirst, "2 Jan 2006": MonthFirst, "20060102": DayFirst, time.RFC3339: DayFirst}
	rapid.Check(t, func(t *rapid.T) {
		want := time.Date(1850, 1, rapid.IntRange(1, 100_000).Draw(t, "day"), 0, 0, 0, 0, time.UTC)
		for layout, order := range layouts {
			text := want.Format(layout)
			if got, err := Date(text, order, false); err != nil || got != want {
				t.Fatalf("%q: got %v, %v", text, got, err)
			}
			if got, err := Date(text, EitherOrder, false); got != want && !errors.Is(err, ErrAmbiguousOrder) {
				t.Fatalf("%q, with no order: got %v, %v", text, got, err)
			}
		}
	})
}

func TestSerials(t *testing.T) {
	for _, test := range []struct {
		serial   float64
		date1904 bool
		want     string
	}{
		{1, false, "1900-01-01"}, {59, false, "1900-02-28"}, {60, false, ""}, {61, false, "1900-03-01"}, {36526, false, "2000-01-01"},
		{36525.9999999999, false, "2000-01-01"}, {35064, true, "2000-01-01"}, {2958465, false, "9999-12-31"}, {2958466, false, ""},
		{0, false, ""}, {-1, true, ""}, {math.NaN(), false, ""},
	} {
		got, err := Serial(test.serial, test.date1904)
		if (err != nil) != (test.want == "") || err == nil && got.Format(time.DateOnly) != test.want {
			t.Errorf("%v: got %v, %v, want %q", test.serial, got, err, test.want)
		}
	}
}

func TestEvidence(t *testing.T) {
	for _, test := range []struct {
		column string
		mark   Mark
		order  Order
	}{
		{"1,234|5|n/a|01/02/2024|2024-12-31", LikelyPoint, EitherOrder},
		{"1,234|0.5|13/02/2024", Point, DayFirst},
		{"1,234|1,000,000|02/13/2024", Point, MonthFirst},
		{"1.234|2,50 €|31.12.2024", Comma, DayFirst},
		{"0.5|0,5|13/02/2024|02/13/2024", EitherMark, EitherOrder},
	} {
		var column Evidence
		for text := range strings.SplitSeq(test.column, "|") {
			column.SeeNumber(text)
			column.SeeDate(text)
		}
		if mark, order := column.Mark(LikelyPoint), column.Order(EitherOrder); mark != test.mark || order != test.order {
			t.Errorf("%s: got mark %d and order %d", test.column, mark, order)
		}
	}
}

func TestFold(t *testing.T) {
	for _, name := range []string{"prime payée", "PRIME_PAYÉE", " Prime\u00a0 paye\u0301e\n", "\ufeffprime\r\npayée_"} {
		if got := Fold(name); got != "prime payée" {
			t.Errorf("%q: got %q", name, got)
		}
	}
}

func TestSuggest(t *testing.T) {
	names := []string{"CSO M", "CSO F", "Interest", "Pricing interest", "Term"}
	for name, want := range map[string]string{"CSO X": "CSO M", "Imterest": "Interest", "Trem": "Term", "Interest rate": "Interest", "pricing": "Pricing interest", "Lapse": "", "": ""} {
		if got := Suggest(name, names); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestReadingDoesNotAllocate(t *testing.T) {
	count := testing.AllocsPerRun(10, func() {
		for _, text := range []string{"12.5", "(€1.234.567,89)", "0.12345678901234567", "2024-02-29", "29/02/2024", "term"} {
			_, _ = Number(text, EitherMark)
			_, _ = Date(text, EitherOrder, false)
			Fold("sum assured")
		}
	})
	if count != 0 {
		t.Errorf("got %v allocations", count)
	}
}

func FuzzNumber(f *testing.F) {
	for _, text := range append(notNumbers, "-1,234.5", "(3,5 %)", "1 000 €", "1.5e-3") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Number(text, Point)
		if math.IsNaN(got) || math.IsInf(got, 0) || err != nil && got != 0 {
			t.Fatalf("got %v, %v", got, err)
		}
		if want, wantErr := strconv.ParseFloat(text, 64); err == nil && wantErr == nil && got != want {
			t.Fatalf("got %v, strconv has %v", got, want)
		}
		// What is read with no mark must not read otherwise with one.
		if either, eitherErr := Number(text, EitherMark); eitherErr == nil && err == nil && either != got {
			t.Fatalf("got %v with a point and %v without", got, either)
		}
	})
}

func FuzzDate(f *testing.F) {
	for _, text := range leapDays {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Date(text, EitherOrder, false)
		if err != nil {
			return
		}
		if got.Year() < firstYear || got.Year() > lastYear || got.Unix()%86400 != 0 {
			t.Fatalf("got %v", got)
		}
		for _, order := range []Order{DayFirst, MonthFirst} {
			if other, err := Date(text, order, false); err == nil && other != got {
				t.Fatalf("got %v with an order and %v without", other, got)
			}
		}
	})
}

func FuzzFold(f *testing.F) {
	f.Add(" Sum_assured\u00a0É")
	f.Fuzz(func(t *testing.T, name string) {
		if folded := Fold(name); Fold(folded) != folded {
			t.Fatalf("%q folds to %q and then to %q", name, folded, Fold(folded))
		}
	})
}

func TestWholeNumbersSettleThousands(t *testing.T) {
	for _, test := range []struct {
		column          []string
		otherwise, want Mark
	}{
		{[]string{"18,000", "950"}, LikelyPoint, Point},
		{[]string{"7.250", "60"}, EitherMark, Comma},
		{[]string{"7.250", "60"}, LikelyPoint, LikelyPoint},
		{[]string{"18,000", "950"}, Comma, Comma},
		{[]string{"18,000", "0", "1"}, EitherMark, EitherMark},
		{[]string{"18,125", "950"}, EitherMark, EitherMark},
		{[]string{"18,000", "950", "1500"}, EitherMark, EitherMark},
		{[]string{"18,000", "950", "0,5"}, EitherMark, Comma},
	} {
		var evidence Evidence
		for _, text := range test.column {
			evidence.SeeNumber(text)
		}
		if got := evidence.ColumnMark(test.otherwise); got != test.want {
			t.Errorf("%q has the mark %v, want %v", test.column, got, test.want)
		}
	}
}

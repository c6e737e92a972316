package source

import (
	"testing"

	"xlval/internal/base/sheet"
)

func TestReadKey(t *testing.T) {
	for text, want := range map[string]string{
		"65": "65", "65.0": "65", "65,00": "65", "65 years": "65", "Age 65": "65", "Duration 0": "0", "Policy Year 3": "3",
		"110+": "110+", "100 and over": "100+", ">= 85": "85+", "over 64": "65+", "2032+": "2032+", "85+ years": "85+",
		"≤ 20": "≤ 20", "<=20": "≤ 20", "<1": "≤ 0", "20 & under": "≤ 20", "20-24": "20-24", "20 to 24 years": "20-24",
		"65.5": "", "-1": "", "<0": "", "24-20": "", "≤ 20+": "", "1,000": "", "9999": "", "": "", "Total": "", "5%": "",
	} {
		got := ""
		if key, ok := ReadKey(sheet.TextCell(text)); ok {
			got = key.String()
		}
		if got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}

func TestDateIsNoKey(t *testing.T) {
	if key, ok := ReadKey(sheet.Cell{Kind: sheet.Number, Number: 40, Style: sheet.Date}); ok {
		t.Errorf("a date was read as %v", key)
	}
}

func TestAxisOf(t *testing.T) {
	for header, want := range map[string]Axis{
		"AGE": Age, "age (ANB)": SomeAge, "x": SomeAge, "IssueAge": IssueAge, "Age [x]": IssueAge, `Issue age \ Duration`: IssueAge,
		"Att. Age": AttainedAge, "Age (attained)": AttainedAge, "policy_year": PolicyYear, "Duration": Duration, "Year": Unstated, "Average": Unstated,
	} {
		if got, _ := AxisOf(header); got != want {
			t.Errorf("%q is %q, want %q", header, got, want)
		}
	}
}

func FuzzReadKey(f *testing.F) {
	for _, text := range []string{"≤ 20", "110+", "20-24 years", "1e2"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		key, ok := ReadKey(sheet.TextCell(text))
		if again, _ := ReadKey(sheet.TextCell(key.String())); ok && again != key {
			t.Errorf("%q is %+v, which reads back as %+v", text, key, again)
		}
	})
}

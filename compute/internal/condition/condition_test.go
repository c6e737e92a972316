package condition

import (
	"slices"
	"strings"
	"testing"
)

// named knows two lives over the states (both, first, second, none), and two names of several words.
func named(name string) States {
	return slices.Clone(map[string]States{
		"1": {true, true, false, false}, "2": {true, false, true, false},
		"not retired": {false, true, false, false}, "sick ( long )": {false, false, false, true},
	}[name])
}

// The expected values are truth tables.
func TestConditionsFollowTheirTruthTables(t *testing.T) {
	for text, want := range map[string]States{
		"1 and 2":             {true, false, false, false},
		"not 1 and 2":         {false, false, true, false},
		"not (1 or 2)":        {false, false, false, true},
		"2 or 1 and not 2":    {true, true, true, false},
		"not (not retired)":   {true, false, true, true},
		"sick (long) or 2":    {true, false, true, true},
		"(1 or 2) and not(1)": {false, false, true, false},
	} {
		if got, err := Evaluate(text, named, ""); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v and the error %v, want %v", text, got, err, want)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"1 and":                          "is missing",
		"(1 or 2":                        "not closed",
		"1 2":                            `found "2"`,
		"3":                              `there is no "3"; the lives are 1 to 2`,
		strings.Repeat("(", 100) + "1 )": "nested",
	} {
		if _, err := Evaluate(text, named, "the lives are 1 to 2"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got the error %v, want %q", text, err, want)
		}
	}
}

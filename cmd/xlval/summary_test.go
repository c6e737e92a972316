package main

import (
	"slices"
	"testing"

	"xlval"
)

func TestEachKindOfWarningComesBeforeRepeats(t *testing.T) {
	problems := slices.Repeat([]xlval.Problem{{Severity: "warning", Code: "gone-without-exit"}}, 2*mostLines)
	problems = append(problems, xlval.Problem{Severity: "warning", Code: "ids-changed"})
	if shown := repeatsLast(problems); len(shown) != len(problems) || shown[1].Code != "ids-changed" {
		t.Errorf("got %v", shown)
	}
}

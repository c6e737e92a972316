package report

import (
	"os"
	"regexp"
	"slices"
	"testing"
)

func TestEveryCodeIsExplainedOnce(t *testing.T) {
	page, err := os.ReadFile("../../../docs/warnings.md")
	if err != nil {
		t.Fatal(err)
	}
	var explained []Code
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z0-9-]+)` \\|.+\\|.+\\|").FindAllSubmatch(page, -1) {
		code := Code(row[1])
		if !slices.Contains(codes, code) || slices.Contains(explained, code) {
			t.Errorf("docs/warnings.md has %s twice, or it is no code", code)
		}
		explained = append(explained, code)
	}
	for i, code := range codes {
		if !slices.Contains(explained, code) || slices.Index(codes, code) != i {
			t.Errorf("%s is not in docs/warnings.md, or is declared twice", code)
		}
	}
}

func TestCodeOf(t *testing.T) {
	for engineCode, want := range map[string]Code{"left-out": LeftOut, "left-out: By cause: why": LeftOut, "the age is %d": ""} {
		if got := CodeOf(engineCode); got != want {
			t.Errorf("%q: got %q, want %q", engineCode, got, want)
		}
	}
}

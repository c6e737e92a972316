package writer

import (
	"strings"
	"testing"
)

func TestChartsLabelTheirBars(t *testing.T) {
	var bars, waterfall string
	openBook(t, fullValuation().workbook(t, nil)).Pkg.Range(func(_, part any) bool {
		content, _ := part.([]byte)
		if xml := string(content); strings.Contains(xml, `<grouping val="stacked">`) {
			waterfall = xml
		} else if strings.Contains(xml, "<barChart>") {
			bars = xml
		}
		return true
	})
	if !strings.Contains(bars, `<showVal val="1">`) {
		t.Errorf("the bars have no labels: %s", bars)
	}
	for _, label := range []string{"74,000,000", "+900,000", "-600,000", "75,000,000"} {
		if !strings.Contains(waterfall, "<a:t>"+label+"</a:t>") {
			t.Errorf("the waterfall has no label %s", label)
		}
	}
}

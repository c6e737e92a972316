package golden_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/golden"
)

func removeColumn(name, column string) change {
	return func(f *excelize.File) error { return f.RemoveCol(name, column) }
}

// removeLines takes out each row of a page that has one of the labels.
func removeLines(name string, labels ...string) change {
	return func(f *excelize.File) error {
		rows, err := f.GetRows(name)
		for i, row := range slices.Backward(rows) {
			if len(row) > 0 && slices.Contains(labels, row[0]) {
				err = errors.Join(err, f.RemoveRow(name, i+1))
			}
		}
		return err
	}
}

func together(changes ...change) change {
	return func(f *excelize.File) (err error) {
		for _, change := range changes {
			err = errors.Join(err, change(f))
		}
		return err
	}
}

// Each change takes away something that this version writes. Sealed afresh, the workbook is
// as an earlier release would have left it. Under the old seal, it is one that a user has edited.
func TestWhatALaterReleaseAddsIsNoDifference(t *testing.T) {
	now := month(t, "2024-12-31", 1, month(t, "2024-11-30", 2, ""))
	for name, undo := range map[string]change{
		"a sheet":                        deleteSheet("Projection"),
		"a column of Results":            removeColumn("Results", "K"),
		"a line of Summary":              removeLines("Summary", "of which negative reserves"),
		"the first block of Summary":     removeLines("Summary", "Valuation", "Valuation date", "Basis", "Method", "Interest", "Total reserve", "of which negative reserves"),
		"a line that fills a blank row":  cells{"Summary!A9": nil, "Summary!B9": nil}.set,
		"a figure beside a label":        cells{"Summary!B10": nil}.set,
		"a column in a table of Summary": removeColumn("Summary", "D"),
		"a step of Movement":             together(removeLines("Movement", "Expected expenses", "Expenses"), removeColumn("Movement", "F")),
		"a column of Projection":         removeColumn("Projection", "D"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			earlier, edited := asIfByAnotherVersion(t, now, undo), edit(t, now, undo)
			if v := verify(t, earlier); !v.OK() || v.Cells == 0 {
				t.Error(text(t, v))
			}
			if v := verify(t, edited); v.ResultsEdited.Count == 0 {
				t.Errorf("taken out by hand:\n%s", text(t, v))
			}
			for other, same := range map[string]bool{earlier: true, edited: false} {
				for _, c := range []*golden.Comparison{diff(t, other, now, golden.Options{}), diff(t, now, other, golden.Options{})} {
					if c.Same() != same {
						t.Errorf("want the same: %v, got:\n%s", same, text(t, c))
					}
				}
			}
		})
	}
}

func TestLaterWarningsAndSettingsAreNoDifference(t *testing.T) {
	book := small()
	book["Basis"][1][1] = 0.25
	now := value(t, book.save(t))
	for name, undo := range map[string]change{
		"a warning": removeLines("Checks", "warning"), "a column of Checks": removeColumn("Checks", "E"), "a setting": removeLines("Run", "Floor"),
	} {
		if v := verify(t, asIfByAnotherVersion(t, now, undo)); !v.OK() {
			t.Errorf("%s: %s", name, text(t, v))
		}
		if v := verify(t, edit(t, now, undo)); v.OK() {
			t.Errorf("%s was taken out by hand, and the workbook verifies", name)
		}
	}
}

func TestAdditionsHideNoOtherAnswer(t *testing.T) {
	now := value(t, small().save(t))
	for name, answer := range map[string]change{
		"beside a new column":   together(removeColumn("Results", "K"), cells{"Results!J3": 41}.set),
		"in a block that moved": cells{"Summary!A4": nil, "Summary!B9": 171}.set,
		"a blank in a column":   cells{"Results!K3": nil}.set,
		"a row of Results":      removeRow("Results", 3),
	} {
		earlier := asIfByAnotherVersion(t, now, answer)
		if v := verify(t, earlier); counts(v) != [3]int{0, 0, 1} {
			t.Errorf("%s: %s", name, text(t, v))
		}
		if diff(t, earlier, now, golden.Options{}).Same() {
			t.Errorf("%s: diff finds nothing", name)
		}
	}
	dropped := asIfByAnotherVersion(t, now, cells{"Results!Z1": "Old", "Results!Z2": 1, "Summary!A90": "Old", "Summary!B90": 1}.set)
	wantLines(t, verify(t, dropped), "NOT verified", "Results!Z2 (policy A): Old stored 1", "Summary row 90 (Old): gone")
}

// Release 1 summed the reserves for Projection's control in another order.
func TestProjectionsControlMayRoundAnotherWay(t *testing.T) {
	book := small()
	book["Basis"] = append(book["Basis"], []any{"Projection", "yearly"})
	book["Policies"][1][4] = 1e9
	now := value(t, book.save(t))
	for difference, ok := range map[float64]bool{1e-6: true, 0.01: false} {
		if v := verify(t, asIfByAnotherVersion(t, now, cells{"Projection!B8": difference}.set)); v.OK() != ok {
			t.Errorf("with a difference of %v: %s", difference, text(t, v))
		}
	}
}

package desk

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// office returns a workbook, its list and its table, and what valuing them saves.
func office(t *testing.T, settings ...[]string) (book, extract, q, last File) {
	t.Helper()
	book, extract, q = workbook(t, "office.xlsx", "", []string{"q.csv"}, settings...), text("extract.csv", list), text("q.csv", rates)
	return book, extract, q, as(Book, "last.xlsx", savedOf(t, Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q}})))
}

func lacks(t *testing.T, reply Reply, pattern string) {
	t.Helper()
	if all := words(reply.View...) + " " + reply.Status; regexp.MustCompile(pattern).MatchString(all) {
		t.Errorf("%q is in: %s", pattern, all)
	}
}

func TestWhichFilesStay(t *testing.T) {
	book, extract, q, last := office(t)
	next, previous := as(Chosen, "next.xlsx", book), as(Previous, "nov.xlsx", last)
	for name, test := range map[string]struct {
		task  Task
		files []File
		want  string
	}{
		"a list is dropped":     {Open, []File{book, previous, as(Chosen, "a.csv", extract)}, "office.xlsx nov.xlsx a.csv"},
		"a mended list":         {Open, []File{book, extract, q, as(Chosen, "Extract.csv", extract)}, "office.xlsx q.csv Extract.csv"},
		"a workbook is dropped": {Open, []File{book, extract, previous, next}, "next.xlsx"},
		"a valued one":          {Open, []File{book, extract, as(Chosen, "b.xlsx", last)}, "b.xlsx"},
		"a cut one":             {Open, []File{book, extract, as(Chosen, "cut.xlsx", q)}, "cut.xlsx"},
		"a workbook is added":   {Add, []File{book, extract, last, next}, "extract.csv last.xlsx next.xlsx"},
		"in place of a valued":  {Add, []File{last, extract, next}, "extract.csv next.xlsx"},
		"last month's is added": {Add, []File{book, last, previous, as(Chosen, "b.xlsx", last)}, "office.xlsx b.xlsx"},
		"a valued for a valued": {Add, []File{last, previous, as(Chosen, "b.xlsx", last)}, "nov.xlsx b.xlsx"},
	} {
		stay := Do(t.Context(), Job{Task: test.task, Files: test.files}).Stay
		if got := strings.Join(each.Map(stay, func(i int) string { return test.files[i].Name }), " "); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestRemediesAreThePagesOwn(t *testing.T) {
	book, extract, q, last := office(t, []string{"Valuation date", "2025-12-31"})
	earlier, _, _, _ := office(t, []string{"Valuation date", "2025-11-30"})
	moved := as(Book, "moved.xlsx", savedOf(t, Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q, last}})))
	for want, job := range map[string]Job{
		"drop their file on this page":      {Task: Value, Files: []File{book, q}},
		"drop it on this page":              {Task: Value, Files: []File{book, extract}},
		"drop the file on this page":        {Task: Value, Files: []File{workbook(t, "a.xlsx", "", []string{"q.csv"}, []string{"Policy sheets", "North"}), q}},
		"the template on this page":         {Task: Value, Files: []File{extract}},
		"choose the .valued.xlsx that the":  {Task: Movement, Files: []File{book, extract, q, as(Previous, "a.xlsx", book)}},
		"choose an earlier workbook":        {Task: Value, Files: []File{earlier, extract, q, last}},
		"choose both together":              {Task: Verify, Files: []File{moved}},
		"office.xlsx could not be verified": {Task: Verify, Files: []File{book}},
	} {
		reply := Do(t.Context(), job)
		shows(t, reply, want)
		lacks(t, reply, `command line|beside th| --[a-z]|xlval (new|value|check)`)
	}
}

func TestAValuedWorkbookWithAndWithoutItsFiles(t *testing.T) {
	book, extract, q, last := office(t)
	lacks(t, Do(t.Context(), Job{Task: Value, Files: []File{last}}), "Nothing was")
	reply := Do(t.Context(), Job{Task: Verify, Files: []File{extract, last, q}})
	shows(t, reply, "last.xlsx: verified", "its inputs: extract.csv, q.csv.")
	lacks(t, reply, "Nothing was verified|could not be")
	lacks(t, Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q}}), "extract.csv extract")
}

func TestAnEditedLastMonthIsWarnedOf(t *testing.T) {
	book, extract, q, last := office(t)
	lacks(t, Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q, last}}), "opening-restated")
	file, err := excelize.OpenReader(bytes.NewReader(last.Read()))
	check(t, err)
	defer file.Close()
	rows, err := file.GetRows("Results")
	check(t, err)
	at := startingWith(rows, "A")
	for c, header := range rows[at-1] {
		if header == "Total reserve" {
			check(t, file.SetCellValue("Results", sheet.Ref(at, c), 51250))
		}
	}
	edited, err := file.WriteToBuffer()
	check(t, err)
	shows(t, Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q, NewFile(Book, "last.xlsx", edited.Bytes())}}),
		"the opening reserve is restated by -50,000.00: the previous valuation stores 51,250.00, but its inputs give 1,250.00; verify")
}

func TestABlankSettingIsNoRemark(t *testing.T) {
	book, extract, q, _ := office(t, []string{"Projection by group"}, []string{"Due on valuation date"}, []string{"Agreed with the auditors"})
	reply := Do(t.Context(), Job{Task: Value, Files: []File{book, extract, q}})
	shows(t, reply, "Basis!A5 note a row with only a remark")
	lacks(t, reply, "Basis!A[34] note")
}

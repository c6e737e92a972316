package reconcile_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval"
	"xlval/compute"
	"xlval/internal/base/sheet"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// system is the other one. It is xlval on a workbook that has been edited as a user
// would edit it, which shares nothing with the search's own way of changing a book.
type system struct {
	*rand.Rand
	book *excelize.File
	set  []string
	// sign, unit, floored and counted say how it shows its figures.
	sign, unit       float64
	floored, counted bool
	// words are what a cause must say.
	words []string
}

func newSystem(book []byte) *system {
	return &system{book: must(excelize.OpenReader(bytes.NewReader(book))), sign: 1, unit: 1}
}

func oneOf[T any](s *system, choices ...T) T { return choices[s.IntN(len(choices))] }

// table returns a sheet's rows by their headers. Row i is i+2 in the sheet.
func (s *system) table(name string) (rows []map[string]string) {
	cells := must(s.book.GetRows(name, excelize.Options{RawCellValue: true}))
	for _, line := range cells[1:] {
		row := map[string]string{}
		for c, text := range line {
			row[cells[0][c]] = text
		}
		rows = append(rows, row)
	}
	return rows
}

// put types a text into a table, under a new header if need be.
func (s *system) put(name string, row int, column, text string) {
	headers := must(s.book.GetRows(name))[0]
	c := slices.Index(headers, column)
	if c < 0 {
		c = len(headers)
		must(0, s.book.SetCellStr(name, sheet.Ref(0, c), column))
	}
	must(0, s.book.SetCellStr(name, sheet.Ref(row+1, c), text))
}

// edit changes the rows with the label of one that passes a test: in all products, or in its own.
func (s *system) edit(name, label, column, text string, test func(row map[string]string) bool) {
	rows := s.table(name)
	fitting := slices.DeleteFunc(slices.Clone(rows), func(row map[string]string) bool { return row["Product"] == "" || !test(row) })
	if len(fitting) == 0 {
		return
	}
	chosen, everywhere := oneOf(s, fitting...), s.IntN(2) == 0
	for i, row := range slices.Backward(rows) {
		switch {
		case row[label] != chosen[label] || !test(row) || !everywhere && row["Product"] != chosen["Product"]:
		case column == "":
			must(0, s.book.RemoveRow(name, i+2))
		default:
			s.put(name, i, column, text)
		}
	}
}

func (s *system) setting(name, value string) {
	s.set, s.words = append(s.set, name+"="+value), append(s.words, name+"="+value)
}

func isClaim(row map[string]string) bool {
	return !slices.Contains([]string{"survival", "certain", "issue", "maturity"}, row["On"])
}

func anyRow(map[string]string) bool { return true }

// kinds plant each kind of cause.
var kinds = []struct {
	name  string
	plant func(*system)
}{
	{"sign", func(s *system) { s.sign, s.words = -1, append(s.words, "sign") }},
	{"thousands", func(s *system) { s.unit, s.words = 1000, append(s.words, "thousands") }},
	{"count", func(s *system) { s.counted, s.words = true, append(s.words, "Count") }},
	{"floor", func(s *system) { s.floored, s.words = true, append(s.words, "zero") }},
	{"age basis", func(s *system) {
		s.setting("Age basis", oneOf(s, "last birthday", "nearest birthday", "next birthday"))
	}},
	{"method", func(s *system) { s.setting("Method", oneOf(s, "net premium", "gross premium", "FPT", "CRVM")) }},
	{"interim", func(s *system) { s.setting("Interim", oneOf(s, "mean", "mid-terminal")) }},
	{"instalments", func(s *system) { s.setting("Instalments", "Woolhouse") }},
	{"due", func(s *system) { s.setting("Due on valuation date", "paid") }},
	{"date", func(s *system) {
		for _, row := range s.table("Basis") {
			if serial, err := strconv.ParseFloat(row[must(s.book.GetCellValue("Basis", "B1"))], 64); row["Setting"] == "Valuation date" && err == nil {
				next := must(excelize.ExcelDateToTime(serial+1, false))
				s.setting("Valuation date", oneOf(s, next, next.AddDate(0, 0, -2), next.AddDate(0, 1, -1)).Format(time.DateOnly))
			}
		}
	}},
	{"interest", func(s *system) { s.setting("Interest", oneOf(s, "1.5%", "2.75%", "3.1%", "3.625%", "4.25%", "5%")) }},
	{"scale", func(s *system) {
		s.setting("Scale "+strings.ToLower(oneOf(s, s.table("Decrements")...)["Cause"]), oneOf(s, "70%", "85%", "97.5%", "110%", "123%", "150%"))
	}},
	{"expenses", func(s *system) { s.setting("Scale expenses", oneOf(s, "80%", "105%", "125%", "200%")) }},
	{"claims", func(s *system) {
		word := oneOf(s, "year end", "month end", "immediately")
		s.edit("Cash flows", "On", "Paid", word, isClaim)
		s.words = append(s.words, word)
	}},
	{"premiums", func(s *system) {
		word := oneOf(s, "yearly", "quarterly", "monthly", "continuously")
		s.edit("Cash flows", "Kind", "Paid", word, func(row map[string]string) bool { return row["Kind"] == "premium" && row["On"] == "survival" })
		s.words = append(s.words, word)
	}},
	{"timing", func(s *system) {
		word := oneOf(s, "uniform", "constant force", "middle", "end", "start", "month end")
		s.edit("Decrements", "Cause", "Timing", word, anyRow)
		s.words = append(s.words, "Timing="+word)
	}},
	{"age shift", func(s *system) {
		years := oneOf(s, "-3", "-1", "1", "2")
		s.edit("Decrements", "Cause", "Age shift", years, func(row map[string]string) bool { return row["Age shift"] == "" })
		s.words = append(s.words, "Age shift")
	}},
	{"row left out", func(s *system) {
		s.edit("Cash flows", "Item", "", "", func(row map[string]string) bool { return row["Kind"] != "premium" })
		s.words = append(s.words, "left out")
	}},
	{"cause left out", func(s *system) {
		s.edit("Decrements", "Cause", "Multiplier", "0", func(row map[string]string) bool { return !strings.Contains(row["Cause"], "death") })
		s.words = append(s.words, "left out")
	}},
}

// figure is a policy's, as a system shows it.
type figure struct {
	id    string
	value float64
}

// figures returns nil if the system rejects a policy.
func (s *system) figures(t testing.TB) (figures []figure) {
	files := fstest.MapFS{"book.xlsx": {Data: must(s.book.WriteToBuffer()).Bytes()}}
	isBooked := slices.ContainsFunc(s.set, func(set string) bool { return strings.HasPrefix(set, "Interim") })
	outcome, err := xlval.Check(t.Context(), xlval.Request{Paths: []string{"book.xlsx"}, FS: files, Set: s.set, Rows: func(rows []compute.Row) error {
		for _, row := range rows {
			value := row.Results[0].Reserve
			if isBooked {
				value = row.Results[0].Booked
			}
			if s.floored {
				value = max(value, 0)
			}
			if s.counted {
				value *= row.Count
			}
			if row.Results[0].Status != compute.Excluded {
				figures = append(figures, figure{strings.Clone(row.Policy.ID), s.sign * value / s.unit})
			}
		}
		return nil
	}})
	if err != nil || !outcome.Complete() {
		return nil
	}
	return figures
}

// moves counts the policies whose figures differ, as they are written.
func moves(a, b []figure, decimals int) (n int) {
	for i := range min(len(a), len(b)) {
		if math.Abs(a[i].value-b[i].value) > 2*math.Pow10(-decimals) {
			n++
		}
	}
	return n
}

func asCSV(figures []figure, decimals int) []byte {
	text := []byte("Policy,Reserve\n")
	for _, f := range figures {
		text = fmt.Appendf(text, "%q,%.*f\n", f.id, decimals, f.value)
	}
	return text
}

// reconcile compares a book in memory with a file, and checks that the bridge adds up.
func reconcile(t testing.TB, book, theirs []byte, with xlval.Theirs, set ...string) xlval.Reconciliation {
	t.Helper()
	with.Path = cmp.Or(with.Path, "theirs.csv")
	request := xlval.Request{Paths: []string{"book.xlsx"}, FS: fstest.MapFS{"book.xlsx": {Data: book}, strings.Split(with.Path, "!")[0]: {Data: theirs}}, Set: set}
	r, err := xlval.Reconcile(t.Context(), request, with, xlval.Output{Writer: io.Discard})
	if err != nil {
		t.Fatal(err, r.Problems)
	}
	running, size := 0.0, 0.0
	for i, step := range r.Bridge {
		if size += math.Abs(step.Amount); !step.Total || i == 0 {
			running += step.Amount
		} else if !(math.Abs(running-step.Amount) <= 1e-12*size) {
			t.Errorf("the bridge comes to %v at %q, which is %v", running, step.Name, step.Amount)
		}
	}
	return r
}

// withCounts returns a book whose policies have a Count.
func withCounts(path string) []byte {
	s := newSystem(must(os.ReadFile(path)))
	rows := s.table("Policies")
	if _, has := rows[0]["Count"]; !has {
		c := len(must(s.book.GetRows("Policies"))[0])
		must(0, s.book.SetCellStr("Policies", sheet.Ref(0, c), "Count"))
		for i := range rows {
			must(0, s.book.SetCellInt("Policies", sheet.Ref(i+1, c), int64(1+i%3*(1+i%5))))
		}
	}
	return must(s.book.WriteToBuffer()).Bytes()
}

package golden_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"xlval/internal/base/sheet"
)

// release1 has the SHA-256 of each workbook that release 1 valued. They are never
// rebuilt: a build that fails on one of them has broken a promise.
var release1 = map[string]string{
	"opening.valued.xlsx":  "f7c3cd5482c775a42bcf11a863acb70216867506d54979a4cdac413a87370aa9",
	"closing.valued.xlsx":  "06cf7cec213706eaa8ce92d3450501aea9bc2ce9a310125a49d8e25437e6fcb3",
	"states.valued.xlsx":   "ec1d0e59a915db6c610d6df8b2b30707b88dfdcfa94ff9d5923268b0152198a0",
	"template.valued.xlsx": "1bb1cf816d083ed752618e2e977a95adfcf54fb03f13939d7582765b15e5c85c",
}

func TestWorkbooksOfRelease1Verify(t *testing.T) {
	for name, want := range release1 {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join("release1", name)
			if got := fmt.Sprintf("%x", sha256.Sum256(must(os.ReadFile(path))(t))); got != want {
				t.Fatalf("%s is not as release 1 wrote it; restore it", path)
			}
			// A note would say that some sheet was not computed again.
			if v := verify(t, path); !v.OK() || v.Cells == 0 || len(v.Notes) > 0 {
				t.Error(text(t, v))
			}
		})
	}
}

// contract is a policy row of the opening or the closing workbook. Its premium and an
// upkeep of 20 fall at the start of each year, and its benefits at the end.
type contract struct {
	endowment           bool
	age, term, duration int
	count, sum, premium float64
}

// The rows of "Policies 2024.csv" and "Policies 2025.csv". T2 died, E2 was increased, and E3 is new.
var (
	t1, t2          = contract{false, 40, 10, 4, 10, 100000, 600}, contract{false, 50, 6, 1, 4, 50000, 700}
	e1, e2          = contract{true, 45, 8, 3, 5, 20000, 2200}, contract{true, 42, 10, 5, 2, 30000, 2500}
	e2Increased, e3 = contract{true, 42, 10, 6, 2, 36000, 3000}, contract{true, 41, 5, 0, 3, 10000, 1800}

	openingBook = []contract{t1, t2, e1, e2}
	closingBook = []contract{t1.aged(), e1.aged(), e2Increased, e3}
)

func (c contract) aged() contract { c.duration++; return c }

// flows are a row's expected figures in a coming year, counted from 0, under their headers on Projection.
func (c contract) flows(year int) map[string]float64 {
	if c.duration+year >= c.term {
		return nil
	}
	rate := func(year int) float64 { return 0.001 * float64(c.age+c.duration+year-38) }
	alive := c.count
	for earlier := range year {
		alive *= 1 - rate(earlier)
	}
	deaths := alive * rate(year)
	flows := map[string]float64{"Premium": alive * c.premium, "Upkeep": alive * 20, "Exits death": deaths, "Claim": deaths * c.sum}
	if c.duration+year+1 < c.term {
		flows["In force"] = alive - deaths
	} else if flows["Matured"] = alive - deaths; c.endowment {
		flows["Maturity"] = flows["Matured"] * c.sum
	}
	return flows
}

func flowOf(header string, year int, book ...contract) (sum float64) {
	for _, c := range book {
		sum += c.flows(year)[header]
	}
	return sum
}

// reserveAt is the value, some years from now, of all later flows.
func reserveAt(years int, interest float64, book ...contract) (reserve float64) {
	for year := years; year < 10; year++ {
		atStart := flowOf("Upkeep", year, book...) - flowOf("Premium", year, book...)
		atEnd := flowOf("Claim", year, book...) + flowOf("Maturity", year, book...)
		reserve += (atStart + atEnd/(1+interest)) / math.Pow(1+interest, float64(year-years))
	}
	return reserve
}

// wantOnPage checks the first line with a label under a header, or in column B if that is blank.
func wantOnPage(t *testing.T, page *sheet.Grid, label, header string, want float64) {
	t.Helper()
	col := 1
	for _, cells := range page.Rows {
		if at := slices.IndexFunc(cells, func(c sheet.Cell) bool { return c.Text == header }); header != "" && at > 0 {
			col = at
		}
		if len(cells) > col && cells[0].String() == label {
			if got := cells[col]; got.Kind != sheet.Number || !(math.Abs(got.Number-want) <= 1e-8) {
				t.Errorf("%s %s: got %s, want %v", label, header, got, want)
			}
			return
		}
	}
	t.Errorf("there is no line %q", label)
}

func pageOfRelease1(t *testing.T, book, name string) *sheet.Grid {
	t.Helper()
	file := must(sheet.Open(filepath.Join("release1", book), sheet.Options{}))(t)
	defer file.Close()
	return must(file.ReadAll(name))(t)
}

func TestGoldenProjectionsAgreeWithPlainSums(t *testing.T) {
	for _, test := range []struct {
		name     string
		book     []contract
		interest float64
		years    int
	}{{"opening.valued.xlsx", openingBook, 0.05, 6}, {"closing.valued.xlsx", closingBook, 0.04, 5}} {
		page := pageOfRelease1(t, test.name, "Projection")
		for _, label := range []string{"Present value of the projection", "Count × Reserve in Results"} {
			wantOnPage(t, page, label, "", reserveAt(0, test.interest, test.book...))
		}
		for year := range test.years {
			label := strconv.Itoa(year + 1)
			for _, header := range []string{"In force", "Exits death", "Matured", "Premium", "Claim", "Maturity", "Upkeep"} {
				wantOnPage(t, page, label, header, flowOf(header, year, test.book...))
			}
			wantOnPage(t, page, label, "Reserve", reserveAt(year+1, test.interest, test.book...))
		}
	}
}

func TestGoldenMovementAgreesWithPlainSums(t *testing.T) {
	const old, now = 0.05, 0.04
	page, opening := pageOfRelease1(t, "closing.valued.xlsx", "Movement"), reserveAt(0, old, openingBook...)
	premiums, expenses := flowOf("Premium", 0, openingBook...), flowOf("Upkeep", 0, openingBook...)
	for label, want := range map[string]float64{
		"Opening reserve":               opening,
		"Premiums":                      premiums,
		"Interest":                      old * (opening + premiums - expenses),
		"Expected benefits":             -flowOf("Claim", 0, openingBook...),
		"Expected expenses":             -expenses,
		"Exits against expected":        reserveAt(0, old, t1.aged(), e1.aged(), e2.aged()) - reserveAt(1, old, openingBook...),
		"Changes to policy data":        reserveAt(0, old, e2Increased) - reserveAt(0, old, e2.aged()),
		"New business":                  reserveAt(0, old, e3),
		"Change of interest assumption": reserveAt(0, now, closingBook...) - reserveAt(0, old, closingBook...),
		"Change of other assumptions":   0,
		"Unexplained":                   0,
		"Closing reserve":               reserveAt(0, now, closingBook...),
	} {
		wantOnPage(t, page, label, "", want)
	}
	wantOnPage(t, page, "death", "Expected", flowOf("Exits death", 0, openingBook...))
}

package samples_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// cellsOf splits a row of a recipe or of a page, less the blanks at its end.
func cellsOf(line string) []string {
	cells := strings.Split(strings.Trim(line, "| \r\n"), "|")
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// sheetsOf returns the rows of each sheet of a recipe, the header first.
func sheetsOf(t *testing.T, path string) map[string][][]string {
	t.Helper()
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	sheets := map[string][][]string{}
	for _, file := range archive.Files {
		for line := range strings.Lines(string(file.Data)) {
			sheets[file.Name] = append(sheets[file.Name], cellsOf(line))
		}
	}
	return sheets
}

func startsWith(header, start []string) bool {
	return len(start) <= len(header) && slices.Equal(header[:len(start)], start)
}

func productsPage(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../docs/products.md")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r\n", "\n")
}

func TestThePageHasTheRowsOfTheSample(t *testing.T) {
	tables := regexp.MustCompile(`(?m)^(\|.*\n)\|---.*\n((?:\|.*\n)+)`).FindAllStringSubmatch(productsPage(t), -1)
	sheets := sheetsOf(t, "products.txt")
	delete(sheets, "Guide")
	delete(sheets, "Policies")
	matched := 0
	for name, sheet := range sheets {
		var rows [][]string
		for _, table := range tables {
			if startsWith(sheet[0], cellsOf(table[1])) {
				matched++
				for line := range strings.Lines(table[2]) {
					rows = append(rows, cellsOf(line))
				}
			}
		}
		if !slices.EqualFunc(rows, sheet[1:], slices.Equal) {
			t.Errorf("%s: the page has\n%q\nand the sample\n%q", name, rows, sheet[1:])
		}
	}
	if want := len(tables) - 1; matched != want { // the first is the contents
		t.Errorf("%d of the page's %d tables of rows belong to a sheet", matched, want)
	}
}

func TestThePageListsEachProductsPolicyColumns(t *testing.T) {
	listed := map[string]string{}
	for _, found := range regexp.MustCompile(`(?s)### ([^\n]+).*?\nPolicy columns: ([^\n]+)\.`).FindAllStringSubmatch(productsPage(t), -1) {
		listed[found[1]] = found[2]
	}
	policies := sheetsOf(t, "products.txt")["Policies"]
	for _, policy := range policies[1:] {
		var filled []string
		for i, cell := range policy {
			if name := policies[0][i]; cell != "" && !slices.Contains([]string{"Policy", "Product", "Sex", "Issue age", "Duration", "Premium", "State", "Months in state"}, name) {
				filled = append(filled, "`"+name+"`")
			}
		}
		if got, want := listed[policy[1]], strings.Join(filled, ", "); got != want {
			t.Errorf("%s: the page lists %s, want %s", policy[1], got, want)
		}
	}
}

func TestTheRowsCanBePastedIntoTheTemplate(t *testing.T) {
	sample, template := sheetsOf(t, "products.txt"), sheetsOf(t, "../templates/template.txt")
	for _, name := range []string{"Decrements", "Cash flows", "Formulas", "Tables"} {
		if !startsWith(template[name][0], sample[name][0]) {
			t.Errorf("%s: the template has the columns %q, and the sample %q", name, template[name][0], sample[name][0])
		}
		for _, row := range sample[name][1:] {
			if slices.ContainsFunc(template[name], func(other []string) bool { return strings.EqualFold(other[0], row[0]) }) {
				t.Errorf("%s: the template already has %s", name, row[0])
			}
		}
	}
}

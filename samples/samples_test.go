package samples_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"xlval"
	"xlval/compute"
	"xlval/internal/tools/recipe"
	"xlval/samples"
)

func TestUpToDate(t *testing.T) {
	stale, err := recipe.Stale(".")
	if err != nil {
		t.Fatal(err)
	}
	for path := range stale {
		t.Errorf("%s is stale; run go generate ./samples", path)
	}
}

func TestEachWorkbookIsListedAndHasARecipe(t *testing.T) {
	for _, extension := range []string{".txt", ".xlsx"} {
		var want []string
		for _, sample := range samples.All() {
			want = append(want, sample.Name+extension)
		}
		slices.Sort(want)
		if found, _ := filepath.Glob("*" + extension); !slices.Equal(found, want) {
			t.Errorf("found %v, want %v", found, want)
		}
	}
}

// value returns a sample's outcome and its rows by policy.
func value(t *testing.T, name string, request xlval.Request) (xlval.Outcome, map[string]compute.Row) {
	t.Helper()
	rows := map[string]compute.Row{}
	request.Paths = []string{name + ".xlsx"}
	request.Rows = func(batch []compute.Row) error {
		for _, row := range batch {
			row.Results = slices.Clone(row.Results)
			rows[strings.Clone(row.Policy.ID)] = row
		}
		return nil
	}
	outcome, err := xlval.Check(t.Context(), request)
	if err != nil {
		t.Fatal(name, err, outcome.Problems)
	}
	return outcome, rows
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestEachValuesWithoutAProblem(t *testing.T) {
	for _, sample := range samples.All() {
		t.Run(sample.Name, func(t *testing.T) {
			t.Parallel()
			outcome, _ := value(t, sample.Name, xlval.Request{})
			if totals := outcome.Totals; totals.Rows == 0 || totals.Bases[0].Valued != totals.Rows {
				t.Errorf("%d of %d rows were valued", totals.Bases[0].Valued, totals.Rows)
			}
			for _, problem := range outcome.Problems {
				t.Error(problem)
			}
		})
	}
}

func TestDecemberMovesAsItsGuideSays(t *testing.T) {
	previous := filepath.Join(t.TempDir(), "november.valued.xlsx")
	t.Parallel()
	november, err := xlval.Value(t.Context(), xlval.Request{Paths: []string{"november.xlsx"}}, xlval.Output{Path: previous})
	if err != nil {
		t.Fatal(err)
	}
	december, _ := value(t, "december", xlval.Request{Previous: previous})
	movement := december.Totals.Movement
	steps := movement.Total
	near(t, "opening", steps.Opening, november.Totals.Bases[0].Reserve, 1e-8*steps.Opening)
	near(t, "unexplained", steps.Unexplained, 0, 1e-8*steps.Opening)
	near(t, "new policies", movement.New.Count, 9, 0)
	exits := map[string]float64{}
	for _, cause := range movement.Exits {
		exits[cause.Cause] = cause.Actual.Count
	}
	if exits["death"] != 2 || exits["lapse"] != 4 || exits[""] != 1 || movement.Matured.Count == 0 {
		t.Errorf("the exits are %v, and %v policies matured", exits, movement.Matured.Count)
	}
	if steps.Data == 0 || steps.InterestChange <= 0 || steps.OtherAssumptions == 0 {
		t.Errorf("the changes of data and assumptions are missing from %+v", steps)
	}
	if problems := december.Problems; len(problems) != 1 || problems[0].Policy == "" {
		t.Errorf("the problems are %v, want only the policy that left with no record", problems)
	}
}

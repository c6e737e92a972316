package compute

import (
	"testing"
	"time"
)

func day(t *testing.T, text string) time.Time {
	t.Helper()
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		t.Fatal(err)
	}
	return date
}

func TestAgeByEachBasis(t *testing.T) {
	for _, test := range []struct {
		born, on            string
		last, nearest, next int
	}{
		{"1980-05-20", "2020-05-19", 39, 40, 40},
		{"1980-05-20", "2020-05-20", 40, 40, 41},
		{"1980-05-20", "2020-11-19", 40, 40, 41},
		{"1980-05-20", "2020-11-20", 40, 41, 41},
		{"1980-08-31", "2021-02-28", 40, 41, 41},
		{"1980-02-29", "2021-02-28", 41, 41, 42},
		{"1980-05-20", "1980-05-19", -1, -1, -1},
	} {
		born, on := day(t, test.born), day(t, test.on)
		got := [...]int{LastBirthday.Age(born, on), NearestBirthday.Age(born, on), NextBirthday.Age(born, on)}
		if want := [...]int{test.last, test.nearest, test.next}; got != want {
			t.Errorf("born %s, on %s: got %v, want %v", test.born, test.on, got, want)
		}
	}
}

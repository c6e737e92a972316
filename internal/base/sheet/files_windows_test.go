package sheet

import "testing"

// The forms are those of Microsoft's "Naming Files, Paths, and Namespaces".
func TestFromOnWindows(t *testing.T) {
	for _, test := range [][3]string{
		{`D:\books`, `tables/r.csv`, `D:\books\tables\r.csv`},
		{`D:\books`, `\tables\r.csv`, `D:\tables\r.csv`},
		{`\\server\share\books`, `/tables/r.csv`, `\\server\share\tables\r.csv`},
		{`books`, `\tables\r.csv`, `\tables\r.csv`},
		{`D:\books`, `C:a\r.csv`, `C:a\r.csv`},
		{`D:\books`, `\\server\share\r.csv`, `\\server\share\r.csv`},
	} {
		if got := From(test[0], test[1]); got != test[2] {
			t.Errorf("%s from %s is %s, want %s", test[1], test[0], got, test[2])
		}
	}
}

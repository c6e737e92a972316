package each

import (
	"slices"
	"strconv"
	"testing"
)

func TestMapKeepsTheOrderAndGivesNilForNothing(t *testing.T) {
	if got := Map([]int{3, 1, 2}, strconv.Itoa); !slices.Equal(got, []string{"3", "1", "2"}) {
		t.Errorf("got %q", got)
	}
	if got := Map([]int{}, strconv.Itoa); got != nil {
		t.Errorf("got %#v for no items", got)
	}
}

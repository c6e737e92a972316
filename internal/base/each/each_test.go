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

func TestWhereKeepsTheOrderAndLeavesTheItems(t *testing.T) {
	items, isOdd := []int{3, 2, 1}, func(n int) bool { return n%2 == 1 }
	if got := Where(items, isOdd); !slices.Equal(got, []int{3, 1}) || !slices.Equal(items, []int{3, 2, 1}) {
		t.Errorf("got %v from %v", got, items)
	}
	if got := Where([]int{2}, isOdd); got != nil {
		t.Errorf("got %#v where nothing passes", got)
	}
}

func TestLargestIsAtLeastZero(t *testing.T) {
	less2 := func(n int) int { return n - 2 }
	if got := []int{Largest([]int{3, 7, 5}, less2), Largest([]int{1}, less2), Largest(nil, less2)}; !slices.Equal(got, []int{5, 0, 0}) {
		t.Errorf("got %v", got)
	}
}

package idset

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestSetAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	set, want := New(), map[string]uint32{}
	for line := uint32(1); line <= 100_000; line++ {
		id := "P" + strconv.Itoa(random.IntN(150_000))
		wantFirst, wantRepeated := want[id]
		if first, repeated := set.Add(id, line); first != wantFirst || repeated != wantRepeated {
			t.Fatalf("%s on line %d: got %d, %v; want %d, %v", id, line, first, repeated, wantFirst, wantRepeated)
		}
		if !wantRepeated {
			want[id] = line
		}
	}
}

func TestFindsRepeatsAfterAnyRunOfAscendingIDs(t *testing.T) {
	for _, ascending := range []int{1, 2, 100, 3 * shardCount * firstSize} {
		for _, askFirst := range []bool{false, true} {
			set := New()
			for n := 1; n <= ascending; n++ {
				if _, repeated := set.Add(strconv.Itoa(n), uint32(n)); repeated {
					t.Fatalf("%d was taken for a repeat", n)
				}
			}
			if askFirst && (set.Line("1") != 1 || set.Line("0") != 0) {
				t.Errorf("after %d ids, 1 is on line %d and 0 on line %d", ascending, set.Line("1"), set.Line("0"))
			}
			for n := ascending; n >= 1; n-- {
				if first, repeated := set.Add(strconv.Itoa(n), 1<<30); !repeated || first != uint32(n) {
					t.Fatalf("after %d ids, %d again gave %d, %t", ascending, n, first, repeated)
				}
			}
		}
	}
}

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

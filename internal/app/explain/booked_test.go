package explain

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/reader"
)

// bookedSubjects is randomSubjects on bases with an Interim or a floor.
func bookedSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject {
		d := dice{rand.New(rand.NewPCG(17, seed))}
		s := d.subject()
		if d.IntN(4) == 0 {
			s = d.withFormulas(s)
		}
		s.policy.Duration += oneOf(d, 0, 0, 0.25, 1, 2.1)
		s.basis.Interim = oneOf(d, compute.Exact, compute.Mean, compute.Mean, compute.MidTerminal, compute.MidTerminal)
		s.basis.FloorZero, s.basis.FloorCause = d.IntN(6) == 0, oneOf(d, "", "", "", "lapse", "death")
		return s
	})
}

func TestBookedReservesAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	count := 60
	if thorough {
		count = 1000
	}
	for seed, s := range bookedSubjects(count, 1000) {
		agreesWithTheEngine(t, seed, s)
	}
}

// The policy pays monthly, so the mean reserve needs a second premium.
func TestBookedReserveIsLive(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "explained.xlsx")
	read := reader.Options{Set: []string{"Interim=mean", "Floor=lapse", "Method=net premium"}}
	outcome, err := Run(t.Context(), Request{Request: job.Request{Paths: []string{casePath("office")}, Read: read}, Policies: []string{"P001"}, Path: path})
	if err != nil || !outcome.Policies[0].OK {
		t.Fatalf("%v: %v", outcome.Policies, err)
	}
	cached := stored(path)
	formula, engine := cached.beside(t, "Policy", "Booked reserve", "B"), cached.beside(t, "Policy", "Booked reserve", "C")
	if got := byExcelize(t, dropCachedValues(t, path, t.TempDir()), "Policy", formula)[0]; !same(got, cached["Policy"][engine], halfACent, 0) {
		t.Errorf("the booked reserve recomputes to %s, and xlval's is %s", got, cached["Policy"][engine])
	}
	if slices.ContainsFunc([]string{"Interim", "InterimPricing", "Sums"}, func(name string) bool { return cached[name] == nil }) {
		t.Error("a sheet of the interim reserve is missing")
	}
}

package source

import (
	"fmt"
	"math"
	"slices"
)

// Proof is what a column must be, to agree with the survivors beside it.
type Proof string

// The proofs. But for the last, they are words of Holds.
const (
	ProvenRates     Proof = "rates"
	ProvenPercent   Proof = "percent"
	ProvenPer1000   Proof = "per 1000"
	ProvenPer100000 Proof = "per 100000"
	ProvenSurvival  Proof = "survival"
	ProvenSurvivors Proof = "survivors"
	YearsLived      Proof = "years lived"
)

// readings turn an entry into a rate of death.
var readings = []struct {
	proof         Proof
	offset, scale float64
}{{ProvenRates, 0, 1}, {ProvenPercent, 0, 1e-2}, {ProvenPer1000, 0, 1e-3}, {ProvenPer100000, 0, 1e-5}, {ProvenSurvival, 1, -1}}

// crossCheck holds each column of survivors against its neighbours, which have the same
// keys. One that rises as mortality does shows that those keys are ages.
func crossCheck(tables []*Table) {
	const reach = 8
	if slices.ContainsFunc(tables, risesWithAge) {
		for _, t := range tables {
			t.Assumed = t.Assumed && Suggests(t.RowsHeader) != Unstated
		}
	}
	for i, l := range tables {
		rows := tellingRows(l)
		if len(rows) < 10 || l.Proof == YearsLived {
			continue
		}
		for _, t := range tables[max(i-reach, 0):min(i+reach+1, len(tables))] {
			if t != l && t.Across == OneColumn && t.Proof == "" && len(t.Keys) == len(l.Keys) {
				compare(l, t, rows)
			}
		}
	}
}

func risesWithAge(t *Table) bool {
	at := func(age int) float64 {
		if row := slices.IndexFunc(t.Keys, func(key Key) bool { return key.From == age }); row >= 0 {
			return t.Entries[row][0].Value
		}
		return math.NaN()
	}
	return at(50) > 0 && at(65) > 2*at(50) && at(80) > 2*at(65) && at(80) < 200*at(50)
}

// tellingRows returns, if a column never rises, the rows at which rounding hides little of the fall to the next.
func tellingRows(l *Table) (rows []int) {
	if l.Across != OneColumn || !l.Axis.IsAge() {
		return nil
	}
	for i := 1; i < len(l.Keys); i++ {
		living, next := l.Entries[i-1][0].Value, l.Entries[i][0].Value
		if living > 0 && next > living {
			return nil
		}
		if living-next >= 100 && next > 0 && living-next >= 0.002*living && l.Keys[i].From == l.Keys[i-1].From+1 {
			rows = append(rows, i-1)
		}
	}
	return rows
}

// compare gives both columns their proof if nine rows in ten agree, and a doubt at a row that is far out.
func compare(l, t *Table, rows []int) {
	living := func(row int) float64 { return l.Entries[row][0].Value }
	mostly := func(agrees func(row int) bool) bool {
		misses := 0
		return !slices.ContainsFunc(rows, func(row int) bool {
			if !agrees(row) {
				misses++
			}
			return 10*misses > len(rows)
		})
	}
	if mostly(func(row int) bool {
		return math.Abs(t.Entries[row][0].Value-(living(row)+living(row+1))/2) <= 0.03*(living(row)-living(row+1))
	}) {
		t.Proof = YearsLived
		return
	}
	for _, r := range readings {
		gap := func(row int) float64 {
			return math.Abs((r.offset+r.scale*t.Entries[row][0].Value)/(1-living(row+1)/living(row)) - 1)
		}
		if !mostly(func(row int) bool { return gap(row) <= 0.015 }) {
			continue
		}
		t.Proof, l.Proof = r.proof, ProvenSurvivors
		if i := slices.IndexFunc(rows, func(row int) bool { return gap(row) > 0.25 && t.Keys[row].From > 0 }); i >= 0 {
			doubt := Issue{t.Cell(rows[i], 0), fmt.Sprintf("at %s the rate and the survivors beside it disagree, as they do at few other ages; "+
				"check both against the published table", t.Describe(rows[i], 0))}
			t.Doubts, l.Doubts = append(slices.Clip(t.Doubts), doubt), append(slices.Clip(l.Doubts), doubt)
		}
		return
	}
}

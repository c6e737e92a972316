package plausible

import "testing"

func TestASampleIsSmallAndEvenlySpread(t *testing.T) {
	var s sample
	rows := book(1, 5000, 1)
	for i := range rows {
		s.offer(&rows[i])
	}
	// 256 is the least power of 2 that leaves 24 rows or fewer.
	for i, row := range s.rows {
		if row.Ref != int64(256*i) {
			t.Fatalf("row %d of the sample is row %d of the list", i, row.Ref)
		}
	}
	if len(s.rows) != 20 || s.seen != 5000 {
		t.Errorf("it holds %d of %d", len(s.rows), s.seen)
	}
}

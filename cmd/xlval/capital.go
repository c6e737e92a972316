package main

import (
	"fmt"
	"io"
	"math"

	"xlval/internal/base/report"

	"xlval"
)

type capitalJSON struct {
	Risks       []chargeJSON `json:"risks"`
	Sum         figure       `json:"sum"`
	Diversified figure       `json:"diversified"`
}

type chargeJSON struct {
	Risk   string `json:"risk"`
	Basis  string `json:"basis"`
	Charge figure `json:"charge"`
}

func newCapitalJSON(charges []xlval.Charge) *capitalJSON {
	if charges == nil {
		return nil
	}
	last := len(charges) - 1
	c := &capitalJSON{Diversified: figure(charges[last].Amount)}
	for _, charge := range charges[:last] {
		c.Risks, c.Sum = append(c.Risks, chargeJSON{charge.Risk, charge.Basis, figure(charge.Amount)}), c.Sum+figure(charge.Amount)
	}
	return c
}

func printCapital(w io.Writer, charges []xlval.Charge) {
	switch c := newCapitalJSON(charges); {
	case c == nil:
	case math.IsNaN(float64(c.Diversified)):
		fmt.Fprintf(w, "Capital: no diversified figure, from separate charges of %s; see Checks\n", report.Money(float64(c.Sum)))
	default:
		fmt.Fprintf(w, "Capital: %s diversified, from separate charges of %s\n", report.Money(float64(c.Diversified)), report.Money(float64(c.Sum)))
	}
}

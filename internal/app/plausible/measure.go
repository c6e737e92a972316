package plausible

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/report"
)

const (
	// fewestRows is the least that gives quartiles worth comparing with.
	fewestRows = 30
	// fewestFellows is the least beside which one policy without cover stands out.
	fewestFellows = 9
	// named is how many rows are named at each end of a measure.
	named = 10
)

// measure is the distribution of one figure over one product's rows.
type measure struct {
	product, field, label string
	life                  int
	scale                 scale
	// isCover marks the first amount that a benefit uses.
	isCover bool

	histogram [bins]uint32
	rows      int
	low, high extremes
	// notPositive counts the amounts that have no logarithm, and firstNotPositive
	// holds the first of them.
	notPositive      int
	firstNotPositive []sighting
}

// sighting is a value with the row that it came from.
type sighting struct {
	value   float64
	ref     int64
	id      string
	product *compute.Product
}

func sight(value float64, row *compute.Row) sighting {
	return sighting{value, row.Ref, strings.Clone(row.Policy.ID), row.Policy.Product}
}

// extremes holds the values furthest out, the furthest first and the earliest
// of equals.
type extremes []sighting

// offer takes direction +1 for the highest values and -1 for the lowest.
func (e *extremes) offer(direction, value float64, row *compute.Row) {
	at := len(*e)
	for at > 0 && direction*value > direction*(*e)[at-1].value {
		at--
	}
	if at < named {
		*e = slices.Insert((*e)[:min(len(*e), named-1)], at, sight(value, row))
	}
}

func (m *measure) add(value float64, row *compute.Row) {
	switch {
	case math.IsNaN(value):
	case m.scale == money && value <= 0:
		if m.notPositive++; m.notPositive <= named {
			m.firstNotPositive = append(m.firstNotPositive, sight(value, row))
		}
	default:
		m.rows++
		m.histogram[m.scale.bin(value)]++
		m.low.offer(-1, value, row)
		m.high.offer(+1, value, row)
	}
}

// quantile returns the bin that holds that share of the rows at or below it.
func (m *measure) quantile(share float64) int {
	below := 0
	for bin, count := range m.histogram {
		if below += int(count); float64(below) >= share*float64(m.rows) {
			return bin
		}
	}
	return bins - 1
}

// outliers walks out from a quartile to the first bin that is an outlier, and
// counts the rows from there on. More than a tenth of the product is a class of
// business, not a slip.
func (m *measure) outliers(quartile, step, spread int) int {
	count, inner := 0, quartile
	for bin := quartile; 0 <= bin && bin < bins; bin += step {
		if m.histogram[bin] == 0 {
			continue
		}
		if count > 0 || m.scale.isOutlier(step*(bin-quartile), step*(bin-inner), spread, m.rows) {
			count += int(m.histogram[bin])
		}
		inner = bin
	}
	if count > m.rows/10 {
		return 0
	}
	return count
}

func (m *measure) doubts() []compute.Row {
	// Where zeros are common they mean "no such cover".
	var zeros []compute.Row
	if m.notPositive <= m.rows/100 || m.isCover && m.notPositive == 1 && m.rows >= fewestFellows {
		zeros = m.warn(m.firstNotPositive, m.notPositive, "unlike nearly all of "+m.product+", where it is above 0")
	}
	if m.rows < fewestRows {
		return zeros
	}
	lower, upper := m.quantile(0.25), m.quantile(0.75)
	usual := fmt.Sprintf("the rest of %s, where half lie from about %s to %s",
		m.product, figure(m.scale.floor(lower), 2), figure(m.scale.floor(upper+1), 2))
	rows := m.warn(m.low, m.outliers(lower, -1, upper-lower), "far below "+usual)
	rows = append(rows, m.warn(m.high, m.outliers(upper, +1, upper-lower), "far above "+usual)...)
	return append(rows, zeros...)
}

// warn names the first few of count rows.
func (m *measure) warn(seen []sighting, count int, contrast string) []compute.Row {
	advice := "check it, and its units"
	if m.scale == years {
		advice = "check it"
	}
	if count > named {
		advice += fmt.Sprintf(" (%d rows are like this, of which %d are named)", count, named)
	}
	var rows []compute.Row
	for _, s := range seen[:min(count, len(seen))] {
		warning := &compute.Fault{
			In: compute.InPolicy, Index: m.life, Field: m.field,
			// Each row has a code of its own, so that none is hidden behind a count.
			Code:    fmt.Sprintf("%s: %d", report.Outlier, s.ref),
			Message: fmt.Sprintf("%s is %s, %s; %s", m.label, figure(s.value, exact(s.value)), contrast, advice),
		}
		rows = append(rows, compute.Row{
			Policy: compute.Policy{ID: s.id, Product: s.product}, ProductName: m.product, Ref: s.ref,
			Results: []compute.Result{{Status: compute.Valued, Warnings: []*compute.Fault{warning}}},
		})
	}
	return rows
}

// exact is the number of digits that shows money to the unit, and a small figure
// to four digits.
func exact(value float64) int {
	return max(4, len(strconv.FormatFloat(math.Abs(value), 'f', 0, 64)))
}

// figure writes a number to so many significant digits, with thousands separated.
func figure(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	if math.Abs(rounded) >= 1e15 {
		return strconv.FormatFloat(rounded, 'G', -1, 64)
	}
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0 && whole[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

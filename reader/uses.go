package reader

import (
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/sheet"
)

// uses is what some entries take from a policy.
type uses struct {
	// shaping are the columns whose values shape a product or basis.
	shaping []int
	// ratings are those that stand alone as a Multiplier. They shape it too, but a number there changes nothing else.
	ratings []int
	// amounts are the {Column}s that stand alone for a number, one for each column.
	amounts []*entry
	// probes give what shapes it where many different cells come to the same, as in a comparison with text.
	probes []func(*builder) probe
	probed []int
	// times are the fixed formulas, whose values shape it, and fixed is what they take.
	times []visit
	fixed *uses

	// hasPremium says that one of the formulas has the premium in it.
	hasFormulas, hasPremium bool
}

// probe is an answer about a policy, in the form that a memo takes.
type probe = sheet.Cell

// addProbe adds a question about the columns of some entries.
func (u *uses) addProbe(ask func(*builder) probe, about ...*entry) {
	u.probes = append(u.probes, ask)
	for _, e := range about {
		for _, p := range e.parts {
			u.probed = append(u.probed, p.column)
		}
	}
}

func (u *uses) addShaping(e *entry) {
	for _, p := range e.parts {
		if p.column >= 0 && !slices.Contains(u.shaping, p.column) {
			u.shaping = append(u.shaping, p.column)
		}
	}
}

func (e *entry) isRating() bool { return e.field == multiplierColumn && e.isColumn() }

func (u *uses) isEmpty() bool {
	return len(u.shaping)+len(u.ratings)+len(u.amounts)+len(u.probes) == 0 && (u.fixed == nil || u.fixed.isEmpty())
}

// addUses adds a policy's shaping cells, but for its ratings, to a memo's key. An amount that is a
// number goes to amounts, and the key only says that it was one.
func addUses[T any](m *memo[T], b *binder, u *uses, row *sheet.Row, amounts []float64) {
	for _, column := range u.shaping {
		m.add(b.columns[column].cell(row))
	}
	for _, factor := range u.amounts {
		c := b.columns[factor.parts[0].column]
		cell := c.cell(row)
		if number, err := c.number(cell); err == nil {
			amounts[factor.slot], cell = number, sheet.Cell{Kind: sheet.Bool}
		}
		m.add(cell)
	}
	for _, ask := range u.probes {
		b.prober.row = row
		m.add(ask(&b.prober))
	}
	if u.fixed != nil {
		m.add(b.timesOf(u, row))
	}
}

// timesOf works out the fixed formulas, so that policies whose times agree share a product whatever their cells.
func (b *binder) timesOf(u *uses, row *sheet.Row) probe {
	if b.times[u] == nil {
		b.times[u] = &memo[probe]{}
	}
	known := b.times[u]
	known.start()
	addUses(known, b, u.fixed, row, nil)
	return known.get(func() probe {
		var times []string
		build := &builder{model: b.model, columns: b.columns, row: row}
		for _, time := range u.times {
			build.scope = scope{product: time.product}
			x, _ := build.fix(time.entry)
			times = append(times, strconv.FormatFloat(x, 'g', -1, 64))
		}
		for _, found := range build.findings {
			times = append(times, found.message)
		}
		return sheet.TextCell(strings.Join(times, "\n") + strconv.FormatBool(build.broken))
	})
}

// reading returns an entry that can be read in two ways as the policy's cells make it.
func (b *builder) reading(e *entry) *entry {
	if e.asFormula != nil && b.row != nil && blank(b.probeTables(e)) {
		return e.asFormula
	}
	return e
}

// probeTables gives the tables that such an entry names, or a blank if it is to be read as a formula.
func (b *builder) probeTables(e *entry) probe {
	var names string
	trial := builder{model: b.model, columns: b.columns, row: b.row}
	for _, part := range e.asTables {
		v, known := trial.fill(part)
		if !known || !b.model.hasTable(v.cell.Text) {
			return probe{}
		}
		names += v.cell.Text + "*"
	}
	return sheet.TextCell(names)
}

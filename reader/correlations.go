package reader

import (
	"math"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"

	charges "xlval/internal/base/capital"
)

func (in *input) mayBeCorrelations() bool {
	return named(in.name, []string{string(correlationsRole)}) != ""
}

// readRisks lists the risks that the bases name, with their correlations. Where there
// are none, a sheet called Correlations is the user's own.
func (b *Book) readRisks() error {
	risks := &b.inputs.Risks
	for _, basis := range b.inputs.Bases {
		if basis.Risk != "" && !slices.Contains(risks.Names, basis.Risk) {
			risks.Names = append(risks.Names, basis.Risk)
		}
	}
	if risks.Names == nil {
		return nil
	}
	risks.Correlations = square(risks.Names, func(string, string) float64 { return 1 })
	sheets := b.sources.where(func(in *input) bool { return in.role == "" && in.mayBeCorrelations() })
	if len(sheets) == 0 {
		b.doubtNoCorrelations()
		return nil
	}
	for _, in := range sheets {
		if in.role = correlationsRole; in != sheets[0] {
			b.log.fatal(in.whole(), "there are Correlations already in %s; keep one", sheets[0].whole())
		}
	}
	grid, err := sheets[0].file.ReadAll(sheets[0].name)
	if err != nil {
		return err
	}
	c := &correlations{form: &form{input: sheets[0], grid: grid}, log: b.log, used: risks.Names, entries: map[[2]string]correlation{}}
	if c.read = true; !c.findHeader() || !c.readNames() {
		return nil
	}
	c.readEntries(c.mark(b.model.notation.mark, func(int, int) bool { return false }))
	c.checkPairs()
	risks.Correlations, risks.Sheet = square(risks.Names, c.between), c.whole().String()
	risks.Unstressed = each.Where(c.across, func(name string) bool { return parse.Index(risks.Names, name) < 0 })
	return c.checkRecords(b.log)
}

func (b *Book) doubtNoCorrelations() {
	const slips = 2
	for _, in := range b.sources.inputs {
		if len(b.inputs.Risks.Names) > 1 && parse.Distance(parse.Fold(in.name), parse.Fold(string(correlationsRole))) <= slips {
			b.log.warn(report.SheetIgnored, in.whole(), "the sheet gives no correlations, so all are taken as 1; if it is meant to, "+
				"call it '%s', and name it neither in Tables nor in Policy sheets", correlationsRole)
		}
	}
}

func square(names []string, between func(a, b string) float64) [][]float64 {
	return each.Map(names, func(a string) []float64 { return each.Map(names, func(b string) float64 { return between(a, b) }) })
}

// correlations is that sheet. The form's rows and other columns are those of its risks.
type correlations struct {
	*form
	log *log
	// used are the risks that the bases name. across and down are the sheet's, the latter in the column labels.
	used, across, down []string
	labels             int
	// entries are by pairKey.
	entries map[[2]string]correlation
}

// correlation is an entry. One that is wrong, which has been reported, is NaN.
type correlation struct {
	value float64
	at    place
}

func pairKey(a, b string) [2]string {
	a, b = parse.Fold(a), parse.Fold(b)
	return [2]string{min(a, b), max(a, b)}
}

// between is NaN for a pair that the sheet lacks.
func (c *correlations) between(a, b string) float64 {
	key := pairKey(a, b)
	if entry, given := c.entries[key]; given {
		return entry.value
	} else if key[0] == key[1] {
		return 1
	}
	return math.NaN()
}

// findHeader takes the first row that names a risk beyond its first column, and the leftmost column of the next row.
func (c *correlations) findHeader() bool {
	isRisk := func(cell sheet.Cell) bool { return parse.Index(c.used, cell.String()) >= 0 }
	c.header = slices.IndexFunc(c.grid.Rows, func(cells []sheet.Cell) bool { return len(cells) > 1 && slices.ContainsFunc(cells[1:], isRisk) })
	if c.header < 0 {
		c.log.fatal(c.at(0, 0), "no row names the risks of Capital risk, %s; put them along the first row and down the first column, "+
			"or rename the sheet if it is not for xlval", inWords(each.Map(c.used, quote), "and"))
		return false
	}
	for _, cells := range c.grid.Rows[c.header+1:] {
		if first := slices.IndexFunc(cells, func(cell sheet.Cell) bool { return !blank(cell) }); first >= 0 {
			c.labels = min(first, slices.IndexFunc(c.grid.Rows[c.header][1:], isRisk))
			break
		}
	}
	return true
}

// readNames reports whether the two edges have the same risks, each once, with all that are used.
func (c *correlations) readNames() (sound bool) {
	sound = true
	fail := func(at place, format string, args ...any) {
		sound = false
		c.log.fatal(at, format, args...)
	}
	var noted []int
	for col, cell := range c.grid.Rows[c.header] {
		if isNotes(cell.String()) {
			noted = append(noted, col)
		} else if col > c.labels && !blank(cell) {
			c.others, c.across = append(c.others, col), append(c.across, cell.String())
		}
	}
	for r := c.header + 1; r < len(c.grid.Rows); r++ {
		label := c.grid.At(r, c.labels)
		hasEntries := slices.ContainsFunc(c.others, func(col int) bool { return !blank(c.grid.At(r, col)) })
		if hasEntries || parse.Index(c.across, label.String()) >= 0 {
			c.rows, c.down = append(c.rows, r), append(c.down, label.String())
		}
		for col, cell := range c.grid.Rows[r] {
			if hasEntries && col > c.labels && !blank(cell) && !slices.Contains(c.others, col) && !slices.Contains(noted, col) {
				fail(c.at(c.header, col), "the column has entries but names no risk; name one, or head it Notes")
			}
		}
	}
	edge := func(names, other []string, lacks string, at func(i int) place) {
		for i, name := range names {
			switch first := parse.Index(names, name); {
			case name == "":
				fail(at(i), "the row has entries but names no risk; name one, or clear the row")
			case first < i:
				fail(at(i), "the risk %s stands twice, here and in %s; remove one", quote(name), at(first).cell)
			case parse.Index(other, name) < 0:
				fail(at(i), "the risk %s has no %s%s", quote(name), lacks, hint(name, other, "give each risk a row and a column"))
			}
		}
	}
	edge(c.across, c.down, "row", func(i int) place { return c.at(c.header, c.others[i]) })
	edge(c.down, c.across, "column", func(i int) place { return c.at(c.rows[i], c.labels) })
	for _, risk := range c.used {
		if parse.Index(c.across, risk) < 0 && parse.Index(c.down, risk) < 0 {
			at := c.at(c.header, len(c.grid.Rows[c.header]))
			if meant := parse.Suggest(risk, c.across); meant != "" {
				at = c.at(c.header, c.others[slices.Index(c.across, meant)])
			}
			fail(at, "the sheet lacks the risk %s, which a basis has as its Capital risk%s", quote(risk), hint(risk, c.across, "give it a row and a column"))
		}
	}
	return sound
}

func (c *correlations) readEntries(mark parse.Mark) {
	const slack = 1e-12
	for i, r := range c.rows {
		for j, col := range c.others {
			cell, at, key := c.grid.At(r, col), c.at(r, col), pairKey(c.down[i], c.across[j])
			if blank(cell) {
				continue
			}
			number, err := value{cell: cell, mark: mark}.number()
			mirror, mirrored := c.entries[key]
			c.entries[key] = correlation{math.NaN(), at}
			switch {
			case err != nil:
				c.log.fatal(at, "%s", complaint("the correlation", cell, err))
			case math.Abs(number) > 1+slack:
				c.log.fatal(at, "the correlation %v is not from -1 to 1; write a quarter as 0.25 or 25%%", number)
			case key[0] == key[1] && math.Abs(number-1) > slack:
				c.log.fatal(at, "the correlation of %s with itself is %v; make it 1", quote(c.down[i]), number)
			case mirrored && math.Abs(number-mirror.value) > slack:
				c.log.fatal(at, "the correlation of %s and %s is %v here, but %v in %s; make them the same, or leave one triangle blank",
					quote(c.down[i]), quote(c.across[j]), number, mirror.value, mirror.at.cell)
			default:
				c.entries[key] = correlation{number, at}
			}
		}
	}
}

// checkPairs needs each pair of the risks in use. It judges the whole matrix if that is filled, and else their part.
func (c *correlations) checkPairs() {
	for i, a := range c.used {
		for _, b := range c.used[:i] {
			if _, given := c.entries[pairKey(a, b)]; !given {
				c.log.fatal(c.at(c.rows[parse.Index(c.down, a)], c.others[parse.Index(c.across, b)]),
					"the correlation of %s and %s is blank in both triangles; give it, as 0 if there is none", quote(a), quote(b))
			}
		}
	}
	for _, names := range [][]string{c.across, c.used} {
		if matrix := square(names, c.between); !slices.ContainsFunc(slices.Concat(matrix...), math.IsNaN) {
			if least, possible := charges.IsPossible(matrix); !possible {
				c.log.warn(report.CorrelationsImpossible, c.at(c.header, c.labels), "no risks can have these correlations together, so the diversified charge may be too low: "+
					"the matrix is not positive semi-definite, having the eigenvalue %.3g; check its signs and its largest entries", least)
			}
			break
		}
	}
}

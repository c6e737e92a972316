package golden

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/report"
)

// WriteText prints the verdict and what stands behind it, with no more than so
// many rows to a list. With 0, it prints all that are kept.
func (v *Verification) WriteText(w io.Writer, most int) error {
	p := &printout{most: most}
	if v.OK() {
		p.line(0, "%s: verified. Nothing was edited, and valuing %s again gives the same %s.", v.Path, report.Counted(v.Policies, "policy row"), report.Counted(v.Cells, "result cell"))
	} else {
		p.line(0, "%s: NOT verified.", v.Path)
	}
	v.writeCircumstances(p)
	p.list("Inputs edited since the run", v.InputsEdited, wording{"", "now "})
	p.list("Results edited since the run", v.ResultsEdited, wording{"should be ", "now "})
	p.list(report.Sprintf("A different answer from this version (valued by %s, checked by %s)", cmp.Or(v.ValuedBy, "unknown"), cmp.Or(v.CheckedBy, "this one")),
		v.Different, wording{"stored ", "this version gives "})
	p.list("Results that the edited inputs change", v.Effects, wording{"stored ", "they give "})
	p.list("Only worded differently by this version", v.Wording, wording{"stored ", "this version says "})
	if len(v.Errors) > 0 {
		p.line(1, "The inputs can no longer be valued, so the results were only checked for edits:")
		for _, text := range shown(v.Errors, most) {
			p.line(2, "%s", text)
		}
	}
	return p.finish(w, v.Notes)
}

func (v *Verification) writeCircumstances(p *printout) {
	for _, override := range v.Overrides {
		p.line(1, `The run had --set "%s".`, override)
	}
	for _, basis := range slices.Sorted(maps.Keys(v.Rejected)) {
		p.line(1, "The totals on the basis %s are incomplete: %s rejected.", basis, report.Counted(v.Rejected[basis], "policy row"))
	}
	if v.Warnings > 0 {
		p.line(1, "The run had %s: see Checks.", report.Counted(v.Warnings, "warning"))
	}
	if v.Accepted > 0 {
		p.line(1, "The run had %s.", report.Counted(v.Accepted, "accepted warning"))
	}
	for _, file := range v.Outside {
		p.line(1, "The run took a file from outside the workbook's folder: %s.", file)
	}
}

// WriteText prints the differences, with no more than so many rows to a list. Of
// a result sheet other than the main basis's, it prints only their number. With
// 0, it prints all that are kept.
func (c *Comparison) WriteText(w io.Writer, most int) error {
	p := &printout{most: most}
	switch {
	case !c.Same():
		p.line(0, "From %s to %s:", c.A, c.B)
	case c.Results == nil:
		p.line(0, "%s and %s have the same inputs.", c.A, c.B)
	default:
		p.line(0, "%s and %s have the same inputs and results.", c.A, c.B)
	}
	words := wording{"was ", "now "}
	p.list("Assumptions", c.Assumptions, words)
	p.list(report.Sprintf("Policies (%d added, %d gone, %d changed)", c.Added, c.Gone, c.Changed), c.Policies, words)
	detailed := false
	for _, s := range c.Results {
		if s.Count == 0 {
			continue
		}
		heading := s.Sheet
		if t := s.TotalReserve; t != nil {
			delta, _ := t.delta()
			heading += report.Sprintf(" (total reserve was %s, now %s, %s)", money(t.Was.Number), money(t.Now.Number), signed(delta))
		}
		if t := s.CededReserve; t != nil {
			delta, _ := t.delta()
			heading += report.Sprintf(" (ceded reserve was %s, now %s, %s)", money(t.Was.Number), money(t.Now.Number), signed(delta))
		}
		if detailed && most > 0 {
			p.line(1, "%s: %s", heading, report.Counted(s.Count, "difference"))
		} else {
			p.list(heading, s.List, words)
		}
		detailed = true
	}
	return p.finish(w, c.Notes)
}

// money shows cents, or three digits of what is less than one.
func money(x float64) string {
	if x != 0 && math.Abs(x) < 0.005 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return report.Sprintf("%.2f", x)
}

func signed(x float64) string {
	if x >= 0 {
		return "+" + money(x)
	}
	return money(x)
}

// String shows a number to 12 digits, and text in quotes.
func (v Value) String() string {
	switch {
	case v.IsNumber:
		return strconv.FormatFloat(v.Number, 'g', 12, 64)
	case v.Text == "":
		return "blank"
	}
	return `"` + v.Text + `"`
}

// printout is a report on its way to a terminal.
type printout struct {
	strings.Builder
	most int
}

// wording goes before a change's two values.
type wording struct{ was, now string }

func shown[T any](all []T, most int) []T {
	if most > 0 && len(all) > most {
		return all[:most]
	}
	return all
}

// line keeps a workbook's text from moving the terminal's cursor.
func (p *printout) line(depth int, format string, args ...any) {
	text := report.OneLine(fmt.Sprintf(format, args...))
	p.WriteString(strings.Repeat("  ", depth) + text + "\n")
}

func (p *printout) finish(w io.Writer, notes []string) error {
	for _, note := range notes {
		p.line(1, "Note: %s.", note)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func (p *printout) list(heading string, list List, words wording) {
	if list.Count == 0 {
		return
	}
	p.line(1, "%s: %s", heading, report.Counted(list.Count, "difference"))
	items := shown(list.Items, p.most)
	for _, d := range items {
		p.difference(d, words)
	}
	if rest := list.Count - len(items); rest > 0 {
		p.line(2, "%s", report.Sprintf("and %d more", rest))
	}
}

var kindWords = map[Kind]string{Changed: "changed", Added: "added", Gone: "gone", Moved: "moved; the rows were sorted, or blank ones came or went"}

// difference gives a line to each cell or, where there are many, to the one that
// matters most and to the names of the others.
func (p *printout) difference(d Difference, words wording) {
	const fewCells, mostNames = 3, 12
	effect := ""
	if d.Effect != nil {
		effect = "; effect " + signed(*d.Effect)
	}
	switch {
	case d.Kind != Changed || len(d.Cells) == 0:
		p.line(2, "%s: %s%s%s", d.place(""), kindWords[d.Kind], d.content(), effect)
	case p.most == 0 || len(d.Cells) <= fewCells:
		for _, change := range d.Cells {
			p.line(2, "%s: %s%s", d.place(change.Cell), change.text(words), effect)
			effect = ""
		}
	default:
		lead := max(slices.IndexFunc(d.Cells, func(c Change) bool { return c.Name == "Status" || c.Name == "Reserve" }), 0)
		others := slices.Delete(slices.Clone(d.Cells), lead, lead+1)
		var names []string
		for _, change := range shown(others, mostNames) {
			if d.Row > 0 {
				change.Name = strings.TrimSpace(change.Cell + " " + change.Name)
			}
			names = append(names, change.Name)
		}
		if len(others) > mostNames {
			names = append(names, report.Sprintf("and %d more", len(others)-mostNames))
		}
		p.line(2, "%s: %s%s", d.place(d.Cells[lead].Cell), d.Cells[lead].text(words), effect)
		p.line(3, "also %s", strings.Join(names, "; "))
	}
}

// place names a cell of the difference, or else the whole of it.
func (d Difference) place(cell string) string {
	place, key := d.Sheet, d.Item
	if d.Policy != "" {
		key = strings.TrimSuffix("policy "+d.Policy+", "+d.Item, ", ")
	}
	switch {
	case d.Row == 0 && key == "":
		return "the sheet " + place
	case d.Row == 0:
		place = cmp.Or(cell, place)
	case cell == "":
		place += " row " + strconv.Itoa(d.Row)
	default:
		place += "!" + cell
	}
	if key == "" {
		return place
	}
	return place + " (" + key + ")"
}

// content lists what a row holds that was added or is gone.
func (d Difference) content() string {
	var cells []string
	for _, change := range d.Cells {
		value := change.Now
		if d.Kind == Gone {
			value = *change.Was
		}
		cells = append(cells, change.Name+" "+value.String())
	}
	if cells == nil {
		return ""
	}
	return ", with " + strings.Join(cells, ", ")
}

func (c Change) text(words wording) string {
	text := words.now + c.Now.String()
	if c.Was != nil {
		text = words.was + c.Was.String() + ", " + text
	}
	return strings.TrimSpace(c.Name + " " + text)
}

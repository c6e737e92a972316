package writer

import (
	"strings"

	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// writeAsRead lays out what the reader understood. What it left out comes first
// too, since that is where a misreading is hardest to see.
func writeAsRead(s *sheet, sections []report.Section) {
	s.layout.Widths = []float64{20, 12, 74, 18}
	s.row(grid.Text("As read", &look.Title))
	s.note("What xlval took the inputs to mean, with the defaults spelled out. A name in braces is that column of each policy.", look.Note)
	for _, section := range append([]report.Section{leftOut(sections)}, sections...) {
		if len(section.Statements) == 0 {
			continue
		}
		s.row()
		s.banner(section.Title, look.Style{Size: 11, Bold: true, Color: look.White, Fill: look.Navy})
		for _, said := range section.Statements {
			s.row(statementLine(said)...)
		}
	}
}

// leftOut gathers the names of what was ignored or missing.
func leftOut(sections []report.Section) report.Section {
	gathered := report.Section{Title: "Ignored or missing, in brief"}
	for _, section := range sections {
		for _, taken := range []string{report.Missing, report.Ignored} {
			var names []string
			for _, said := range section.Statements {
				if said.Taken == taken {
					names = append(names, said.Subject)
				}
			}
			if names != nil {
				gathered.Statements = append(gathered.Statements, report.Statement{Subject: section.Title, Taken: taken, Text: strings.Join(names, ", ")})
			}
		}
	}
	return gathered
}

func statementLine(said report.Statement) line {
	text := look.Style{Wrap: true, FaintRuleBelow: true}
	if said.Taken == report.Ignored || said.Taken == report.Missing {
		text.Fill = look.PaleAmber
	}
	subject, aside := text, text
	subject.Bold, aside.Color = true, look.Grey
	return line{grid.Text(said.Subject, &subject), grid.Text(said.Taken, &aside), grid.Text(said.Text, &text), grid.Text(said.Place, new(aside.Aligned("right")))}
}
